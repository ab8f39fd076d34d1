package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "description-missing", Title: "No description", Severity: result.Notice,
	Meaning: "These pages have no meta description, so search engines make up their snippets from any text on the page.",
	Remedy:  "Add a meta description of a sentence or two, at least to the pages that matter most.",
	Says:    "{has|have} no meta description",
	Do:      "Add one of a sentence or two.",
	Lacks:   "description",
	Source:  `Google, "Control your snippets"`,
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		return faultyIf(p.Details.Description == "")
	}),
})
