package shape

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/analysis"
)

// connection returns the bow-tie, and the distance from strong connectivity.
func (s *site) connection() (result.BowTie, result.Distance) {
	home := s.Home()
	out, in := analysis.Join(s.Graph, home), analysis.Join(s.in, home)
	components := analysis.StrongComponents(out)
	// Home may be a poor pivot: on some manuals almost nothing leads back to it.
	pivot, listed := home[0], make([]int32, len(components.Sizes))
	for v, component := range components.Of[:s.Listed()] {
		if listed[component]++; listed[component] > listed[components.Of[pivot]] {
			pivot = vertex(v)
		}
	}
	regions := analysis.BowTie(out, in, pivot)
	fromHome := regions
	if components.Of[pivot] != components.Of[home[0]] {
		fromHome = analysis.BowTie(out, in, home[0])
	}
	if !s.Complete() {
		return s.boundBowTie(regions), s.boundDistance(fromHome, out, components)
	}
	inRegion := func(r analysis.Region) result.Bounds {
		return exactly(s.count(func(v vertex) bool { return regions[v] == r }))
	}
	hub := analysis.None
	if i := slices.IndexFunc(home, s.IsPage); i >= 0 {
		hub = home[i]
	}
	return result.BowTie{Core: inRegion(analysis.Core), In: inRegion(analysis.In), Out: inRegion(analysis.Out), Detached: inRegion(analysis.Detached)},
		result.Distance{
			Links:  exactly(len(analysis.Augment(out, in, components, s.IsPage, hub))),
			CutOff: exactly(s.count(func(v vertex) bool { return s.IsPage(v) && fromHome[v] != analysis.Core })),
		}
}

// boundBowTie bounds the parts by the paths that are known to and from the pivot. The pivot is
// known to be in the core only once its component holds over half of the list. Short of that, nothing is claimed.
func (s *site) boundBowTie(regions []analysis.Region) result.BowTie {
	lacks := func(paths analysis.Region) func(vertex) bool {
		return func(v vertex) bool { return regions[v]&paths == 0 }
	}
	tie := result.BowTie{
		Core:     s.complement(s.atMost(func(v vertex) bool { return regions[v] != analysis.Core }, s.delta)),
		In:       s.atMost(lacks(analysis.Out), s.delta),
		Out:      s.atMost(lacks(analysis.In), s.delta),
		Detached: s.atMost(lacks(analysis.Core), s.delta),
	}
	unknown := result.Interval{High: s.Listed()}
	isSure, isLikely := 2*tie.Core.Certain.Low > s.Listed(), 2*tie.Core.Likely.Low > s.Listed()
	for _, part := range []*result.Bounds{&tie.Core, &tie.In, &tie.Out, &tie.Detached} {
		if !isSure {
			part.Certain = unknown
		}
		if !isLikely {
			part.Likely = unknown
		}
	}
	return tie
}

// boundDistance bounds the links that would connect the site. One link out of each dead end
// is needed. As many are enough as there are pages with no path from home, or with no path to
// it, whichever are more, and one for home's own component (Eswaran and Tarjan, "Augmentation Problems").
func (s *site) boundDistance(fromHome []analysis.Region, out analysis.Graph, components analysis.Components) result.Distance {
	mayLack := func(paths analysis.Region) func(vertex) bool {
		return func(v vertex) bool { return fromHome[v]&paths != paths && s.Counts(v) && (!s.Known(v) || s.IsPage(v)) }
	}
	cutOff := s.atMost(mayLack(analysis.Core), s.delta)
	deadEnds, trapped := s.deadEnds(out, components)
	orphans := 0
	if s.Closed() {
		orphans = s.count(func(v vertex) bool { return s.IsPage(v) && !s.Reached(v) })
	}
	d := result.Distance{Links: cutOff, CutOff: cutOff}
	// Each page that is cut off is one source and one sink at most.
	for _, high := range []*int{&d.Links.Certain.High, &d.Links.Likely.High} {
		*high += min(*high, 1)
	}
	raise(&d.Links, max(deadEnds, min(orphans, 1)))
	raise(&d.CutOff, max(trapped, orphans))
	return d
}

// raise gives bounds a lower end that is certain.
func raise(b *result.Bounds, low int) {
	b.Certain = result.Interval{Low: low, High: max(low, b.Certain.High)}
	b.Likely = b.Likely.Within(b.Certain)
}

// deadEnds counts the components away from home that hold a listed page and that no link leaves, and their listed pages.
func (s *site) deadEnds(out analysis.Graph, components analysis.Components) (count, pages int) {
	if !s.HomeSure() || !slices.ContainsFunc(s.Home(), s.IsPage) {
		return 0, 0
	}
	closedPages, open := map[int32]int{}, map[int32]bool{components.Of[s.Home()[0]]: true}
	for _, p := range s.Pages() {
		own := components.Of[p.Vertex]
		if slices.ContainsFunc(out.Targets(p.Vertex), func(to vertex) bool { return components.Of[to] != own }) {
			open[own] = true
		}
		if s.IsPage(p.Vertex) {
			closedPages[own]++
		}
	}
	for component, size := range closedPages {
		if !open[component] {
			count, pages = count+1, pages+size
		}
	}
	return count, pages
}
