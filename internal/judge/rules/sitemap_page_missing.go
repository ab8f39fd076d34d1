package rules

import "github.com/linksonde/linksonde/crawl/result"

var _ = register(&Rule{
	Name: "sitemap-page-missing", Title: "In the sitemap, but not built", Severity: result.Error,
	Meaning: "A build's own sitemap lists these URLs, and the build has no file or rule for them. On a site they count as broken pages.",
	Remedy:  "Build the pages, or take them off the sitemap.",
	Says:    "{is|are} in the sitemap, but not in the build",
	Do:      "Build {it|them}, or take {it|them} off the sitemap.",
	Targets: func(s *Site) Finder { return findSitemapFaults(s, true) },
})
