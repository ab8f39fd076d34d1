package rules

import (
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// MissingFromListing counts the listed pages that their own category does not link to.
// That is no proof of an orphan, as any other page may link to them.
var MissingFromListing = register(&Rule{
	Name: "missing-from-listing", Title: "Missing from their own category", Severity: result.Warning,
	Meaning: "The breadcrumb of each of these pages names a category, and no page of that category's listing links back to it.",
	Remedy:  "Add them to the listing, or file them under the category that lists them.",
	Says:    "{is|are} missing from {its|their} own category",
	Do:      "Add {it|them} to the listing, or file {it|them} elsewhere.",
	OfPages: true,
	Targets: func(s *Site) Finder {
		l := &listings{Site: s}
		s.observers = append(s.observers, l.observe)
		return &search{site: s, find: l.faults, evidence: l.linkToCategory}
	},
})

const (
	// A category is a listing only if it links to fewestItems pages like the one in question.
	fewestItems = 3
	// A site is taken to list each page in its category if it does so for
	// usualShare of those that can be checked, and for at least fewestListed.
	usualShare, fewestListed = 0.7, 3
)

// CategoryOf returns the URL of the page that p says it is filed under, or nothing.
func CategoryOf(p *crawl.Page) string {
	if p.Details == nil {
		return ""
	}
	if crumbs := p.Details.Breadcrumbs; len(crumbs) > 0 {
		return crumbs[len(crumbs)-1]
	}
	for _, link := range p.Links {
		if link.Rel != "" && link.Region == crawl.RegionContent && slices.Contains(strings.Fields(link.Rel), "category") {
			return link.URL
		}
	}
	return ""
}

type listings struct {
	*Site
	// filed holds pairs of a listed page and its category.
	filed [][2]sitegraph.Vertex
}

func (l *listings) observe(a sitegraph.Arrival) {
	g := l.Graph
	if a.Vertex == sitegraph.None || !g.IsPage(a.Vertex) || a.Page.NoIndex {
		return
	}
	url := CategoryOf(a.Page)
	if url == "" {
		return
	}
	if category := g.Find(url); category != sitegraph.None && category != a.Vertex && !g.IsHome(category) {
		l.filed = append(l.filed, [2]sitegraph.Vertex{a.Vertex, category})
	}
}

func (l *listings) faults() (faults []Fault) {
	g := l.Graph
	members := map[sitegraph.Vertex][]sitegraph.Vertex{}
	for _, pair := range l.filed {
		category, _ := g.EndOfRedirects(pair[1])
		members[category] = append(members[category], pair[0])
	}
	checked, found := 0, 0
	for _, category := range slices.Sorted(maps.Keys(members)) {
		own, linked := l.wholeListing(category)
		if linked == nil {
			continue
		}
		filed := slices.DeleteFunc(members[category], func(v sitegraph.Vertex) bool { return slices.Contains(own, v) })
		missing := slices.DeleteFunc(slices.Clone(filed), func(v sitegraph.Vertex) bool { return linked[v] })
		checked, found = checked+len(filed), found+len(filed)-len(missing)
		// A page that shows only some of what is filed under it is no listing.
		if len(missing) > 2 && float64(len(missing)) > (1-usualShare)*float64(len(filed)) {
			continue
		}
		for _, v := range missing {
			if l.listsItsLike(linked, v) && !l.isCopy(v, l.Page(v)) && !l.isLaterPage(v) {
				faults = append(faults, ownFault(g, v, "not listed on "+g.Path(category)))
			}
		}
	}
	if found < fewestListed || float64(found) < usualShare*float64(checked) {
		return nil
	}
	return faults
}

func (l *listings) isLaterPage(v sitegraph.Vertex) bool {
	_, later := urlshape.FirstPage(l.Graph.Path(v))
	return later
}

// wholeListing returns a category's own pages, and all that they link to, also through
// redirects. It returns nothing if any of those pages is broken or was not read.
func (l *listings) wholeListing(category sitegraph.Vertex) (own []sitegraph.Vertex, linked map[sitegraph.Vertex]bool) {
	g := l.Graph
	if !g.Known(category) {
		return nil, nil
	}
	base, _, _ := strings.Cut(strings.TrimSuffix(g.Path(category), "index.html"), "?")
	own, linked = []sitegraph.Vertex{category}, map[sitegraph.Vertex]bool{category: true}
	for i := 0; i < len(own); i++ {
		page := own[i]
		if !g.Known(page) || g.Page(page).Outcome == crawl.Broken {
			return nil, nil
		}
		for _, to := range slices.Concat(g.Targets(page), g.NextTargets(page)) {
			if linked[to] {
				continue
			}
			end, _ := g.EndOfRedirects(to)
			linked[to], linked[end] = true, true
			isNext := slices.Contains(g.NextTargets(page), to) && pagesOn(g.Path(page), g.Path(to))
			if isNext || !g.IsListed(to) && strings.HasPrefix(g.Path(to), base) || l.isLaterPage(to) && strings.HasPrefix(g.Path(to), base) {
				own = append(own, slices.Compact([]sitegraph.Vertex{to, end})...)
			}
		}
	}
	return own, linked
}

// listsItsLike reports whether a listing links to several pages whose URLs start as that of v does.
func (l *listings) listsItsLike(linked map[sitegraph.Vertex]bool, v sitegraph.Vertex) bool {
	top := func(v sitegraph.Vertex) string {
		path := strings.TrimSuffix(strings.TrimSuffix(l.Graph.Path(v), "index.html"), "/")
		return urlshape.Glob(urlshape.Folder(strings.TrimPrefix(path, "/")))
	}
	alike, own := 0, top(v)
	for to := range linked {
		if l.Graph.IsListed(to) && top(to) == own {
			alike++
		}
		if alike == fewestItems {
			return true
		}
	}
	return false
}

func (l *listings) linkToCategory(f Fault, page sitegraph.Vertex) []Evidence {
	evidence := l.linksTo(page, l.Graph.Find(CategoryOf(l.Page(page))))
	for i := range evidence {
		evidence[i].Detail = f.Detail
	}
	return evidence
}
