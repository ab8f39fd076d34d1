package measure

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// The weights below scale how likely a suspect is to be an orphan.
	// A page with no links has given a search nothing to go on.
	linklessWeight = 0.3
	// linkedWeight is for a page that other pages with no path link to.
	linkedWeight = 0.7
	// menuShare is the share of the pages read that link to a page of the menu.
	menuShare = 0.3
	// With a path to all but one listed page in fewPathless, the hubs have searched for the rest.
	fewPathless = 5
)

func (o *OrphanTally) lacksPath(v sitegraph.Vertex) bool {
	return o.graph.Counts(v) && !o.graph.Reached(v)
}

// Suspects returns the sampled pages for which the search found no path, the likeliest orphans
// first. A page that nobody looked for is no suspect, however many such pages there are.
func (o *OrphanTally) Suspects() (suspects []sitegraph.Vertex) {
	g, searched := o.graph, 0
	switch {
	case g.Closed():
	case g.Suspects()*fewPathless <= g.Listed(), o.lower.low > 0: // the hubs have been read
		searched = max(o.best.size, o.sample.size)
	case o.high < g.Suspects():
		searched = o.best.size
	}
	scores := map[sitegraph.Vertex]float64{}
	for rank := range searched {
		if v := o.sample.At(rank); o.lacksPath(v) && g.Known(v) && !o.supposed[v] {
			suspects, scores[v] = append(suspects, v), o.searched(v)
		}
	}
	slices.SortStableFunc(suspects, func(a, b sitegraph.Vertex) int { return cmp.Compare(scores[b], scores[a]) })
	return suspects
}

// searched tells, from 0 to 1, how well the places that would link to a suspect have been read.
func (o *OrphanTally) searched(v sitegraph.Vertex) float64 {
	g := o.graph
	if !g.Page(v).Live() || len(g.Targets(v)) == 0 {
		return linklessWeight
	}
	own, read := 1.0, 1.0
	for _, to := range g.Targets(v) {
		if g.LinkedShare(to) >= menuShare {
			continue
		}
		own++
		pager := o.Pagers.Of(to)
		if g.Known(to) && (pager == nil || len(pager.Pages()) > 0) {
			read++
		}
	}
	if g.InLinks(v) > 0 {
		read *= linkedWeight
	}
	return read / own
}
