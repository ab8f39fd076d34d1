package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

var _ = register(&Rule{
	Name: "expired", Title: "Listed but expired", Severity: result.Warning,
	Meaning: "These listed pages have an unavailable_after whose date has passed, so Google leaves them out.",
	Remedy:  "Remove the date or move it on, or take the pages off the sitemap.",
	Says:    "{has|have} an unavailable_after date that has passed",
	Hides:   true,
	Source:  `Google, "Robots meta tag"`,
	Pages: bySecondDetails(func(p *crawl.Page) (evidence []Evidence) {
		for _, mark := range p.Details.Expired {
			evidence = append(evidence, Evidence{Detail: "unavailable after " + mark.Text, Position: mark.Position})
		}
		return evidence
	}),
})
