package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// RedirectChains counts the linked URLs that take two redirects or more.
var RedirectChains = register(&Rule{
	Name: "redirect-chains", Title: "Links to redirect chains", Severity: result.Notice,
	Meaning: "Pages link to these URLs, and each takes two redirects or more to reach a page.",
	Remedy:  "Point the links at the end of the chain.",
	Do:      "Change the {link|links} to {target} {where}, so that {it leads|they lead} straight there.",
	Targets: func(s *Site) Finder {
		return &search{
			site: s, find: func() []Fault { return linkedChains(s.Graph) },
			evidence: func(f Fault, page sitegraph.Vertex) []Evidence { return s.linksTo(page, f.Vertex) },
		}
	},
})

func linkedChains(g *sitegraph.Graph) []Fault {
	var starts []sitegraph.Vertex
	for _, p := range g.Pages() {
		if p.Location == sitegraph.None || g.Allowed(p.Vertex) {
			continue
		}
		next := g.Page(p.Location)
		if next != nil && next.Moved && IsBroken(g, p.Vertex).Truth == No {
			starts = append(starts, p.Vertex)
		}
	}
	// The middle of a longer chain is no fault of its own, unless a page links to it.
	return slices.DeleteFunc(linkedFrom(g, starts), func(f Fault) bool {
		return !slices.ContainsFunc(f.Pages, func(from sitegraph.Vertex) bool { return g.Page(from).Location != f.Vertex })
	})
}
