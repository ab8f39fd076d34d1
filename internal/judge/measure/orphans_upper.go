package measure

import (
	"math"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// A prefix of the sample is of no use once it holds this many unread pages without
	// a path, or is this many times as long as the crawl.
	maxUntried, maxRanksPerPage = 64, 16
	// maxRanksAhead keeps a checkpoint cheap in a long crawl.
	maxRanksAhead = 20_000
)

// A prefix is the start of the sample's order, with the number of its pages that have no path.
type prefix struct{ size, unresolved int }

// sampledAtMost bounds the orphans by the best prefix of the sample's order. The
// bounds of all prefixes hold at once. Pages in supposed are taken to have a path.
func (o *OrphanTally) sampledAtMost(supposed map[sitegraph.Vertex]bool, delta float64) (high int, best prefix) {
	g := o.graph
	ranks := min(g.Listed(), maxRanksPerPage*len(g.Pages()), len(g.Pages())+maxRanksAhead)
	least, untried := math.Inf(1), 0
	consider := func(p prefix) {
		if share := RoughBound(float64(p.unresolved), float64(p.size), float64(g.Listed())); p.size > 0 && share < least {
			least, best = share, p
		}
	}
	var p prefix
	for ; p.size < ranks && untried < maxUntried; p.size++ {
		if v := o.sample.At(p.size); g.Counts(v) && !g.Reached(v) && !supposed[v] {
			consider(p)
			if p.unresolved++; g.Page(v) == nil {
				untried++
			}
		}
	}
	consider(p)
	return shareBounds(g.Listed(), best.size, best.unresolved, 0, 1-delta).High, best
}

// RoughBound is about the upper end of [testers.ShareBounds] at 95%, as a share of n.
// It is for choosing, and no answer rests on it.
func RoughBound(hits, size, n float64) float64 {
	const deviations, offset = 2.7, 5.5 // fitted, for samples of 50 to 2,000
	left := max(0, 1-size/n)
	return min(1, (hits+deviations*math.Sqrt(hits*(1-hits/size)*left)+offset*left)/size)
}
