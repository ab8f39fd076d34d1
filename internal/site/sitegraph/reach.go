package sitegraph

import "math"

// WithoutPath returns up to so many counted URLs that no known path leads to.
// Those of chosen come first, and the others follow in the list's order.
func (g *Graph) WithoutPath(chosen []Vertex, most int) []Vertex {
	most = min(most, g.Suspects())
	pathless := append([]Vertex{}, chosen[:min(len(chosen), most)]...)
	taken := make(map[Vertex]bool, len(pathless))
	for _, v := range pathless {
		taken[v] = true
	}
	for v := Vertex(0); len(pathless) < most; v++ {
		if g.Counts(v) && !g.Reached(v) && !taken[v] {
			pathless = append(pathless, v)
		}
	}
	return pathless
}

// LinkedShare is about the share of the pages read that link to v. It tells a
// menu's pages from the others.
func (g *Graph) LinkedShare(v Vertex) float64 {
	// In-links are counted only up to 255, and a few pages show little.
	const mostPages, smoothing = 2 * math.MaxUint8, 10
	return float64(g.InLinks(v)) / float64(min(len(g.pages), mostPages)+smoothing)
}
