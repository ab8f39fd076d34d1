package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "canonical-chain", Title: "Canonical that leads on", Severity: result.Warning, FollowsUp: true,
	Meaning: "The canonical of these pages redirects, or names yet another canonical, so search engines may ignore it.",
	Remedy:  "Point the canonical at the URL where the chain ends.",
	Says:    "{has|have} a canonical that redirects or names another",
	SaysOf:  "{names|name} {target} as {its|their} canonical, and that redirects or names another",
	Do:      "Point the canonical at the URL where the chain ends.",
	Source:  `Google, "How to specify a canonical URL"`,
	Pages: func(s *Site) Judge {
		isCopy := map[sitegraph.Vertex]bool{} // many pages may share one canonical
		return s.judgeRelations(relationTest{
			of: s.otherCanonical, detail: "canonical redirects, or has another canonical",
			test: func(_, to sitegraph.Vertex) Judgement {
				if !s.Graph.Known(to) {
					return awaiting(s.Graph, to)
				}
				if _, ok := isCopy[to]; !ok {
					isCopy[to] = s.isCopy(to, s.stored(s.Graph.URL(to)))
				}
				return faultyIf(s.Graph.Page(to).Moved || isCopy[to])
			},
		})
	},
})
