package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "canonical-broken", Title: "Broken canonical", Severity: result.Error, FollowsUp: true,
	Meaning: "The canonical of these pages answers with an error or is no web address, so search engines must guess which URL to index.",
	Remedy:  "Point the canonical at a live page, usually the page itself.",
	Says:    "{names|name} a broken URL as {its|their} canonical",
	SaysOf:  "{names|name} {target} as {its|their} canonical, and that is broken",
	Do:      "Point the canonical at a live page, usually the page itself.",
	Source:  `Google, "5 common mistakes with rel=canonical"`,
	Pages: func(s *Site) Judge {
		return s.judgeRelations(relationTest{
			of: s.otherCanonical, detail: "canonical is broken", faultsNoURL: true,
			test: func(_, to sitegraph.Vertex) Judgement { return IsBroken(s.Graph, to) },
		})
	},
})
