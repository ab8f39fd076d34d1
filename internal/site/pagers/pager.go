package pagers

import (
	"cmp"
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// NoEnd is the [Pager.End] of a pager whose last page has not been seen.
const NoEnd = math.MaxInt32

// A Pager is a list that is spread over numbered pages.
type Pager struct {
	series urlshape.Series
	origin string

	// pages have been read, in the order of their numbers.
	pages []*Page
	// entry is the lowest page that a page outside the pager links to.
	entry link
	// walked holds the numbers that links lead to from outside, directly or
	// not, and ahead those of them that have not been read.
	walked map[int]bool
	ahead  []link

	lowest, divisor int // of the positive numbers seen
	stride          int
	// furthest is the highest number that a lower page links to.
	furthest int
	end      int
	// stops are the pages that lead no further, and unknown is the lowest that could not be read.
	stops   []*Page
	unknown int
}

// A Page is one that has been read.
type Page struct {
	Pager  *Pager
	Number int
	Vertex sitegraph.Vertex

	links   []link
	outcome crawl.Outcome
}

func newPager(series urlshape.Series, origin string) *Pager {
	return &Pager{
		series: series, origin: origin, walked: map[int]bool{},
		entry: link{NoEnd, sitegraph.None}, lowest: NoEnd, stride: 1, end: NoEnd, unknown: NoEnd,
	}
}

// isPlainerThan prefers a list's own pager to those of its sorted and filtered copies.
func (p *Pager) isPlainerThan(other *Pager) bool {
	return len(p.series.Before)+len(p.series.After) < len(other.series.Before)+len(other.series.After)
}

// URL is that of a page, whether or not any link names it.
func (p *Pager) URL(number int) string {
	return p.origin + p.series.Path(number)
}

// Step is what the number gains from one page to the next: more than 1 if it is an offset.
func (p *Pager) Step() int {
	if p.lowest <= 2 || p.divisor == 0 {
		return 1
	}
	return p.divisor
}

// Opening is the number that the page which opens the pager would have.
func (p *Pager) Opening() int { return min(p.entry.number, p.lowest) - p.Step() }

// End is the highest number that a page can have, as far as is known.
func (p *Pager) End() int { return p.end }

// Furthest is the highest number that the pager is known to reach.
func (p *Pager) Furthest() int { return p.furthest }

// Stride is how many pages one link can pass.
func (p *Pager) Stride() int { return p.stride }

// Walked reports whether known links lead to the page of a number from outside the pager.
func (p *Pager) Walked(number int) bool { return p.walked[number] }

// Pages returns the pages read, in order.
func (p *Pager) Pages() []*Page { return p.pages }

// Has reports whether the page of a number has been read.
func (p *Pager) Has(number int) bool {
	_, found := p.find(number)
	return found
}

func (p *Pager) find(number int) (int, bool) {
	return slices.BinarySearchFunc(p.pages, number, func(page *Page, n int) int { return cmp.Compare(page.Number, n) })
}

// Toward returns the unread page, among those that links lead to, that is
// nearest to a number, and how many fetches it takes from there, itself included.
func (p *Pager) Toward(number int) (next sitegraph.Vertex, fetches int) {
	next, nearest := sitegraph.None, 0
	for _, l := range p.ahead {
		if distance := max(l.number-number, number-l.number); l.number > p.Opening() && (next == sitegraph.None || distance < nearest) {
			next, nearest = l.vertex, distance
		}
	}
	hop := p.stride * p.Step()
	return next, 1 + (nearest+hop-1)/hop
}

// Leads reports whether v is an unread page that the pager's links lead to.
func (p *Pager) Leads(v sitegraph.Vertex) bool {
	return slices.ContainsFunc(p.ahead, func(l link) bool { return l.vertex == v })
}

func (p *Pager) see(number int) {
	if number > 0 {
		p.lowest = min(p.lowest, number)
		for a := number; a > 0; {
			p.divisor, a = a, p.divisor%a
		}
	}
}

// enter takes a link from outside the pager.
func (p *Pager) enter(l link) {
	p.see(l.number)
	if l.number < p.entry.number {
		p.entry = l
	}
	p.furthest = max(p.furthest, l.number)
	p.walk([]link{l})
	for len(p.pages) == 0 && p.walked[p.entry.number+p.stride*p.Step()] {
		p.stride++
	}
}

// walk marks links as walked, with those of the read pages that they lead to.
func (p *Pager) walk(links []link) {
	for queue := slices.Clone(links); len(queue) > 0; queue = queue[1:] {
		if l := queue[0]; !p.walked[l.number] {
			p.walked[l.number] = true
			if i, read := p.find(l.number); read {
				queue = append(queue, p.pages[i].links...)
			} else {
				p.ahead = append(p.ahead, l)
			}
		}
	}
}

func (p *Pager) add(page *Page) {
	at, _ := p.find(page.Number)
	p.pages = slices.Insert(p.pages, at, page)
	p.ahead = slices.DeleteFunc(p.ahead, func(l link) bool { return l.number == page.Number })
	p.see(page.Number)
	highest := -1
	for _, l := range page.links {
		p.see(l.number)
		highest = max(highest, l.number)
	}
	if p.walked[page.Number] {
		p.walk(page.links)
	}
	switch {
	case page.outcome == crawl.Unknown:
		p.unknown = min(p.unknown, page.Number)
	case page.outcome == crawl.HTML && highest > page.Number:
		p.furthest = max(p.furthest, highest)
		p.stride = max(p.stride, page.window())
	case page.Number > p.Opening(): // the first page often redirects to the list's own URL
		p.stop(page, highest)
	}
}

// stop takes a page that leads no further. Past their end, many sites repeat
// the last page, whose links then give it away.
func (p *Pager) stop(page *Page, highestLink int) {
	if page.outcome != crawl.Redirect {
		p.stops = append(p.stops, page)
	}
	switch {
	case page.Number < p.furthest:
	case page.outcome != crawl.HTML:
		p.end = min(p.end, page.Number-p.Step())
	case highestLink >= 0:
		p.end = min(p.end, page.Number, max(highestLink+p.Step(), p.furthest))
	default:
		p.end = min(p.end, page.Number)
	}
}

// window is how many of the following pages it links to, with none left out.
func (page *Page) window() int {
	n := 0
	for slices.ContainsFunc(page.links, func(l link) bool { return l.number == page.Number+(n+1)*page.Pager.Step() }) {
		n++
	}
	return n
}

// gap returns a page that leads no further though the pager goes on, or None.
// A window of links passes over a broken page.
func (p *Pager) gap() sitegraph.Vertex {
	for _, page := range p.stops {
		if page.Number < p.furthest && (page.outcome == crawl.HTML || p.stride == 1) {
			return page.Vertex
		}
	}
	return sitegraph.None
}
