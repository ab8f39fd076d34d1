package sitegraph

import "math"

// LinkedShare is about the share of the pages read that link to v. It tells a
// menu's pages from the others.
func (g *Graph) LinkedShare(v Vertex) float64 {
	// In-links are counted only up to 255, and a few pages show little.
	const mostPages, smoothing = 2 * math.MaxUint8, 10
	return float64(g.InLinks(v)) / float64(min(len(g.pages), mostPages)+smoothing)
}
