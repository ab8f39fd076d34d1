package sites

import (
	"fmt"
	"math"
	"net/url"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/oracle"
)

// Wiki returns a wiki of n pages with flat, meaningless URLs. The lengths of its
// pages and their popularity both have heavy tails.
func Wiki(n int, seed uint64) *Site {
	b := newBuilder(seed)
	b.list("/")
	for len(b.listed) < n {
		b.list(fmt.Sprintf("/w/%016x", b.random.Uint64()))
	}
	for i, path := range b.listed {
		links := min(int(4/math.Pow(1-b.random.Float64(), 0.7)), n/10)
		if i == 0 {
			links = 40
		}
		for range links {
			to := 1 + int(float64(n-1)*math.Pow(b.random.Float64(), 3))
			b.page(path).link(b.listed[to], name(to))
		}
	}
	return b.finish("wiki", 0.02, 0.01)
}

// IndexedWiki returns a wiki of n pages in which two articles, which look like any
// other, hold the only links to a seventh of the pages. One page in 100 is an orphan.
func IndexedWiki(n int, seed uint64) *Site {
	const linksEach = 12
	b := newBuilder(seed)
	b.list("/")
	for len(b.listed) < n {
		b.list(fmt.Sprintf("/w/%016x", b.random.Uint64()))
	}
	core, indexed := n*85/100, n*99/100
	for i, path := range b.listed {
		for range linksEach {
			to := 1 + b.random.IntN(core-1)
			b.page(path).link(b.listed[to], name(to))
		}
		if i >= core && i < indexed {
			b.page(b.listed[core-1-i%2]).link(path, name(i))
		}
	}
	slices.Sort(b.listed)
	return b.finish("wiki with two indexes", 0, 0)
}

// Islands returns a site of n pages, most in a tree under the home page. A fifth
// lie in islands of 2 to 150 pages that link only to each other. One link from
// the tree leads to a third of the islands.
func Islands(n int, seed uint64) *Site {
	const branching = 25
	b := newBuilder(seed)
	names := oracle.NewShuffle(n, seed)
	nextPage := func() *draft { return b.list("/docs/" + slug(int(names.At(len(b.listed)))) + ".html") }
	b.list("/")
	mainland := n * 4 / 5
	for i := 1; i < mainland; i++ {
		parent := b.listed[(i-1)/branching]
		page := nextPage()
		b.page(parent).link(page.URL, name(i))
		page.nav(parent, "Up")
	}
	for len(b.listed) < n {
		first := len(b.listed)
		size := min(int(2*math.Pow(75, b.random.Float64())), n-first)
		for range size {
			nextPage().Links = nil
		}
		island := b.listed[first:]
		for i, path := range island {
			b.page(path).link(island[(i+1)%size], "Continue")
			b.page(path).link(island[b.random.IntN(size)], "See also")
		}
		if b.random.IntN(3) == 0 {
			b.page(b.listed[b.random.IntN(mainland)]).link(island[0], "Read on")
		}
	}
	return b.finish("islands", 0.002, 0)
}

// FromGraph returns a site with a listed page for each vertex of a graph, and an
// unlisted home page that links to the vertex named start.
func FromGraph(title string, names []string, graph oracle.Memory, start string) *Site {
	pathOf := func(name string) string {
		if plain, err := url.PathUnescape(name); err == nil {
			name = plain
		}
		return "/wiki/" + url.PathEscape(name)
	}
	home := newDraft("/", title)
	home.link(pathOf(start), start)
	pages := map[string]crawl.Page{"/": home.Page}
	listed := make([]string, len(names))
	for v, name := range names {
		listed[v] = pathOf(name)
	}
	for v, name := range names {
		d := newDraft(listed[v], name)
		for _, to := range graph[v].Targets {
			d.link(listed[to], names[to])
		}
		pages[d.URL] = d.Page
	}
	return FromPages(title, "/", listed, pages)
}
