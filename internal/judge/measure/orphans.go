package measure

import (
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/unread"
)

const (
	// upperError is the share of the error that goes to the upper bound. The
	// lower one hardly depends on its share.
	upperError = 0.9

	noGap = "no pager has a gap: each of its pages links on to the next"
)

// An OrphanTally counts the listed pages that no path leads to, and bounds their number.
//
// The upper bound assumes nothing. A page of the sample with no known path counts
// as an orphan, read or not, so the count is never below the sample's true one,
// however the paths were found.
type OrphanTally struct {
	*PageTally
	// Groups and Pagers are what the pages read show of the unread ones. Plans choose by them too.
	Groups *unread.Groups
	Pagers *pagers.Set
	// AssumesPagers lets the likely interval suppose that no pager has a gap.
	AssumesPagers bool

	lower *lowerBound
	// high is the least upper bound so far, and best the prefix that gives the latest likely one.
	high int
	best Prefix
	// supposed has no known path, but has one if no pager has a gap.
	supposed map[sitegraph.Vertex]bool
	// leansOnPagers is set if the latest likely interval needs that.
	leansOnPagers bool
}

func newOrphanTally(pages *PageTally, _ uint64) *OrphanTally {
	groups := unread.New(pages.graph)
	return &OrphanTally{
		PageTally: pages, Groups: groups, Pagers: pagers.New(pages.graph), AssumesPagers: pages.site.Settings.Assume == "pagers",
		lower: newLowerBound(pages.sample, groups), high: pages.graph.Listed(),
	}
}

// observe sees a page that has come, in its turn in the sample or not.
func (o *OrphanTally) observe(a sitegraph.Arrival, inTurn bool) {
	if g := o.graph; g.Suspects() > 0 && !g.Closed() {
		o.Groups.Observe(a.Vertex, a.Gain)
		o.Pagers.Observe(a.Vertex, a.Page, a.Gain)
		o.lower.observe(a, inTurn)
	}
}

// Supposed reports whether v had a path at the latest checkpoint only if no pager has a gap.
func (o *OrphanTally) Supposed(v sitegraph.Vertex) bool { return o.supposed[v] }

// Bounds is as [Tally] says.
func (o *OrphanTally) Bounds(confidence float64) result.Bounds {
	g, delta := o.graph, 1-confidence
	certain := result.Interval{High: g.Suspects()}
	o.supposed, o.leansOnPagers = nil, false
	if g.Closed() || g.Suspects() == 0 {
		o.lower.hub, o.lower.withheld = 0, ""
		certain.Low = certain.High
		return result.Bounds{Certain: certain, Likely: certain}
	}
	var high int
	high, o.best = o.sampledAtMost(nil, upperError*delta)
	o.high = min(o.high, high, certain.High)
	low := o.lower.update((1 - upperError) * delta)
	bounds := result.Bounds{Certain: certain, Likely: result.Interval{Low: low, High: o.high}.Within(certain)}
	if o.Pagers.Len() == 0 {
		return bounds
	}

	bounds.Supposing = result.Supposing{Pagers: bounds.Likely, That: noGap}
	if gap := o.Pagers.Gap(); gap != sitegraph.None {
		bounds.Supposing.RefutedAt = g.URL(gap)
	}
	if o.supposed = o.Pagers.SupposedReach(); len(o.supposed) > 0 {
		high, best := o.sampledAtMost(o.supposed, upperError*delta)
		bounds.Supposing.Pagers = result.Interval{High: high}.Within(bounds.Likely)
		if o.AssumesPagers && bounds.Supposing.Pagers != bounds.Likely {
			bounds.Likely, o.best, o.leansOnPagers = bounds.Supposing.Pagers, best, true
		}
	}
	return bounds
}

// AtMost bounds the orphans from above, with a chance delta of being wrong, and
// returns what that assumes.
func (o *OrphanTally) AtMost(delta float64) (high int, assumes []string) {
	high, _ = o.sampledAtMost(nil, delta)
	if high = min(high, o.graph.Suspects()); o.leansOnPagers {
		if supposing, _ := o.sampledAtMost(o.supposed, delta); supposing < high {
			return supposing, []string{noGap}
		}
	}
	return high, nil
}

// AtLeast bounds the orphans from below, with a chance delta of being wrong, and
// returns what that assumes. It is zero unless the latest checkpoint gave such a bound.
func (o *OrphanTally) AtLeast(delta float64) (low int, assumes []string) {
	if o.lower.hub == 0 {
		return 0, nil
	}
	low, hub := o.lower.best(delta)
	return low, lowerAssumptions(hub)
}

// Conclude is as [Tally] says.
func (o *OrphanTally) Conclude(confidence float64) result.Measure {
	orphans, _ := o.Faults()
	m := describe(o.rule, o.Bounds(confidence), firstURLs(o.graph, slices.Values(orphans)))
	m.Assumes, m.Withheld = lowerAssumptions(o.lower.hub), o.lower.withheld
	if o.leansOnPagers {
		m.Assumes = append(m.Assumes, noGap)
	}
	if !m.Certain.Exact() {
		suspects := o.Suspects()
		for _, v := range suspects[:min(len(suspects), result.MaxURLs)] {
			m.Suspects = append(m.Suspects, o.graph.URL(v))
		}
	}
	return m
}

// Faults is as [Tally] says.
func (o *OrphanTally) Faults() (orphans []sitegraph.Vertex, _ []rules.Fault) {
	if !o.graph.Closed() {
		return nil, nil
	}
	for v := range sitegraph.Vertex(o.graph.Listed()) {
		if o.lacksPath(v) {
			orphans = append(orphans, v)
		}
	}
	return orphans, nil
}

// Forecast supposes that the search goes on through the sample at its present
// cost, and that a lower bound, if there is one, tightens as the sample grows.
func (o *OrphanTally) Forecast(at Effort, confidence float64) (result.Interval, bool) {
	g := o.graph
	size := min(int(float64(o.best.size)*at.Growth), g.Listed())
	hits := at.hits(o.best.marked, o.best.size, size)
	likely := result.Interval{High: min(o.high, shareBounds(g.Listed(), size, hits, 0, 1-upperError*(1-confidence)).High)}
	if o.lower.hub > 0 {
		// The slack goes as one over the sample's size. Half of that gain is counted on.
		slack := float64(g.Unlinked()-o.lower.low) / ((1 + at.Growth) / 2)
		likely.Low = min(g.Unlinked()-int(math.Ceil(slack)), likely.High)
	}
	return likely, true
}
