package measure

import (
	"fmt"
	"math"
	"slices"

	"github.com/linksonde/linksonde/internal/feed"
	"github.com/linksonde/linksonde/internal/plan/hubs"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/sitegraph"
)

const (
	// leastHub is the smallest limit that is assumed on what one unread page links to.
	leastHub = 50
	// OrphanSlack, over the size of the sample, is about the share of the list
	// that the lower bound gives away.
	OrphanSlack = 6 * leastHub
	// firstGridStart is where the windows that start at fixed sample sizes begin.
	firstGridStart = 64
	// yieldMemory averages over about 50 pages, and below quietYield the hubs seem to have run out.
	yieldMemory = 0.98
	quietYield  = 0.5
	// maxSuspects is how many suspects a result names. A report lists all.
	maxSuspects = 100
)

// bets are the rates λ of the supermartingales, with their shares of the error.
var bets = [...]struct{ rate, weight float64 }{{4, 0.6}, {1, 0.25}, {0.25, 0.15}}

// An OrphanTally counts the listed pages that no path leads to, and bounds their
// number from below.
//
// A suspect that no page links to is an orphan. Let H be the number of suspects
// that no consulted page links to, but some unread listed page does. The next
// page of the sample is one of N, so it gives first links to at least H/N
// suspects on average, and H only ever falls. If no unread page gives more than
// M, then over any window of the sample that gave S first links in all,
//
//	exp((1-e^-λ)·H·Σ(1/N)/M - λ·S/M)
//
// is at most a supermartingale, and Ville's inequality bounds H at all times at
// once. Early pages give many first links, so windows start at several moments,
// which share the error. The bound is the unlinked suspects, less H.
type OrphanTally struct {
	*PageTally
	// groups only watches: what it knows of the unread pages must not depend on a plan.
	groups *hubs.Seeker
	// yield is a running mean of the suspects that a page has cleared or linked to.
	yield float64

	// firstLinks holds what pages gave that the sample drew, and has yet to pass.
	firstLinks map[sitegraph.Vertex]int
	draws      int
	windows    []sampleWindow
	gridAt     int // the draw at which the next fixed window starts
	lulls      int // windows started because seeking had gone quiet
	lullAt     int
	busy       bool
	// blind is set by an unknown page that may be a hub.
	blind bool

	hub      int
	withheld string
}

type sampleWindow struct {
	weight   float64 // its share of the error
	exposure float64 // Σ(1/N)
	links    int
	largest  int
}

func newOrphanTally(pages *PageTally, seed uint64) *OrphanTally {
	never := func(sitegraph.Vertex) bool { return false }
	return &OrphanTally{
		PageTally: pages, groups: hubs.New(pages.graph, seed, never),
		firstLinks: map[sitegraph.Vertex]int{}, busy: true,
	}
}

// observe sees a page that has come, in its turn in the sample or not.
func (o *OrphanTally) observe(a feed.Arrival, inTurn bool) {
	g, v := o.graph, a.Vertex
	if g.Suspects() > 0 && !g.Closed() && (g.Turn(v) < hubs.WellKnownAfter || o.groups.Needs(v, a.Gain)) {
		o.groups.Observe(v, a.Gain)
	}
	o.yield = yieldMemory*o.yield + (1-yieldMemory)*float64(max(a.Gain.Cleared, a.Gain.Linked))
	if !inTurn {
		o.blind = o.blind || !g.Known(v)
	} else if a.Gain.Linked > 0 {
		o.firstLinks[v] = a.Gain.Linked
	}
	for o.draws < o.sample.size {
		o.draw(o.sample.At(o.draws))
	}
}

// draw adds the next page of the sample to the windows. One that another plan
// had already fetched gives nothing: its links were known.
func (o *OrphanTally) draw(v sitegraph.Vertex) {
	if o.draws == o.gridAt {
		starts := 1 + max(1, math.Log2(float64(o.graph.Listed())/firstGridStart)+1)
		o.windows = append(o.windows, sampleWindow{weight: 0.5 / starts})
		o.gridAt = max(firstGridStart, 2*o.gridAt)
	}
	links := o.firstLinks[v]
	delete(o.firstLinks, v)
	for i := range o.windows {
		w := &o.windows[i]
		w.exposure += 1 / float64(o.graph.Listed()-o.draws)
		w.links += links
		w.largest = max(w.largest, links)
	}
	o.draws++
}

