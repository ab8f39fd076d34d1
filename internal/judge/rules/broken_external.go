package rules

import "github.com/linksonde/linksonde/crawl/result"

// BrokenExternal counts the broken URLs on other sites that a page links to or loads.
var BrokenExternal = register(&Rule{
	Name: "broken-external", Title: "Broken external links", Measure: 8, Severity: result.Warning,
	Meaning: "Pages refer to these URLs on other sites, and they are gone.",
	Remedy:  "Link to where the content now is, or remove the links.",
	Do:      "Replace or remove the dead {link|links} to {target} {where}.",
	Checked: func(s *Site) bool { return s.checks("external") },
	Targets: func(s *Site) Finder { return brokenResources{s, s.useResources().OffSite()} },
})
