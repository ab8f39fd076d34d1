package rules

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

var _ = register(&Rule{
	Name: "canonical-elsewhere", Title: "Listed but canonical to another URL", Severity: result.Warning,
	Meaning: "Each of these listed pages names another URL as the one to index, so search engines leave it out.",
	Remedy:  "Correct the canonical, or keep the copies out of the sitemap.",
	Says:    "{names|name} another URL as {its|their} canonical",
	SaysOf:  "{names|name} {target} as {its|their} canonical",
	Do:      "Correct the canonical, or take {it|them} off the sitemap.",
	Hides:   true,
	OfList:  true,
	Source:  `Google, "How to specify a canonical URL"`,
	Pages: byPage(func(s *Site, v sitegraph.Vertex, p *crawl.Page) Judgement {
		for _, c := range s.otherCanonical(v, p) {
			switch {
			case c.URL == "":
			case s.Scope != nil && s.Scope.IsUnmapped(p.URL): // it is listed only as a file of a directory
			case s.defersToVersion(p.URL, c.URL):
			case s.mayBePublishedAt(c.URL):
				return unjudged // it may be where this very page is published
			default:
				return faultyIf(true, Evidence{Target: c.URL, Detail: "canonical", Position: c.Position})
			}
		}
		return faultyIf(false)
	}),
})

// defersToVersion reports whether a canonical leads out of one version of a manual, as it does
// on purpose where the old ones defer to the newest, or the newest to its alias.
func (s *Site) defersToVersion(url, canonical string) bool {
	set := s.Graph.Editions()
	own, path := set.Of(url)
	other, _ := set.Of(s.Graph.Spell(canonical))
	if own == nil || other == own {
		return false
	}
	// A project with its own domain often keeps its first address, which leads to the same page.
	if other == nil && strings.HasSuffix(weburl.Hostname(canonical), ".github.io") && !own.Language {
		return set.IsOld(url) || strings.HasSuffix(canonical, "/"+strings.TrimSuffix(path, "index.html"))
	}
	return set.IsOld(url) || other != nil && !own.Language && !other.Language && set.InCurrent(s.Graph.Spell(canonical)) == url
}
