package references

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// maxKeptPlaces bounds the memory of a placeIndex, at about 60 MiB.
const maxKeptPlaces = 1 << 19

// A placeIndex keeps the places of pages by what they refer to. A page with many
// faults is then read and searched once, and not once for each.
type placeIndex[K comparable] struct {
	pages map[string]map[K][]Place
	size  int
}

// of returns the places of the page at a URL. keyOf says what an occurrence refers to, if that is of interest.
func (x *placeIndex[K]) of(url string, read Reader, keyOf func(*crawl.Page, crawl.Occurrence) (K, bool)) map[K][]Place {
	places, known := x.pages[url]
	if known {
		return places
	}
	if x.pages == nil || x.size > maxKeptPlaces {
		x.pages, x.size = map[string]map[K][]Place{}, 0
	}
	p := read(url)
	places = map[K][]Place{}
	for _, o := range p.Occurrences() {
		if key, ok := keyOf(p, o); ok {
			places[key] = append(places[key], placeOf(p, o))
			x.size++
		}
	}
	x.pages[url] = places
	x.size++
	return places
}

// forget is for when the faults may have changed.
func (x *placeIndex[K]) forget() { x.pages = nil }

func placeOf(p *crawl.Page, o crawl.Occurrence) Place {
	place := Place{Anchor: strings.Clone(o.Anchor), Region: o.Region, Position: o.Position}
	switch {
	case o.Asset >= 0:
		place.Since = p.Details.Assets[o.Asset].Since
	case p.Outcome == crawl.Redirect, o.Link >= 0 && p.Links[o.Link].Element == crawl.ElementScript:
		place.Since = secondRevision
	}
	return place
}

// Links finds the places of the links that are edges of a graph.
type Links struct {
	Graph *sitegraph.Graph
	Read  Reader
	index placeIndex[sitegraph.Vertex]
	pages int // in the graph, when the index was begun
}

// Places returns each place where a consulted page links to a vertex, in document order.
func (x *Links) Places(page, to sitegraph.Vertex) []Place {
	if pages := len(x.Graph.Pages()); pages != x.pages {
		x.pages = pages
		x.index.forget()
	}
	return x.index.of(x.Graph.URL(page), x.Read, func(p *crawl.Page, o crawl.Occurrence) (sitegraph.Vertex, bool) {
		if o.Link < 0 || !x.Graph.View().Keeps(p, &p.Links[o.Link]) {
			return sitegraph.None, false
		}
		return x.Graph.Find(p.Links[o.Link].URL), true
	})[to]
}
