package visits

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// maxNamed is how many pages of each kind a result names.
const maxNamed = 100

// Conclude joins the traffic to the list and the links.
func (t *Tally) Conclude() *result.Traffic {
	g, vertices := t.graph, t.Vertices()
	r := &result.Traffic{Visits: t.Total(), URLs: len(t.Ranked()), Sampled: t.Sampled()}
	isOrphan := func(sitegraph.Vertex) rules.Truth { return rules.Maybe }
	if t.tallies.Orphans != nil {
		isOrphan = t.judgeOf(t.tallies.Orphans)
	}
	near, nearIsWhole := within(g, t.tallies.Site.MaxDepth())
	homeListed := slices.ContainsFunc(g.Home(), g.IsListed)
	bySection := map[string]int{}
	for _, page := range t.Ranked() {
		v, p := vertices[page], t.Pages[page]
		if v == sitegraph.None {
			continue
		}
		if g.Known(v) {
			r.Read += p.Visits
		}
		if g.IsListed(v) {
			bySection[t.tallies.Sections.Of(v).Pattern] += p.Visits
		}
		if g.Allowed(v) {
			continue
		}
		if isOrphan(v) == rules.Yes {
			add(&r.Orphans, p)
		}
		if nearIsWhole && !near[v] && g.Reached(v) && (!g.Known(v) || g.Page(v).Live()) {
			add(&r.Deep, p)
		}
		if g.Listed() > 0 && !g.IsListed(v) && !t.tallies.Site.ListIncomplete && (!g.IsHome(v) || !homeListed) && t.isIndexable(v) {
			add(&r.Unlisted, p)
		}
	}
	for pattern, visits := range bySection {
		r.Sections = append(r.Sections, result.SectionVisits{Pattern: pattern, Visits: visits})
	}
	slices.SortFunc(r.Sections, func(a, b result.SectionVisits) int {
		return cmp.Or(b.Visits-a.Visits, cmp.Compare(a.Pattern, b.Pattern))
	})
	return r
}

func add(to *result.VisitedPages, p Page) {
	if to.Count, to.Visits = to.Count+1, to.Visits+p.Visits; len(to.Pages) < maxNamed {
		to.Pages = append(to.Pages, result.VisitedPage{URL: p.URL, Visits: p.Visits})
	}
}

// within returns the vertices that are at most so many clicks from home. A
// redirect is no click. The set is whole only if every nearer page was read:
// one that was not could link to anything.
func within(g *sitegraph.Graph, clicks int) (near map[sitegraph.Vertex]bool, whole bool) {
	near, whole = map[sitegraph.Vertex]bool{}, g.HomeSure()
	var next []sitegraph.Vertex
	meet := func(v sitegraph.Vertex) {
		for v != sitegraph.None && !near[v] {
			near[v], next = true, append(next, v)
			if !g.Known(v) {
				return
			}
			v = g.Page(v).Location
		}
	}
	for _, v := range g.Home() {
		meet(v)
	}
	for range clicks {
		level := next
		next = nil
		for _, v := range level {
			whole = whole && g.Known(v)
			for _, to := range g.Targets(v) {
				meet(to)
			}
		}
	}
	// A URL at the last click that was not read may redirect to any other.
	return near, whole && !slices.ContainsFunc(next, func(v sitegraph.Vertex) bool { return !g.Known(v) })
}
