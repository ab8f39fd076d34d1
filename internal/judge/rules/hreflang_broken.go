package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "hreflang-broken", Title: "Broken hreflang", Severity: result.Error, FollowsUp: true,
	Meaning: "An hreflang of these pages names a translation that answers with an error.",
	Remedy:  "Name only the translations that exist.",
	Says:    "{names|name} a broken translation in hreflang",
	SaysOf:  "{names|name} {target} in hreflang, and that is broken",
	Source:  `Google, "Localized versions"`,
	Since:   sinceSitemapAlternates,
	Pages: func(s *Site) Judge {
		return s.judgeRelations(relationTest{
			of: s.otherAlternates, detail: "hreflang is broken", needsDetails: true,
			test: func(_, to sitegraph.Vertex) Judgement { return IsBroken(s.Graph, to) },
		})
	},
})
