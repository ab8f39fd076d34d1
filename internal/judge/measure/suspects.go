package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// surveyedForSuspects is about how many listed URLs show which patterns lack paths.
	surveyedForSuspects = 4096
	// The weights below scale how likely a suspect is to be an orphan.
	// An unread page, or one with no links, has given a search nothing to go on.
	unreadWeight, linklessWeight = 0.1, 0.3
	// linkedWeight is for a page that other suspects link to.
	linkedWeight = 0.7
	// menuShare is the share of the pages read that link to a page of the menu.
	menuShare = 0.3
	// listNeighbours is how far to each side a suspect's neighbours in the list are
	// looked at. It is more than one unread page of a blog's archive would leave.
	listNeighbours = 16
)

func (o *OrphanTally) lacksPath(v sitegraph.Vertex) bool {
	return o.graph.Counts(v) && !o.graph.Reached(v)
}

// Ranked orders some of the listed pages that have no known path: those that were
// read, and some from all over the list. The likeliest orphans come first. They are
// the pages whose search failed, in the patterns and the stretches of the list that
// most often lack a path. Call it only once no more pages will come.
func (o *OrphanTally) Ranked() []sitegraph.Vertex {
	g := o.graph
	if o.ranked != nil || g.Closed() || g.Suspects() == 0 {
		return o.ranked
	}
	type pattern struct {
		dir   *urlshape.Directory
		shape string
	}
	shapes := o.Groups.Shapes()
	patternOf := func(v sitegraph.Vertex) pattern {
		dir, shape := shapes.Shape(g.Path(v))
		return pattern{dir, string(shape)}
	}
	var suspects []sitegraph.Vertex
	all, lacking := map[pattern]float64{}, map[pattern]float64{}
	for v := sitegraph.Vertex(0); g.IsListed(v); v += sitegraph.Vertex(g.Listed()/surveyedForSuspects | 1) {
		p := patternOf(v)
		if all[p]++; o.lacksPath(v) {
			if lacking[p]++; g.Page(v) == nil {
				suspects = append(suspects, v)
			}
		}
	}
	for _, page := range g.Pages() {
		if o.lacksPath(page.Vertex) {
			suspects = append(suspects, page.Vertex)
		}
	}
	scores := make(map[sitegraph.Vertex]float64, len(suspects))
	for _, v := range suspects {
		p := patternOf(v)
		scores[v] = o.searched(v) * math.Sqrt((lacking[p]+0.5)/(all[p]+1)*o.suspectsAround(v))
	}
	slices.SortStableFunc(suspects, func(a, b sitegraph.Vertex) int { return cmp.Compare(scores[b], scores[a]) })
	o.ranked = suspects
	return suspects
}

// suspectsAround is the share of suspects in the list near v. Lists are in the order
// of kinds and dates, and pages that lost their links together stand together.
func (o *OrphanTally) suspectsAround(v sitegraph.Vertex) float64 {
	first, last := max(0, int(v)-listNeighbours), min(o.graph.Listed()-1, int(v)+listNeighbours)
	suspects := 0
	for near := first; near <= last; near++ {
		if o.lacksPath(sitegraph.Vertex(near)) {
			suspects++
		}
	}
	return float64(suspects) / float64(last-first+1)
}

// SampledWithoutPath returns the suspects behind the latest likely upper bound: those
// that were read and have no path, of so many sampled pages. It returns none where
// the search has not bettered the certain bound, as it may then hardly have run.
func (o *OrphanTally) SampledWithoutPath() (suspects []sitegraph.Vertex, sampled int) {
	if o.graph.Closed() || o.high >= o.graph.Suspects() {
		return nil, 0
	}
	for rank := range o.best.size {
		if v := o.sample.At(rank); o.lacksPath(v) && o.graph.Known(v) && !o.supposed[v] {
			suspects = append(suspects, v)
		}
	}
	return suspects, o.best.size
}

// searched tells, from 0 to 1, how well the places that would link to a suspect have been read.
func (o *OrphanTally) searched(v sitegraph.Vertex) float64 {
	g := o.graph
	switch {
	case o.supposed[v]:
		return 0
	case !g.Known(v):
		return unreadWeight
	case !g.Page(v).Live() || len(g.Targets(v)) == 0:
		return linklessWeight
	}
	own, read := 1.0, 1.0
	for _, to := range g.Targets(v) {
		if g.LinkedShare(to) < menuShare {
			own++
			if pager := o.Pagers.Of(to); g.Known(to) && (pager == nil || len(pager.Pages()) > 0) {
				read++
			}
		}
	}
	if g.InLinks(v) > 0 {
		read *= linkedWeight
	}
	return read / own
}
