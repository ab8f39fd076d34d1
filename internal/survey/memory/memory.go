// Package memory holds the links that earlier runs saw. They only suggest which
// pages to fetch: a path counts once today's fetches have shown each of its links.
package memory

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A node is a remembered URL. A listed one has the number of its vertex, and the others follow.
type node = analysis.Vertex

// leastHeld is how many listed pages a page must be the way to, for the rest of its list to be worth reading.
const leastHeld = 5

// Links are the remembered links of a site.
type Links struct {
	graph    *sitegraph.Graph
	unlisted []string
	nodes    map[string]node // of the unlisted
	targets  map[node][]node // of the pages that were read
	// read holds those pages, the most recently read first.
	read   []node
	parent []node
	// Frontier holds the later pages of lists that no run has read, list by list.
	Frontier []Unread
}

// An Unread is a page that no run has read.
type Unread struct {
	URL string
	// Promise is the number of listed pages that the page before it led to.
	Promise int
}

// New returns an empty memory for a graph that has today's list.
func New(g *sitegraph.Graph) *Links {
	return &Links{graph: g, nodes: map[string]node{}, targets: map[node][]node{}}
}

// Has reports whether a page is remembered.
func (m *Links) Has(url string) bool {
	_, ok := m.targets[m.find(url)]
	return ok
}

// Add remembers a page. Later runs must be added before earlier ones.
func (m *Links) Add(p *crawl.Page) {
	from := m.intern(p.URL)
	if _, isKnown := m.targets[from]; isKnown || from == analysis.None || p.Outcome == crawl.Unknown {
		return
	}
	var targets []node
	if sitegraph.IsMoved(p) {
		targets = append(targets, m.intern(p.Location))
	}
	for i := range p.Links {
		if m.graph.View().Keeps(p, &p.Links[i]) {
			targets = append(targets, m.intern(p.Links[i].URL))
		}
	}
	m.targets[from] = slices.DeleteFunc(targets, func(to node) bool { return to == analysis.None })
	m.read = append(m.read, from)
}

func (m *Links) find(url string) node {
	if n, ok := m.nodes[url]; ok {
		return n
	}
	if v := m.graph.Find(url); v != sitegraph.None && m.graph.IsListed(v) {
		return v
	}
	if n, ok := m.nodes[m.graph.Spell(url)]; ok {
		return n
	}
	return analysis.None
}

func (m *Links) intern(url string) node {
	n := m.find(url)
	if n == analysis.None && m.graph.InScope(url) {
		url, n = strings.Clone(m.graph.Spell(url)), node(m.Len())
		m.nodes[url], m.unlisted = n, append(m.unlisted, url)
	}
	return n
}

func (m *Links) url(n node) string {
	if m.graph.IsListed(n) {
		return m.graph.URL(n)
	}
	return m.unlisted[int(n)-m.graph.Listed()]
}

// Len and Targets make the memory an [analysis.Graph].
func (m *Links) Len() int { return m.graph.Listed() + len(m.unlisted) }

// Targets returns the remembered links of a node.
func (m *Links) Targets(n analysis.Vertex) []analysis.Vertex { return m.targets[n] }

// Finish works out the paths, once all pages have been added.
func (m *Links) Finish() {
	var roots []node
	for _, url := range m.graph.Start() {
		if n := m.find(url); n != analysis.None {
			roots = append(roots, n)
		}
	}
	m.parent = analysis.ShortestPaths(m, roots...).Parent
	m.followItems()
	m.findFrontier()
}

// listOf names the list that a URL is a page of, and gives the page's number.
func listOf(url string) (list string, number int) {
	if first, isLater := urlshape.FirstPage(url); isLater {
		return strings.TrimSuffix(first, "/"), urlshape.Number(url).Number
	}
	if n := urlshape.Number(url); n.Named {
		return n.Series.Before + n.Series.After, n.Number
	}
	return strings.TrimSuffix(url, "/"), 0
}

// followItems gives an item that was seen on several pages of one list the page where it was seen last.
func (m *Links) followItems() {
	lists, age := map[node]string{}, map[node]int{}
	for i, page := range m.read {
		lists[page], _ = listOf(m.url(page))
		age[page] = i
	}
	for _, page := range m.read {
		for _, item := range m.targets[page] {
			held := m.parent[item]
			isNewer := held != analysis.None && age[page] < age[held] && lists[page] == lists[held] && m.parent[page] != analysis.None
			if !isNewer || !m.graph.IsListed(item) {
				continue
			}
			if list, _ := listOf(m.url(item)); list != lists[page] && !m.leadsThrough(page, item) {
				m.parent[item] = page
			}
		}
	}
}

// leadsThrough reports whether the path to n passes another node.
func (m *Links) leadsThrough(n, other node) bool {
	for ; n != analysis.None; n = m.parent[n] {
		if n == other {
			return true
		}
	}
	return false
}

func (m *Links) findFrontier() {
	held := map[node]int{}
	for _, parent := range m.parent[:m.graph.Listed()] {
		if parent != analysis.None {
			held[parent]++
		}
	}
	for _, page := range m.read {
		for _, to := range m.targets[page] {
			_, isRead := m.targets[to]
			if !isRead && m.parent[to] == page && held[page] >= leastHeld && urlshape.Number(m.url(to)).Named {
				m.Frontier = append(m.Frontier, Unread{m.url(to), held[page]})
			}
		}
	}
	slices.SortFunc(m.Frontier, func(a, b Unread) int {
		listA, numberA := listOf(a.URL)
		listB, numberB := listOf(b.URL)
		return cmp.Or(strings.Compare(listA, listB), cmp.Compare(numberA, numberB), strings.Compare(a.URL, b.URL))
	})
	m.Frontier = slices.Compact(m.Frontier)
}

// Holder returns the URL of the page that linked to a listed vertex, on the remembered path to it.
func (m *Links) Holder(v sitegraph.Vertex) (url string, ok bool) {
	if !m.graph.IsListed(v) || m.parent[v] == analysis.None {
		return "", false
	}
	return m.url(m.parent[v]), true
}

// Way returns the last page on the remembered path to a URL that today's links lead to, or
// None, and the number of links from there. If that page has been read today, the path is broken.
func (m *Links) Way(url string) (way sitegraph.Vertex, links int) {
	n := m.find(url)
	for n != analysis.None && m.parent[n] != analysis.None {
		n, links = m.parent[n], links+1
		if v := m.graph.Find(m.url(n)); v != sitegraph.None && m.graph.Reached(v) {
			return v, links
		}
	}
	return sitegraph.None, 0
}
