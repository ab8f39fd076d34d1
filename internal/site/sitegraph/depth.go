package sitegraph

import "github.com/linksonde/linksonde/internal/site/analysis"

// Depths are the lengths of the shortest known paths from home. A page that was
// not read may hold a shorter way, so a depth is an upper bound on the true one.
type Depths struct {
	analysis.Paths
	// Settled is the depth up to which that cannot happen: every page nearer home has
	// been read. A URL with no known path of that length or less truly has none.
	Settled int32
	pages   int // read when they were worked out
}

// Depths searches the graph, unless no page has been added since the last call.
func (g *Graph) Depths() *Depths {
	if g.depths != nil && g.depths.pages == len(g.pages) && len(g.depths.Depth) == g.Len() {
		return g.depths
	}
	d := &Depths{Paths: analysis.ShortestPaths(g, g.home...), pages: len(g.pages), Settled: int32(g.Len())}
	for _, v := range d.Order {
		if !g.Known(v) {
			d.Settled = d.Depth[v]
			break
		}
	}
	if !g.homeSure {
		d.Settled = -1
	}
	g.depths = d
	return d
}
