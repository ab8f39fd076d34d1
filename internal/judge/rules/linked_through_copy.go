package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "linked-through-copy", Title: "Linked only through a copy", Severity: result.Warning,
	Meaning:      "Links lead only to copies of these pages, which weakens the canonical URL in the eyes of search engines.",
	Remedy:       "Link to the canonical URL.",
	Says:         "{is|are} linked only through a copy",
	Do:           "Link to the canonical URL.",
	DoInTemplate: "Have the templates that link to them use the canonical URL.",
	OfList:       true,
	Source:       `Google, "How to specify a canonical URL"`,
	Pages: func(s *Site) Judge {
		g := s.Graph
		var copies map[sitegraph.Vertex][]Evidence // by canonical, once the site is whole
		return func(v sitegraph.Vertex) Judgement {
			switch {
			case g.IsLinked(v) || g.IsHome(v) || g.Known(v) && !g.Page(v).Live():
				return faultyIf(false)
			case !g.Closed() || !g.Known(v):
				return unjudged
			case !g.Reached(v):
				return faultyIf(false)
			case !s.Whole(): // an orphan may link to it
				return unjudged
			}
			if copies == nil {
				copies = copiesByCanonical(g)
			}
			return faultyAt(copies[v])
		}
	},
})

func copiesByCanonical(g *sitegraph.Graph) map[sitegraph.Vertex][]Evidence {
	copies := map[sitegraph.Vertex][]Evidence{}
	for _, p := range g.Pages() {
		if p.Canonical != sitegraph.None && !g.IsLinked(p.Canonical) {
			copies[p.Canonical] = append(copies[p.Canonical], Evidence{Target: g.URL(p.Vertex), Detail: "the copy"})
		}
	}
	return copies
}
