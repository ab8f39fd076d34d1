package plan

import (
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/memory"
)

var _ = register(Plan{Name: "frontier", Order: 1, Start: func(p *Planner) Asker {
	if p.Memory == nil || p.ReadsAll || p.seeker == nil || !p.wantsPaths() {
		return nil
	}
	return &extendFrontier{Planner: p, goals: slices.Clone(p.Memory.Frontier)}
}})

const (
	// goalsAtOnce is how many goals are looked at for one that can be approached now.
	goalsAtOnce = 64
	// frontierEdge is how many times as much as the frontier the hubs must promise to keep their fetches.
	frontierEdge = 2
	// perFailure is its share, against the search's, for each part of the searches that fail.
	// Up to usualFailures of them are put down to orphans.
	perFailure, usualFailures = 4, 0.04
	// Once manyFailures of them fail, today's bound is poor anyway, and it jumps to its goals.
	manyFailures = 0.15
	// longPath is in fetches for each page of the sample.
	longPath = 2
)

// extendFrontier lets the search for hubs go on from where earlier runs stopped. It reads
// the later pages of lists that none of them read, so that more pages have a remembered path
// tomorrow. It prefers to walk there, as every page on the way then counts today.
type extendFrontier struct {
	*Planner
	goals []memory.Unread
	jumps bool
}

func (e *extendFrontier) Share(of Shares) float64 {
	failures := e.searchFailures()
	e.jumps = failures > manyFailures
	return frontierEdge*of.Hubs + of.Paths*perFailure*max(0, failures-usualFailures)
}

// searchFailures is the share of the sample for which the search for paths has failed.
func (p *Planner) searchFailures() float64 {
	if p.paths == nil {
		return 0
	}
	record := p.paths.record()
	return record.unproved / max(record.ranks, leastRanks)
}

// withMemory gives the search most of the share of hubs and breadth, while remembered paths serve
// it well. Those paths run through the same hubs, and only through the ones that the sample needs.
func (p *Planner) withMemory(s Shares) Shares {
	if p.Memory == nil || p.searchFailures() > manyFailures {
		return s
	}
	if clearsAsMany := p.paths.yield.mean() >= max(1, p.hubYield.mean()/frontierEdge); !s.ProvesPaths && !clearsAsMany {
		return s
	}
	kept, sample := min(s.forward(), forwardLeast/2), s.Sample
	// Long paths share their first pages, so they grow cheaper than the search's record says.
	if p.paths.record().cost > longPath && p.Tallies.Sample.Size() >= usefulSample {
		sample = min(sample, forwardLeast/2)
	}
	return s.divide(kept, 1-kept-sample)
}

func (e *extendFrontier) Ask() bool {
	g := e.Graph
	for i := 0; i < min(len(e.goals), goalsAtOnce) && e.seeking() && e.Feed.HasRoom(); {
		goal := e.goals[i]
		v, links := g.Find(goal.URL), 0
		if v == sitegraph.None || !g.Reached(v) {
			v, links = e.Memory.Way(goal.URL)
		}
		switch {
		case e.jumps && (v == sitegraph.None || links > 2):
			e.goals = slices.Delete(e.goals, i, i+1)
			if e.jumpTo(goal.URL) {
				return true
			}
		case v == sitegraph.None || g.Page(v) != nil || g.TooDeep(v):
			e.goals = slices.Delete(e.goals, i, i+1)
		case e.Feed.Asked(v) || frontierEdge*float64(goal.Promise) < e.hubYield.mean():
			i++
		case e.Feed.Ask(v):
			return e.hubYield.expect(e.Feed)
		}
	}
	return false
}

func (e *extendFrontier) jumpTo(url string) bool {
	if v := e.Graph.Find(url); v != sitegraph.None {
		return e.Feed.CanAsk(v) && e.Feed.Ask(v)
	}
	return e.Feed.AskGuessed(url)
}

// Observe goes on along a list whose page is new, and links to suspects.
func (e *extendFrontier) Observe(a feed.Arrival) {
	g := e.Graph
	if a.Vertex == sitegraph.None || max(a.Gain.Cleared, a.Gain.Linked) == 0 || !urlshape.Number(g.Path(a.Vertex)).Named || e.Memory.Has(a.Page.URL) {
		return
	}
	series := urlshape.Number(g.Path(a.Vertex)).Series
	for _, to := range g.Targets(a.Vertex) {
		if e.Feed.CanAsk(to) && urlshape.Number(g.Path(to)).Series == series && !e.Memory.Has(g.URL(to)) {
			e.goals = slices.Insert(e.goals, 0, memory.Unread{URL: g.URL(to), Promise: max(a.Gain.Cleared, a.Gain.Linked)})
		}
	}
}
