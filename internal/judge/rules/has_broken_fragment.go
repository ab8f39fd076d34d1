package rules

import "github.com/linksonde/linksonde/crawl/result"

// HasBrokenFragment counts the listed pages that have a link to a missing target.
var HasBrokenFragment = register(&Rule{
	Name: "has-broken-fragment", Title: "Pages with a broken fragment", Severity: result.Warning,
	Meaning: "These pages link to a place in a page that has no such id.",
	Remedy:  "Correct the links, or give the place its id again.",
	Source:  `HTML, "Scrolling to a fragment"`,
	Carries: BrokenFragments,
	Checked: checksFragments,
	Pages: func(s *Site) Judge {
		index := s.useFragments()
		return s.judgeReferences(index.OfPage, index.BrokenIn)
	},
})
