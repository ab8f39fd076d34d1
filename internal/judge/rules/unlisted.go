package rules

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

var _ = register(&Rule{
	Name: "unlisted", Title: "Linked, but missing from the sitemap", Severity: result.Notice,
	Meaning: "These pages could be indexed, and the sitemap or list leaves them out. Pagination and archives are not counted.",
	Remedy:  "Add those that matter to the sitemap.",
	Says:    "{is|are} linked, but missing from the sitemap",
	Do:      "Add {it if it matters|those that matter}.",
	OfPages: true,
	Targets: func(s *Site) Finder {
		numbered := sync.OnceValue(func() map[urlshape.Series]bool { return listedSeries(s.Graph) })
		return &search{site: s, find: func() []Fault { return s.unlistedPages(numbered) }}
	},
})

var (
	// archive matches the pages of tags, categories and authors, which sitemaps often leave out on purpose.
	archive = regexp.MustCompile(`(?i)[?&](cat|tag|author|m)=|/category/` +
		`|/(tags?|category|categories|authors?|archives?|labels?)(/[^/?]*)?(/|/index\.html?|\.html?)?(\?|$)`)
	dated = regexp.MustCompile(`/(19|20)\d\d(/\d\d?){0,2}(/|/index\.html?)?(\?|$)`)
)

func (s *Site) unlistedPages(numbered func() map[urlshape.Series]bool) []Fault {
	g := s.Graph
	if g.Listed() == 0 || s.ListIncomplete {
		return nil
	}
	var faults []Fault
	homeListed := slices.ContainsFunc(g.Home(), g.IsListed)
	for _, p := range g.Pages() {
		v := p.Vertex
		if g.IsListed(v) || !p.Live() || g.Allowed(v) || g.InLinks(v) == 0 || g.IsHome(v) && homeListed || listsOthers(g.Path(v), numbered) {
			continue
		}
		page := s.Page(v)
		if !page.NoIndex && (page.Canonical == "" || g.Find(page.Canonical) == v) {
			faults = append(faults, ownFault(g, v, ""))
		}
	}
	return faults
}

// listsOthers reports whether a path looks like that of a page which only lists other pages.
func listsOthers(path string, numbered func() map[urlshape.Series]bool) bool {
	page := urlshape.Number(path)
	_, later := urlshape.FirstPage(path)
	if later || strings.HasSuffix(strings.TrimRight(page.Series.Before, "-_"), "/page") || archive.MatchString(path) {
		return true
	}
	// /blog/2016/ is a year's archive, unless the site lists /blog/1/ and the like.
	return dated.MatchString(path) && !numbered()[page.Series]
}

// listedSeries returns the series in which some listed URL has a number that is no part of a date.
func listedSeries(g *sitegraph.Graph) map[urlshape.Series]bool {
	series := map[urlshape.Series]bool{}
	for v := range sitegraph.Vertex(g.Listed()) {
		page := urlshape.Number(g.Path(v))
		if page.Found && !series[page.Series] && !dated.MatchString(g.Path(v)) {
			series[page.Series] = true
		}
	}
	return series
}
