package hubs

import (
	"math"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// LinkedShare is about the share of the pages read that link to v. It tells a
// menu's pages from the others.
func LinkedShare(g *sitegraph.Graph, v sitegraph.Vertex) float64 {
	// In-links are counted only so far, and a few pages show little.
	const mostPages, smoothing = 2 * math.MaxUint8, 10
	return float64(g.InLinks(v)) / float64(min(len(g.Pages()), mostPages)+smoothing)
}
