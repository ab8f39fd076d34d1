package measure

import (
	"math"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// mostBreeding is the most new unlisted URLs that an unlisted page may name on
	// average. Nearer to 1, a small error in it would multiply the forecast.
	mostBreeding = 0.8
	// mostLists is how many paginated lists are taken to show each listed page. A
	// blog has one for all posts, and others by year, month, author, category and tag.
	mostLists = 8
	// closingMargin covers the fetches that are no pages, such as assets.
	closingMargin = 1.15
)

// A urlGrowth counts the URLs of one kind, and the new URLs found on the latest half of its pages that were read.
type urlGrowth struct {
	read, unread int
	// The latest pages named so many new URLs of the other unlisted kind, and showed so many listed ones.
	latest, named, items float64
}

// newURLsPerPage is a cautious, high estimate of the new URLs that one of its pages names.
func (b *urlGrowth) newURLsPerPage() float64 {
	return (b.named + 2*math.Sqrt(b.named) + 1) / (b.latest + 1)
}

// closing forecasts the pages of a complete crawl, or returns zero if no end can be
// seen. Pagers end when they have shown the list. Other unlisted URLs end only if
// they breed more slowly than they are read, which facets and calendars do not.
func (ts *Tallies) closing() int {
	g := ts.Site.Graph
	listed, paged, other := ts.urlGrowths()
	pagerPages := float64(paged.unread)
	if paged.unread > 0 || paged.read > 0 && listed.unread > 0 {
		if paged.items <= paged.latest {
			return 0
		}
		pagerPages = max(pagerPages, mostLists*float64(g.Listed())*paged.latest/paged.items-float64(paged.read))
	}
	others := 0.0
	if other.read+other.unread > 0 {
		if other.newURLsPerPage() > mostBreeding && float64(other.unread)+listed.named+paged.named > 0 {
			return 0
		}
		named := float64(other.unread) + float64(listed.unread)*listed.newURLsPerPage() + pagerPages*paged.newURLsPerPage()
		others = named / (1 - min(other.newURLsPerPage(), mostBreeding))
	}
	return int(closingMargin * (float64(len(g.Pages())+listed.unread) + pagerPages + others))
}

// urlGrowths counts the listed URLs, the unlisted pages of pagers, and the other unlisted URLs.
func (ts *Tallies) urlGrowths() (listed, paged, other *urlGrowth) {
	g := ts.Site.Graph
	listed, paged, other = &urlGrowth{}, &urlGrowth{}, &urlGrowth{}
	of := func(v sitegraph.Vertex) *urlGrowth {
		switch {
		case g.IsListed(v):
			return listed
		case ts.Orphans != nil && ts.Orphans.Pagers.Includes(v):
			return paged
		}
		return other
	}
	for v := range sitegraph.Vertex(g.Len()) {
		if g.Page(v) != nil {
			of(v).read++
		} else if !g.TooDeep(v) {
			of(v).unread++
		}
	}
	seen := map[*urlGrowth]int{}
	newest := sitegraph.Vertex(g.Listed() - 1) // vertices are numbered as they are found
	for _, page := range g.Pages() {
		b := of(page.Vertex)
		seen[b]++
		named, items, before := 0.0, 0.0, newest
		for _, to := range page.Targets {
			if newest = max(newest, to); to > before && of(to) == other {
				named++
			} else if b == paged && g.IsListed(to) && g.LinkedShare(to) < menuShare {
				items++
			}
		}
		if 2*seen[b] > b.read {
			b.latest, b.named, b.items = b.latest+1, b.named+named, b.items+items
		}
	}
	return listed, paged, other
}
