package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

var _ = register(&Rule{
	Name: "content-duplicate", Title: "Duplicate content", Severity: result.Warning,
	Meaning:   "These pages have the same main content as another listed page, so search engines pick one and drop the rest.",
	Remedy:    "Redirect the copies, or give them a canonical, and list only the original.",
	Says:      "{has|have} the same content as another page",
	InContent: true,
	Do:        "Keep one, and redirect the copies or give them a canonical.",
	OfIndex:   true,
	Source:    `Google, "How to specify a canonical URL"`,
	Pages:     duplicates("same content", func(p *crawl.Page) uint64 { return p.Details.Digests.Content }),
})
