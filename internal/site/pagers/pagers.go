// Package pagers recognises pagination in the pages that a crawl has read: runs
// of URLs that differ in one number. All that it says is a function of those
// pages in their order, whoever chose them.
package pagers

import (
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A Set holds the pagers of one site.
type Set struct {
	graph    *sitegraph.Graph
	bySeries map[urlshape.Series]*Pager
	// pages are the pagers' pages that have been read, and opens the pager that
	// each other page links into, as a category does.
	pages map[sitegraph.Vertex]*Page
	opens map[sitegraph.Vertex]*Pager
	// detached are read pages that no known path led to when they were read.
	detached []*Page
	gap      sitegraph.Vertex
}

// New returns a set that has seen no page.
func New(g *sitegraph.Graph) *Set {
	return &Set{
		graph: g, bySeries: map[urlshape.Series]*Pager{}, gap: sitegraph.None,
		pages: map[sitegraph.Vertex]*Page{}, opens: map[sitegraph.Vertex]*Pager{},
	}
}

// A link leads to a page of a pager.
type link struct {
	number int
	vertex sitegraph.Vertex
}

// Observe takes in a page that has just been added to the graph.
func (s *Set) Observe(v sitegraph.Vertex, page *crawl.Page, gain *sitegraph.Gain) {
	g := s.graph
	own := urlshape.Number(g.Path(v))
	var within []link
	for i, to := range g.Targets(v) {
		pager, n := s.pagerOf(v, to, gain.Links[i])
		switch {
		case pager == nil:
		case own.Found && pager.series == own.Series:
			within = append(within, link{n, to})
		case page.Outcome == crawl.HTML:
			pager.enter(link{n, to})
			if first := s.opens[v]; n == pager.entry.number && (first == nil || pager.isPlainerThan(first)) {
				s.opens[v] = pager
			}
		}
	}
	pager := s.bySeries[own.Series]
	if !own.Found || pager == nil {
		return
	}
	read := &Page{Pager: pager, Number: own.Number, Vertex: v, links: within, outcome: page.Outcome}
	s.pages[v] = read
	pager.add(read)
	if !g.Reached(v) {
		s.detached = append(s.detached, read)
	}
	if s.gap == sitegraph.None {
		s.gap = pager.gap()
	}
}

// pagerOf returns the pager that a link leads into, if any, and the page's number.
// A number alone may be an article's, so it takes two signs to make a pager: a
// URL that the list leaves out, a word for pages in it, or a link that pages on.
func (s *Set) pagerOf(from, to sitegraph.Vertex, mention sitegraph.Mention) (*Pager, int) {
	g := s.graph
	pagesOn := mention.Anchor != "" && urlshape.IsDigit(mention.Anchor[0]) || slices.Contains(g.NextTargets(from), to)
	if g.IsListed(to) && !pagesOn && !strings.Contains(mention.Path, "pag") {
		return nil, 0
	}
	page := urlshape.Number(mention.Path)
	if !page.Found {
		return nil, 0
	}
	pager := s.bySeries[page.Series]
	if pager == nil {
		pagesOn = mention.Anchor == strconv.Itoa(page.Number) || slices.Contains(g.NextTargets(from), to)
		if unlisted := !g.IsListed(to); page.Named && (unlisted || pagesOn) || unlisted && pagesOn {
			pager = newPager(page.Series, strings.TrimSuffix(g.URL(to), mention.Path))
			s.bySeries[page.Series] = pager
		}
	}
	return pager, page.Number
}

// Len is the number of pagers.
func (s *Set) Len() int { return len(s.bySeries) }

// Includes reports whether v, read or not, has the URL of some pager's page.
func (s *Set) Includes(v sitegraph.Vertex) bool {
	page := urlshape.Number(s.graph.Path(v))
	return page.Found && s.bySeries[page.Series] != nil
}

// Page returns v as a page of a pager, if it has been read and is one.
func (s *Set) Page(v sitegraph.Vertex) *Page { return s.pages[v] }

// Of returns the pager that v belongs to or opens, or nil.
func (s *Set) Of(v sitegraph.Vertex) *Pager {
	if page := s.pages[v]; page != nil {
		return page.Pager
	}
	return s.opens[v]
}

// Gap returns a page at which some pager is seen to break off before its end, or None.
func (s *Set) Gap() sitegraph.Vertex { return s.gap }

// MayJump reports whether a later page of p would count as [Set.Supposed].
func (s *Set) MayJump(p *Pager) bool {
	return s.gap == sitegraph.None && p.entry.vertex != sitegraph.None && s.graph.Reached(p.entry.vertex)
}

// Supposed reports whether a page is reachable if no pager has a gap. One gap
// that has been seen refutes that for the whole site.
func (s *Set) Supposed(page *Page) bool {
	p := page.Pager
	return s.MayJump(p) && page.outcome == crawl.HTML && page.Number > p.entry.number && page.Number <= p.furthest && page.Number < p.unknown
}

// SupposedReach returns the vertices that no known path leads to, but that are
// reachable if no pager has a gap.
func (s *Set) SupposedReach() map[sitegraph.Vertex]bool {
	g := s.graph
	s.detached = slices.DeleteFunc(s.detached, func(page *Page) bool { return g.Reached(page.Vertex) })
	reach := map[sitegraph.Vertex]bool{}
	var queue []sitegraph.Vertex
	for _, page := range s.detached {
		if s.Supposed(page) {
			reach[page.Vertex] = true
			queue = append(queue, page.Vertex)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, to := range g.Targets(queue[0]) {
			if !g.Reached(to) && !reach[to] {
				reach[to] = true
				queue = append(queue, to)
			}
		}
	}
	return reach
}
