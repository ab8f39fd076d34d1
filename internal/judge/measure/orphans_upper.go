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

// A Prefix is the start of the sample's order, with the number of its pages that are marked.
type Prefix struct{ size, marked int }

// BestPrefix bounds from above how many listed URLs have some trait, with a chance delta
// of being wrong. marked must hold for every URL that has it, and may hold for others.
// The bounds of all prefixes hold at once, so it takes the best. A prefix may run past
// the pages that were read, as a path to a page can be known without reading it.
func (s *Sample) BestPrefix(marked func(sitegraph.Vertex) bool, delta float64) (high int, best Prefix) {
	g := s.graph
	ranks := min(g.Listed(), maxRanksPerPage*len(g.Pages()), len(g.Pages())+maxRanksAhead)
	least, untried := math.Inf(1), 0
	consider := func(p Prefix) {
		share := RoughBound(float64(p.marked), float64(p.size), float64(g.Listed()))
		if p.size > 0 && share < least {
			least, best = share, p
		}
	}
	var p Prefix
	for ; p.size < ranks && untried < maxUntried; p.size++ {
		if v := s.At(p.size); marked(v) {
			consider(p)
			if p.marked++; g.Page(v) == nil {
				untried++
			}
		}
	}
	consider(p)
	return shareBounds(g.Listed(), best.size, best.marked, 0, 1-delta).High, best
}

// sampledAtMost bounds the orphans from above. Pages in supposed are taken to have a path.
func (o *OrphanTally) sampledAtMost(supposed map[sitegraph.Vertex]bool, delta float64) (high int, best Prefix) {
	return o.sample.BestPrefix(func(v sitegraph.Vertex) bool { return o.lacksPath(v) && !supposed[v] }, delta)
}

// RoughBound is about the upper end of [testers.ShareBounds] at 95%, as a share of n.
// It is for choosing, and no answer rests on it.
func RoughBound(hits, size, n float64) float64 {
	const deviations, offset = 2.7, 5.5 // fitted, for samples of 50 to 2,000
	left := max(0, 1-size/n)
	return min(1, (hits+deviations*math.Sqrt(hits*(1-hits/size)*left)+offset*left)/size)
}
