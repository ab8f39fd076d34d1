package plan

import (
	"context"
	"errors"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/plan/hint"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// A search looks for a path to one page.
type search struct {
	target sitegraph.Vertex
	// spent counts its steps, and fetches those that it had to pay for.
	spent, fetches int
	ended          bool // at least once
	// readsFirst has it read its target before any other page.
	readsFirst bool
	// awaited is the request that it waits for, or zero for any. If it has a lead, the request is for that.
	awaited sitegraph.Ticket
	lead    hint.Lead
}

// A searcher runs [testers.FindPath] for many pages side by side. All that a search
// has learnt is in the graph and the guide, so each step runs the algorithm afresh
// until it asks for a page that has not been read.
type searcher struct {
	graph *sitegraph.Graph
	feed  *feed.Feed
	guide *hint.Guide
	// underWay are the searches that wait. The first few of them have what they waited for.
	underWay []*search
	arrived  int
	fetches  int
}

func (s *searcher) Observe(a feed.Arrival) {
	var lead hint.Lead
	for i := s.arrived; i < len(s.underWay); i++ {
		one := s.underWay[i]
		if one.awaited != a.Ticket && one.awaited != 0 {
			continue
		}
		if one.lead.Chance > 0 {
			lead = one.lead
		}
		copy(s.underWay[s.arrived+1:], s.underWay[s.arrived:i])
		s.underWay[s.arrived] = one
		s.arrived++
	}
	if a.Vertex != sitegraph.None && !s.graph.Closed() {
		s.guide.Observe(a.Vertex, a.Page, a.Gain, lead)
	}
}

// ready returns a search whose page has come, or nil.
func (s *searcher) ready() *search {
	if s.arrived == 0 {
		return nil
	}
	next := s.underWay[0]
	s.underWay, s.arrived = s.underWay[1:], s.arrived-1
	return next
}

// A progress is how a step of a search ended.
type progress uint8

const (
	asked   progress = iota
	waiting          // for a page that was already under way
	found
	stopped // for want of leads or of fetches
)

// step takes a search as far as its next fetch. It follows no lead whose chance is below least.
func (s *searcher) step(one *search, limit int, least float64) progress {
	known := &knownPart{searcher: s, readsFirst: one.readsFirst, allowance: limit - one.spent, least: least}
	path, err := testers.FindPath(context.Background(), known, known.isStart, one.target, known)
	switch {
	case path != nil:
		return found
	case !errors.Is(err, errUnread) || known.allowance <= 0:
		return stopped
	}
	v, lead := known.wanted, known.leads[known.wanted]
	outcome, vertex, url := waiting, sitegraph.None, lead.URL
	if int(v) < s.graph.Len() {
		vertex, url = v, s.graph.URL(v)
	}
	if !lead.Remembered {
		one.spent++
	}
	switch {
	case int(v) >= s.graph.Len() && s.feed.AskGuessed(lead.URL), int(v) < s.graph.Len() && !s.feed.Asked(v) && s.feed.Ask(v):
		outcome = asked
		s.fetches++
		one.fetches++
	case s.feed.Pending() == 0:
		return stopped // it cannot be had
	default:
		lead = hint.Lead{}
	}
	one.lead, one.awaited = lead, s.feed.TicketOf(vertex, url)
	s.underWay = append(s.underWay, one)
	return outcome
}

var errUnread = errors.New("the page has not been read")

// A knownPart is the graph and the hints of one step. It answers for the pages
// that have been read, and notes the first other one that is wanted.
type knownPart struct {
	*searcher
	allowance  int
	least      float64
	readsFirst bool
	// leads are those given out. One that is no vertex yet has a number past the graph's last.
	leads  map[sitegraph.Vertex]hint.Lead
	wanted sitegraph.Vertex
}

func (k *knownPart) isStart(v sitegraph.Vertex) bool {
	return k.graph.Reached(v) || k.guide.Settles(v, k.allowance)
}

func (k *knownPart) N() int { return k.graph.Listed() }

func (k *knownPart) Out(_ context.Context, vs []sitegraph.Vertex) ([]oracle.Answer, error) {
	answers := make([]oracle.Answer, 0, len(vs))
	for _, v := range vs {
		if int(v) >= k.graph.Len() || k.graph.Page(v) == nil {
			k.wanted = v
			return answers, errUnread
		}
		answers = append(answers, oracle.Answer{Targets: k.graph.Targets(v)})
	}
	return answers, nil
}

func (k *knownPart) Sources(v sitegraph.Vertex) []sitegraph.Vertex { return k.guide.Sources(v) }

func (k *knownPart) Lead(v sitegraph.Vertex) (sitegraph.Vertex, float64) {
	if k.readsFirst && k.graph.Page(v) == nil {
		return v, 1
	}
	lead := k.guide.Lead(v, k.allowance)
	if lead.Chance == 0 || lead.Chance < k.least {
		return sitegraph.None, 0
	}
	if k.leads == nil {
		k.leads = map[sitegraph.Vertex]hint.Lead{}
	}
	next := lead.Vertex
	if next == sitegraph.None {
		next = sitegraph.Vertex(k.graph.Len() + len(k.leads))
	}
	if lead.Chance > k.leads[next].Chance {
		k.leads[next] = lead
	}
	return next, lead.Chance
}
