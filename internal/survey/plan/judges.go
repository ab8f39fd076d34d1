package plan

import (
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(Plan{Name: "judges", Order: 4, Start: func(p *Planner) Asker {
	s := &serveJudges{Planner: p}
	for _, t := range p.Tallies.Pages {
		rule := t.Rule()
		// A crawl of everything also reads the URLs that only such a rule knows of.
		if gated := p.Gates.Has(rule.Name); rule.Measure == 0 && (gated || rule.FollowsUp && (len(p.Gates) == 0 || p.ReadsAll)) {
			s.queues, s.gated = append(s.queues, &judgeQueue{tally: t}), s.gated || gated
		}
	}
	return s
}})

const (
	// judgesShare is the most of the fetches that rules get, unless they are gated.
	judgesShare = 0.05
	// gatedJudges is then their share against the sample's, whose pages count for little until judged.
	gatedJudges = 4
	// waitingPages is how many pages may wait for one rule at first. A page counts
	// only once all its needs are met, so it is best to finish a few.
	waitingPages = 8
)

// serveJudges fetches what the rules need to judge the sampled pages, such as the
// targets of their canonicals. The rules take turns, and each goes in the sample's order.
type serveJudges struct {
	*Planner
	queues []*judgeQueue
	turn   int
	gated  bool
}

type judgeQueue struct {
	tally   *measure.PageTally
	waiting []sitegraph.Vertex
	rank    int // of the next sampled page to look at
	// idleAt is one more than the number of pages consulted when it last had nothing to ask.
	idleAt int
}

func (s *serveJudges) Share(of Shares) float64 {
	if s.gated {
		return gatedJudges * of.Sample
	}
	return judgesShare
}

func (s *serveJudges) Ask() bool {
	for range s.queues {
		q := s.queues[s.turn%len(s.queues)]
		if s.turn++; q.idleAt <= s.Feed.Consulted() && s.askFor(q) {
			return true
		}
		q.idleAt = s.Feed.Consulted() + 1
	}
	return false
}

func (s *serveJudges) askFor(q *judgeQueue) bool {
	sample := s.Tallies.Sample
	for i := 0; i < len(q.waiting) || q.rank < sample.Size() && len(q.waiting) < waitingPages+q.rank/4; {
		if i == len(q.waiting) {
			v := sample.At(q.rank)
			if q.rank++; q.tally.TruthOf(v) != rules.Maybe {
				continue
			}
			q.waiting = append(q.waiting, v)
		}
		j := q.tally.Judge(q.waiting[i])
		switch {
		case j.NeedURL != "" && s.Feed.AskGuessed(j.NeedURL), j.Need != sitegraph.None && s.Feed.CanAsk(j.Need) && s.Feed.Ask(j.Need):
			return true
		case j.Awaits() && s.Feed.Pending() > 0:
			i++
		default: // it is judged, or what it needs cannot be had
			q.waiting = append(q.waiting[:i], q.waiting[i+1:]...)
		}
	}
	return false
}
