package plan

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

const (
	// comparableShare is against about 1 for all the other plans.
	comparableShare = 9
	// followUps is the most pages that are read to judge one new page.
	followUps = 30
)

// Comparable returns the plan for a gate on new faults. Whatever is known to be
// new goes before all else. After that it reads what a partial baseline can be
// compared on, as two samples of a large site would share next to no page.
func Comparable(b *gate.Baseline) Plan {
	return Plan{Name: "baseline", Order: -1, Start: func(p *Planner) Asker {
		if p.ReadsAll {
			return nil
		}
		c := &askComparable{Planner: p, partial: b.Partial(), outside: map[string]bool{}, queued: map[string]gate.Standing{}}
		c.changes = b.Changes(gate.Source{
			Graph: p.Graph, Scope: p.Tallies.Site.Scope, Stored: c.consulted,
			Checks: func(r *rules.Rule) bool { return p.Tallies.Of(r.Name) != nil },
		}, c.consider)
		for v := range sitegraph.Vertex(p.Graph.Listed()) {
			switch standing := c.changes.Standing(v); {
			case standing == gate.Added:
				c.newPages = append(c.newPages, v)
			case standing == gate.Settled && c.partial:
				c.again = append(c.again, c.linkTo(v))
			}
		}
		return c
	}}
}

type askComparable struct {
	*Planner
	changes *gate.Changes
	partial bool
	// outside holds the URLs that have been consulted outside the graph.
	outside map[string]bool
	queued  map[string]gate.Standing

	// added are taken first, so that a new page is judged before the next is read.
	added    []gate.Reference
	judging  []newPage
	newPages []sitegraph.Vertex
	// soon and then again take the plan's own turns.
	soon, again []gate.Reference
}

// A newPage has been read, and may wait for others to be judged.
type newPage struct {
	vertex sitegraph.Vertex
	asked  int
}

func (c *askComparable) linkTo(v sitegraph.Vertex) gate.Reference {
	return gate.Reference{Rule: rules.BrokenLinks, URL: c.Graph.URL(v), Vertex: v}
}

// consulted must not look at a page that is stored but not yet taken, as that depends on timing.
func (c *askComparable) consulted(url string) *crawl.Page {
	if v := c.Graph.Find(url); c.outside[url] || v != sitegraph.None && c.Graph.Page(v) != nil {
		return c.Tallies.Site.Stored(url)
	}
	return &crawl.Page{}
}

func (c *askComparable) consider(_ string, ref gate.Reference, standing gate.Standing) {
	if ref.Rule == rules.BrokenExternal || standing <= c.queued[ref.URL] {
		return
	}
	ref.URL = strings.Clone(ref.URL)
	switch isPage := ref.Vertex != sitegraph.None; {
	case standing == gate.Added:
		c.added = append(c.added, ref)
	case standing == gate.Renamed || ref.IsSheet():
		c.soon = append(c.soon, ref)
	case c.partial && (!isPage || !c.Graph.IsListed(ref.Vertex)):
		c.again = append(c.again, ref)
	default:
		return
	}
	c.queued[ref.URL] = standing
}

func (c *askComparable) Observe(a feed.Arrival) {
	p := a.Page
	if a.Vertex == sitegraph.None {
		c.outside[strings.Clone(p.URL)] = true
	} else if c.changes.Standing(a.Vertex) == gate.Added {
		c.judging = append(c.judging, newPage{vertex: a.Vertex})
	}
	// A reference is checked only once its redirects have ended.
	if standing := c.queued[p.URL]; standing != gate.Unsettled && p.Location != "" {
		next := gate.Reference{Rule: rules.BrokenAssets, URL: c.Graph.Spell(p.Location), Vertex: c.Graph.Find(p.Location)}
		if place, _ := c.Tallies.Site.Scope.PlaceAsset(next.URL); next.Vertex != sitegraph.None || a.Vertex == sitegraph.None && place == crawl.Inside {
			c.consider(p.URL, next, standing)
		}
	}
	c.changes.See(a.Vertex, p)
}

func (c *askComparable) Share(Shares) float64 { return comparableShare }

func (c *askComparable) AskFirst() bool {
	if c.askFromQueue(&c.added) || c.askToJudge() {
		return true
	}
	for ; len(c.newPages) > 0 && c.Feed.HasRoom(); c.newPages = c.newPages[1:] {
		if v := c.newPages[0]; c.Feed.CanAsk(v) && c.Feed.Ask(v) {
			return true
		}
	}
	return false
}

func (c *askComparable) Ask() bool { return c.askFromQueue(&c.soon) || c.askFromQueue(&c.again) }

func (c *askComparable) askFromQueue(queue *[]gate.Reference) bool {
	for len(*queue) > 0 && c.Feed.HasRoom() {
		ref := (*queue)[0]
		*queue = (*queue)[1:]
		if c.askFor(ref) {
			return true
		}
	}
	return false
}

// askFor asks for a reference, or for the first of its redirects that has not been read.
func (c *askComparable) askFor(ref gate.Reference) bool {
	end := ref.URL
	switch {
	case ref.Vertex != sitegraph.None:
		v, _ := c.Graph.EndOfRedirects(ref.Vertex)
		end = c.Graph.URL(v)
	case ref.Rule == rules.BrokenLinks && c.Graph.Find(end) == sitegraph.None:
		return c.Feed.AskGuessed(end)
	default:
		end, _ = c.changes.End(end)
		if place, _ := c.Tallies.Site.Scope.PlaceAsset(end); place != crawl.Inside {
			return false
		}
	}
	c.queued[end] = max(c.queued[end], c.queued[ref.URL])
	return c.Feed.AskOutside(end)
}

// askToJudge asks for what the measures need to judge the oldest new page that waits.
func (c *askComparable) askToJudge() bool {
	for len(c.judging) > 0 && c.Feed.HasRoom() {
		page := &c.judging[0]
		switch need := c.needOf(page.vertex); {
		case need == sitegraph.None || page.asked == followUps:
		case c.Feed.CanAsk(need) && c.Feed.Ask(need):
			page.asked++
			return true
		case c.Feed.Pending() > 0 && c.Feed.Asked(need) && c.Graph.Page(need) == nil:
			return false
		}
		c.judging = c.judging[1:]
	}
	return false
}

// needOf returns a page that would help to judge a new one, or None.
func (c *askComparable) needOf(v sitegraph.Vertex) sitegraph.Vertex {
	g := c.Graph
	if !g.Counts(v) {
		return sitegraph.None
	}
	for _, t := range c.Tallies.Pages {
		if t.Rule().Measure > 0 && t.TruthOf(v) == rules.Maybe {
			if need := t.Judge(v).Need; need != sitegraph.None {
				return need
			}
		}
	}
	// A new page is most often linked from a folder above it, or from a page that it links to.
	var near []sitegraph.Vertex
	for url := g.URL(v); !g.Reached(v) && len(url) > len(g.Root()); {
		url = url[:strings.LastIndexByte(url[:len(url)-1], '/')+1]
		near = append(near, g.Find(url), g.Find(url[:len(url)-1]), g.Find(url+"index.html"))
	}
	for _, u := range append(near, g.Targets(v)...) {
		if !g.Reached(v) && u != sitegraph.None && g.Page(u) == nil {
			return u
		}
	}
	return sitegraph.None
}
