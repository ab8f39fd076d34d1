package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "has-broken-link", Title: "Pages with a broken link", Severity: result.Error, Carries: BrokenLinks,
	Meaning: "These pages link to a URL of the site that answers with an error.",
	Remedy:  "Correct or remove the links, or redirect their targets.",
	Pages: func(s *Site) Judge {
		return s.judgeLinks(func(to sitegraph.Vertex) Judgement { return IsBroken(s.Graph, to) })
	},
})
