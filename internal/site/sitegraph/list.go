package sitegraph

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
)

// A Lister gives a graph its list, all of which must come before any page. It
// works in batches, so the list is whole only after Flush.
type Lister struct {
	graph   *Graph
	urls    []string
	digests []digest
	found   []Vertex
}

// NewLister returns a lister for about so many URLs, or zero if that is not known.
func NewLister(g *Graph, expected int) *Lister {
	room := expected + expected/8
	g.nodes = slices.Grow(g.nodes, room)
	g.urls.reserve(room)
	return &Lister{graph: g}
}

// Add lists a URL if it is in scope and not there yet, and says where it lies.
func (l *Lister) Add(url string) crawl.Placement {
	scope := l.graph.options.Scope
	url = scope.Vertex(url)
	place := scope.Place(url)
	if place == crawl.Inside {
		l.AddVertex(url)
	}
	return place
}

// AddVertex is Add for a URL that is known to be a vertex.
func (l *Lister) AddVertex(url string) {
	l.urls, l.digests = append(l.urls, url), append(l.digests, l.graph.urls.digest(url))
	if len(l.urls) == batchSize {
		l.Flush()
	}
}

// Flush lists the URLs that are waiting.
func (l *Lister) Flush() {
	g := l.graph
	l.found = g.urls.index.findBatch(l.found[:0], l.digests)
	for i, url := range l.urls {
		// The second search is for a repeat within the batch.
		if l.found[i] != None || g.urls.index.find(l.digests[i]) != None {
			continue
		}
		g.listed++
		if v := g.newVertex(url); !g.Allowed(v) {
			g.counted++
			g.suspects++
			g.unlinked++
		}
	}
	l.urls, l.digests = l.urls[:0], l.digests[:0]
}
