package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "canonical-elsewhere", Title: "Listed but canonical to another URL", Severity: result.Warning,
	Meaning: "Each of these listed pages names another URL as the one to index, so search engines leave it out.",
	Remedy:  "Correct the canonical, or keep the copies out of the sitemap.",
	Source:  `Google, "How to specify a canonical URL"`,
	Pages: byPage(func(s *Site, v sitegraph.Vertex, p *crawl.Page) Judgement {
		for _, c := range s.otherCanonical(v, p) {
			switch {
			case c.URL == "":
			case s.Scope != nil && s.Scope.IsUnmapped(p.URL): // it is listed only as a file of a directory
			case s.mayBePublishedAt(c.URL):
				return unjudged // it may be where this very page is published
			default:
				return faultyIf(true, Evidence{Target: c.URL, Detail: "canonical", Position: c.Position})
			}
		}
		return faultyIf(false)
	}),
})
