package rules

import (
	"maps"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Forks counts the centres of 3-stars in the graph of rel=next links.
var Forks = register(&Rule{
	Name: "forks", Title: "Forks in rel=next sequences", Severity: result.Notice,
	Meaning: "Each of these pages has three neighbours or more by rel=next. A page should have one next page, and be the next page of one.",
	Remedy:  "Correct the extra rel=next links.",
	Says:    "{has|have} three neighbours or more by rel=next",
	OfPages: true, Edges: (*sitegraph.Graph).NextTargets,
	Targets: func(s *Site) Finder { return &search{site: s, find: func() []Fault { return stars(s.Graph) }} },
})

// stars does not follow redirects. A "next" that redirects into the middle of a
// sequence would make a star there, and the redirect is already reported.
func stars(g *sitegraph.Graph) []Fault {
	neighbours := map[sitegraph.Vertex][]sitegraph.Vertex{}
	for _, p := range g.Pages() {
		for _, to := range g.NextTargets(p.Vertex) {
			from, to := oneHome(g, p.Vertex), oneHome(g, to)
			if from != to && !g.Allowed(from) && !g.Allowed(to) {
				neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
			}
		}
	}
	var faults []Fault
	for _, centre := range slices.Sorted(maps.Keys(neighbours)) {
		around := slices.Compact(slices.Sorted(slices.Values(neighbours[centre])))
		if len(around) >= 3 {
			faults = append(faults, Fault{URL: g.URL(centre), Vertex: centre, Pages: append([]sitegraph.Vertex{centre}, around...)})
		}
	}
	return faults
}

// oneHome takes all spellings of the start page, such as / and /index.html, for the first one that is a page.
func oneHome(g *sitegraph.Graph, v sitegraph.Vertex) sitegraph.Vertex {
	if !g.IsHome(v) {
		return v
	}
	live := slices.IndexFunc(g.Home(), func(home sitegraph.Vertex) bool { return g.Known(home) && g.Page(home).Live() })
	return g.Home()[max(live, 0)]
}
