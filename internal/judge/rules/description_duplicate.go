package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

var _ = register(&Rule{
	Name: "description-duplicate", Title: "Duplicate descriptions", Severity: result.Notice,
	Meaning: "These pages share their meta description with another listed page in the same language, so it says nothing of either.",
	Remedy:  "Describe each page, and keep the site's own description for the home page.",
	Says:    "{shares its|share their} description with another page",
	Do:      "Describe each page in its own words.",
	OfIndex: true,
	Source:  `Google, "Control your snippets"`,
	Pages:   duplicates("same description", func(p *crawl.Page) uint64 { return labelOf(p, p.Details.Digests.Description) }),
})
