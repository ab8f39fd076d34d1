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
	perFailure = 4
)

// extendFrontier lets the search for hubs go on from where earlier runs stopped. It
// walks to the later pages of lists that none of them read, so that what it
// reads counts today, and more pages have a remembered path tomorrow.
type extendFrontier struct {
	*Planner
	goals []memory.Unread
}

func (e *extendFrontier) Share(of Shares) float64 {
	share := frontierEdge * of.Hubs
	if e.paths != nil {
		record := e.paths.record()
		share += of.Paths * perFailure * record.unproved / max(record.ranks, leastRanks)
	}
	return share
}

func (e *extendFrontier) Ask() bool {
	g := e.Graph
	for i := 0; i < min(len(e.goals), goalsAtOnce) && e.seeking() && e.Feed.HasRoom(); {
		goal := e.goals[i]
		v := g.Find(goal.URL)
		if v == sitegraph.None || !g.Reached(v) {
			v = e.Memory.Way(goal.URL)
		}
		switch {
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

// Observe goes on along a list whose page is new, and has cleared suspects.
func (e *extendFrontier) Observe(a feed.Arrival) {
	g := e.Graph
	if a.Vertex == sitegraph.None || a.Gain.Cleared == 0 || !urlshape.Number(g.Path(a.Vertex)).Named || e.Memory.Has(a.Page.URL) {
		return
	}
	series := urlshape.Number(g.Path(a.Vertex)).Series
	for _, to := range g.Targets(a.Vertex) {
		if e.Feed.CanAsk(to) && urlshape.Number(g.Path(to)).Series == series && !e.Memory.Has(g.URL(to)) {
			e.goals = slices.Insert(e.goals, 0, memory.Unread{URL: g.URL(to), Promise: a.Gain.Cleared})
		}
	}
}
