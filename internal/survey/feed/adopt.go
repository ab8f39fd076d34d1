package feed

import "github.com/linksonde/linksonde/internal/site/sitegraph"

// A URL that was asked for outside the graph may turn out to be a vertex, as an
// image does that a later page links to. It is still fetched and counted once. Its
// page is added straight after the one that links to it, in a crawl as in a replay.

// adoptFrom looks for such URLs among the vertices from first on.
func (f *Feed) adoptFrom(first sitegraph.Vertex) {
	for v := first; len(f.others) > 0 && int(v) < f.graph.Len(); v++ {
		if e, ok := f.others[f.graph.URL(v)]; ok && e.kind == outside {
			if f.markAsked(v); e.turn != noTurn {
				f.adopted = append(f.adopted, v)
			}
		}
	}
}

// awaitedVertex returns the vertex that a URL has become while it was under way, or None.
func (f *Feed) awaitedVertex(url string) sitegraph.Vertex {
	if v := f.graph.Find(url); v != sitegraph.None && f.graph.Page(v) == nil && f.graph.URL(v) == url {
		return v
	}
	return sitegraph.None
}

func (f *Feed) takeAdopted() (Arrival, error) {
	v := f.adopted[0]
	f.adopted = f.adopted[1:]
	e := f.others[f.graph.URL(v)]
	page, _, err := f.source.Store.Page(e.url)
	if err != nil {
		return Arrival{}, err
	}
	e.vertex = v
	return f.add(e, &page, f.graph.FindLinks(page.Links)), nil
}
