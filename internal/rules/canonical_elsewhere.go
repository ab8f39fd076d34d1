package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/sitegraph"
)

var _ = register(&Rule{
	Name: "canonical-elsewhere", Title: "Listed but canonical to another URL", Severity: result.Warning,
	Meaning: "The list offers these pages to search engines, but each names another URL as the one to index.",
	Remedy:  "List the canonical URL instead, or correct the canonical.",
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
