package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

var _ = register(&Rule{
	Name: "title-duplicate", Title: "Duplicate titles", Severity: result.Warning,
	Meaning:      "These pages share their title with another listed page in the same language, so searchers cannot tell them apart.",
	Remedy:       "Put what sets each page apart into its title, or make one the canonical of the others.",
	Says:         "{shares its|share their} title with another page",
	Do:           "Put what sets each page apart into its title.",
	DoInTemplate: "Have their template put what sets each page apart into its title.",
	OfIndex:      true,
	Source:       `Google, "Influencing your title links"`,
	Pages:        duplicates("same title", func(p *crawl.Page) uint64 { return labelOf(p, p.Details.Digests.Title) }),
})
