// Package shape describes a site's link structure from the pages that a run has read.
// It makes no fetch, and all that it says follows from those pages and the seed.
package shape

import (
	"sync"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// leaders is the length of a ranking of pages.
const leaders = 20

type vertex = sitegraph.Vertex

type site struct {
	*sitegraph.Graph
	// in holds the known in-links.
	in       analysis.Graph
	sample   *measure.Sample
	sections *urlshape.Sections
	// delta is the chance that one likely interval may have of being wrong.
	delta float64
}

// Describe returns the shape of a site. It is nil without a list, as there is then nothing to take shares of.
func Describe(ts *measure.Tallies, confidence float64) *result.Shape {
	g := ts.Site.Graph
	if g.Listed() == 0 || len(g.Home()) == 0 {
		return nil
	}
	s := &site{Graph: g, in: analysis.Reverse(g), sample: ts.Sample, sections: ts.Sections, delta: 1 - confidence}
	// PageRank takes as long as all the rest, and only reads the edges, so it runs beside that.
	var ranks []float64
	var ranking sync.WaitGroup
	if g.Complete() {
		ranking.Go(func() { ranks = analysis.PageRank(g, s.in, g.Listed()) })
	}
	shape := &result.Shape{Within: s.within(), LinkedFrom: s.linkedFrom(), Flows: s.flows()}
	shape.BowTie, shape.Distance = s.connection()
	ranking.Wait()
	shape.Equity = s.equity(ranks)
	return shape
}

func exactly(count int) result.Bounds {
	i := result.Interval{Low: count, High: count}
	return result.Bounds{Certain: i, Likely: i}
}

// count returns the number of listed URLs for which holds is true.
func (s *site) count(holds func(vertex) bool) (n int) {
	for v := range vertex(s.Listed()) {
		if holds(v) {
			n++
		}
	}
	return n
}

// atMost bounds from above how many listed URLs have a trait, given a test that holds for all that may have it.
func (s *site) atMost(mayHave func(vertex) bool, delta float64) result.Bounds {
	certain := result.Interval{High: s.count(mayHave)}
	high, _ := s.sample.BestPrefix(mayHave, delta)
	return result.Bounds{Certain: certain, Likely: result.Interval{High: min(high, certain.High)}}
}

// complement bounds the listed URLs that lack a trait, given bounds on those that have it.
func (s *site) complement(b result.Bounds) result.Bounds {
	flip := func(i result.Interval) result.Interval {
		return result.Interval{Low: s.Listed() - i.High, High: s.Listed() - i.Low}
	}
	return result.Bounds{Certain: flip(b.Certain), Likely: flip(b.Likely)}
}

// within bounds the pages near home from below. A known path is never shorter than the
// shortest, so the sampled pages with a short known path give a valid floor. There is no such
// ceiling, as one unread page could link to everything: that needs all nearer pages read.
func (s *site) within() []result.Within {
	const mostClicks = 10
	depths := s.Depths()
	var atDepth [mostClicks + 1]int
	for _, depth := range depths.Depth[:s.Listed()] {
		if depth >= 0 && depth <= mostClicks {
			atDepth[depth]++
		}
	}
	var within []result.Within
	known := atDepth[0]
	for clicks := int32(1); clicks <= mostClicks; clicks++ {
		known += atDepth[clicks]
		bounds := exactly(known)
		if clicks > depths.Settled && known < s.Listed() {
			farther := func(v vertex) bool { return !depths.Reaches(v) || depths.Depth[v] > clicks }
			high, _ := s.sample.BestPrefix(farther, s.delta)
			floor := max(known, s.Listed()-high)
			bounds = result.Bounds{Certain: result.Interval{Low: known, High: s.Listed()}, Likely: result.Interval{Low: floor, High: s.Listed()}}
		}
		within = append(within, result.Within{Clicks: int(clicks), Bounds: bounds})
	}
	return within
}