// watchYield starts a window when the hubs seem to have run out.
func (o *OrphanTally) watchYield() {
	wasBusy := o.busy
	o.busy = o.yield >= quietYield
	if wasBusy && !o.busy && o.draws >= o.lullAt+firstGridStart {
		o.lulls++
		o.lullAt = o.draws + o.draws/8
		o.windows = append(o.windows, sampleWindow{weight: 0.5 / float64(o.lulls*(o.lulls+1))})
	}
}

// HasLowerBound reports whether the latest bounds rest on a lower bound from the sample.
func (o *OrphanTally) HasLowerBound() bool { return o.hub > 0 }

// Bounds is as [Tally] says.
func (o *OrphanTally) Bounds(confidence float64) result.Bounds {
	g := o.graph
	o.hub, o.withheld = 0, ""
	certain := result.Interval{High: g.Suspects()}
	if g.Closed() || g.Suspects() == 0 {
		o.busy = false
		certain.Low = certain.High
		return result.Bounds{Certain: certain, Likely: certain}
	}
	o.watchYield()
	likely := certain
	switch {
	case o.blind:
		o.withheld = "pages that could not be read may link to these"
	case o.groups.MayHideLinks():
		o.withheld = "unlisted pages, such as pagination, may still link to these"
	default:
		if likely.Low, o.hub = o.LowerBound(1 - confidence); likely.Low == 0 {
			o.withheld = "the sample is too small to rule out links from unfetched pages"
		}
	}
	return result.Bounds{Certain: certain, Likely: likely}
}

// Conclude is as [Tally] says.
func (o *OrphanTally) Conclude(confidence float64) result.Measure {
	m := describe(o, o.Bounds(confidence))
	m.Assumes, m.Withheld = OrphanAssumptions(o.hub), o.withheld
	if !m.Certain.Exact() {
		for _, v := range o.Suspects(maxSuspects) {
			m.Suspects = append(m.Suspects, o.graph.URL(v))
		}
		slices.Sort(m.Suspects)
	}
	return m
}

// Suspects returns the first few counted URLs that no known path leads to.
func (o *OrphanTally) Suspects(most int) []sitegraph.Vertex {
	var suspects []sitegraph.Vertex
	for v := sitegraph.Vertex(0); len(suspects) < min(most, o.graph.Suspects()); v++ {
		if o.graph.Counts(v) && !o.graph.Reached(v) {
			suspects = append(suspects, v)
		}
	}
	return suspects
}

// Faults is as [Tally] says.
func (o *OrphanTally) Faults() []rules.Fault {
	if !o.graph.Closed() {
		return nil
	}
	return o.faultsOf(o.Suspects(math.MaxInt))
}

// Forecast supposes that pages go on yielding half of what they do now, and that
// once the hubs have run out the sample finds no further links.
func (o *OrphanTally) Forecast(at Effort, _ float64) (result.Interval, bool) {
	g := o.graph
	if o.busy {
		return result.Interval{High: int(max(0, float64(g.Suspects())-o.yield/2*float64(at.More)))}, true
	}
	hidden := OrphanSlack * g.Listed() / max(at.Sampled, 1)
	return result.Interval{Low: max(0, g.Unlinked()-hidden), High: g.Suspects()}, true
}

// LowerBound returns the best bound of any window, and the M that it assumed.
func (o *OrphanTally) LowerBound(delta float64) (low, hub int) {
	largestHub := max(leastHub, o.groups.LargestHub())
	for _, w := range o.windows {
		if w.exposure == 0 {
			continue
		}
		m := max(largestHub, w.largest)
		for _, bet := range bets {
			evidence := -math.Log(delta * w.weight * bet.weight)
			hidden := (float64(m)*evidence + bet.rate*float64(w.links)) / (-math.Expm1(-bet.rate) * w.exposure)
			// An unknown page is taken to link to as many as the assumption allows.
			if bound := float64(o.graph.Unlinked()-m*o.graph.Unknown()) - hidden; bound >= float64(low+1) {
				low, hub = int(bound), m
			}
		}
	}
	return low, hub
}

// OrphanAssumptions is what a lower bound takes on trust, given its M. Zero means no bound.
func OrphanAssumptions(hub int) []string {
	if hub == 0 {
		return []string{}
	}
	return []string{
		fmt.Sprintf("no unfetched page links to more than %d of these pages", hub),
		"unfetched unlisted pages link to none of these pages",
	}
}
