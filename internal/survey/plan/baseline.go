package plan

import (
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

// comparableShare is against about 1 for all the other plans.
const comparableShare = 9

// Comparable returns the plan that reads what a partial baseline can be compared
// on. Two samples of a large site would share next to no page.
func Comparable(b *gate.Baseline) Plan {
	return Plan{Name: "baseline", Start: func(p *Planner) Asker {
		if !b.Partial() || p.ReadsAll {
			return nil
		}
		c := &askComparable{Planner: p, baseline: b}
		for v := range sitegraph.Vertex(p.Graph.Listed()) {
			c.consider(v)
		}
		return c
	}}
}

// askComparable takes first the URLs that are new since the baseline, and then those that its run read.
type askComparable struct {
	*Planner
	baseline     *gate.Baseline
	fresh, again []sitegraph.Vertex
}

func (c *askComparable) consider(v sitegraph.Vertex) {
	switch read, known := c.baseline.Met(c.Tallies.Site.Scope, c.Graph.URL(v)); {
	case read:
		c.again = append(c.again, v)
	case !known:
		c.fresh = append(c.fresh, v)
	}
}

// Observe looks for new links, which can be told only in a page that can be compared.
func (c *askComparable) Observe(a feed.Arrival) {
	if a.Vertex == sitegraph.None {
		return
	}
	if read, known := c.baseline.Met(c.Tallies.Site.Scope, c.Graph.URL(a.Vertex)); read || !known && c.Graph.IsListed(a.Vertex) {
		for _, to := range c.Graph.Targets(a.Vertex) {
			if !c.Graph.IsListed(to) && c.Feed.CanAsk(to) {
				c.consider(to)
			}
		}
	}
}

func (c *askComparable) Share(Shares) float64 { return comparableShare }

func (c *askComparable) Ask() bool { return c.askFrom(c.next, nil) }

// next takes the latest of the new, so that a new page's links are tried before the next new page.
func (c *askComparable) next() (v sitegraph.Vertex) {
	for len(c.fresh)+len(c.again) > 0 {
		if last := len(c.fresh) - 1; last >= 0 {
			v, c.fresh = c.fresh[last], c.fresh[:last]
		} else {
			v, c.again = c.again[0], c.again[1:]
		}
		if c.Feed.CanAsk(v) {
			return v
		}
	}
	return sitegraph.None
}
