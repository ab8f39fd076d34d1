package rules

import "github.com/linksonde/linksonde/crawl/result"

// BrokenAssets counts the broken URLs on the site's origin that a page or a style sheet loads.
var BrokenAssets = register(&Rule{
	Name: "broken-assets", Title: "Broken assets", Measure: 6, Severity: result.Error,
	Meaning: "Pages load these images, scripts, style sheets or media, and they answer with an error.",
	Remedy:  "Restore the files, or correct the references to them.",
	Do:      "Restore {target}, or correct the {reference|references} {where}.",
	Checked: checksAssets,
	Targets: func(s *Site) Finder { return brokenResources{s, s.useResources().OnSite()} },
})
