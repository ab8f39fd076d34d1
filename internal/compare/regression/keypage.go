package regression

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// The most pages of a menu, and the most visited pages, that are read every night.
const mostInMenu, mostVisited = 80, 20

// menu returns the pages that home links to from its navigation, and then those that most
// pages link to as well. A header or a footer alone says little, as each article may have its own.
func (r Current) menu() (menu []vertex) {
	g := r.Graph
	var shared []vertex
	seen, live := map[vertex]bool{}, 0
	for _, page := range g.Pages() {
		if page.Live() {
			live++
		}
	}
	for _, home := range g.Home() {
		links := r.Page(home).Links
		inSidebar := map[string]bool{} // where the latest posts come and go
		for _, link := range links {
			inSidebar[link.URL] = inSidebar[link.URL] || link.Region == crawl.RegionAside
		}
		isEdge := setOf(g.Targets(home))
		for _, link := range links {
			v := g.Find(link.URL)
			if v == none || seen[v] || g.IsHome(v) || !isEdge[v] || urlshape.Number(g.Path(v)).Named {
				continue
			}
			switch {
			case link.Region == crawl.RegionNav:
				menu, seen[v] = append(menu, v), true
			case !inSidebar[link.URL] && g.InLinks(v) >= min(max(3, live/2), math.MaxUint8):
				shared, seen[v] = append(shared, v), true
			}
		}
	}
	return append(menu, shared...)
}

// mostVisitedPages are the earlier run's, the most visited first.
func (p *pair) mostVisitedPages() []vertex {
	byVisits := func(a, b vertex) int {
		return cmp.Or(cmp.Compare(p.before.Visits(b), p.before.Visits(a)), cmp.Compare(a, b))
	}
	return prose.First(slices.SortedFunc(maps.Keys(p.before.Sources.Visited), byVisits), mostVisited)
}

func (p *pair) keyPages() []vertex {
	return slices.Concat(p.old.Home(), prose.First(p.menu, mostInMenu), p.mostVisitedPages())
}

// keyPageFaults returns a regression for each error that key pages have come to have. A
// page that nothing lists, links to or visits any more has been retired, which is no error.
func (p *pair) keyPageFaults() (regressions []result.Change) {
	visited := p.mostVisitedPages()
	for _, rule := range p.watched {
		if rule.Severity != result.Error && !rule.Hides {
			continue
		}
		var turned []vertex
		var subjects []string
		add := func(olds []vertex, name func(urls []string) string) {
			olds = slices.DeleteFunc(slices.Clone(olds), func(old vertex) bool { return slices.Contains(turned, old) || !p.hasTurned(rule, old) })
			if len(olds) > 0 {
				turned, subjects = append(turned, olds...), append(subjects, name(p.urlsOf(olds)))
			}
		}
		// Any page that lists others has a broken link now and then.
		if rule.Carries == nil || rule.Carries == rules.BrokenAssets {
			add(p.old.Home(), func([]string) string { return "the home page" })
		}
		count := min(len(turned), 1) - len(turned) // home's spellings are one page
		if rule.Carries == nil {
			add(p.menu, func(urls []string) string {
				return rules.Inflect("the menu's {page|pages} ", len(urls)) + p.names(urls, len(urls))
			})
			add(visited, func(urls []string) string {
				return rules.Inflect("the much visited {page|pages} ", len(urls)) + p.names(urls, len(urls))
			})
		}
		if len(turned) > 0 {
			says := p.nowSays(rule.Rule, p.current(turned[0]), count+len(turned))
			regressions = append(regressions, change(KeyPage, p.urlsOf(turned), "%s %s.", capital(english.WordSeries(subjects, "and")), says))
		}
	}
	return regressions
}
