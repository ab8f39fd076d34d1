package measure

import (
	"fmt"
	"math"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/unread"
)

const (
	// leastHub is the smallest limit that is assumed on what one unread page links to.
	leastHub = 50
	// OrphanSlack divided by the size of the sample is about the share of the list
	// that the lower bound gives away.
	OrphanSlack = 8 * leastHub
	// firstGridStart is where the windows that start at fixed sample sizes begin.
	firstGridStart = 64
	// yieldMemory averages over about 50 pages, and below quietYield the hubs seem to have run out.
	yieldMemory = 0.98
	quietYield  = 0.5
)

// bets are the rates λ of the supermartingales, with their shares of the error.
var bets = [...]struct{ rate, weight float64 }{{4, 0.6}, {1, 0.25}, {0.25, 0.15}}

// A lowerBound bounds the number of orphans from below.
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
//
// No sample can show that M holds, as two pages in a million may break it. So the
// bound is given only where the crawl has tested it: see dependsOnUnread.
type lowerBound struct {
	graph  *sitegraph.Graph
	sample *Sample
	groups *unread.Groups
	// yield is a running mean of the suspects that a page has cleared or linked to.
	yield float64

	// firstLinks holds what pages gave that the sample drew, and has yet to pass.
	firstLinks map[sitegraph.Vertex]int
	// linkedAt holds, for each listed page, one more than the turn of the first page that linked to it.
	linkedAt []int32
	draws    int
	windows  []sampleWindow
	gridAt   int // the draw at which the next fixed window starts
	lulls    int // windows started because seeking had gone quiet
	lullAt   int
	busy     bool
	// blind is set by an unknown page that may be a hub.
	blind bool

	// low is the latest bound, and hub its M, or zero if it was withheld.
	low, hub int
	withheld string
}

type sampleWindow struct {
	weight   float64 // its share of the error
	exposure float64 // Σ(1/N)
	links    int
	largest  int
}

// FreeRanks is the prefix of the sample that no window covers. A plan may read the
// neighbours of those pages first, which would hide the first links that they give.
func FreeRanks(listed int) int { return min(listed/8, 1024) }

func newLowerBound(sample *Sample, groups *unread.Groups) *lowerBound {
	free := FreeRanks(sample.graph.Listed())
	return &lowerBound{
		graph: sample.graph, sample: sample, groups: groups,
		firstLinks: map[sitegraph.Vertex]int{}, linkedAt: make([]int32, sample.graph.Listed()), busy: true, gridAt: free, lullAt: free,
	}
}

func (o *lowerBound) observe(a sitegraph.Arrival, inTurn bool) {
	g, v := o.graph, a.Vertex
	o.yield = yieldMemory*o.yield + (1-yieldMemory)*float64(max(a.Gain.Cleared, a.Gain.Linked))
	// The search for paths reads suspects before their turn, so what any suspect gives is kept for then.
	if drawn := inTurn || g.IsListed(v) && !g.Reached(v); !drawn {
		o.blind = o.blind || !g.Known(v)
	} else if links := a.Gain.Linked + o.forestalled(a); links > 0 {
		o.firstLinks[v] = links
	}
	o.noteFirstLinks(a)
	for o.draws < o.sample.size {
		o.draw(o.sample.At(o.draws))
	}
}

// forestalled counts the first links that a page would have given, had other pages not come
// while it was under way. Without them, a site whose hubs are slow would seem to hide fewer links than it does.
func (o *lowerBound) forestalled(a sitegraph.Arrival) (links int) {
	turn := int32(o.graph.Turn(a.Vertex))
	for _, to := range o.graph.Targets(a.Vertex) {
		if a.Lag > 0 && o.graph.Counts(to) && o.linkedAt[to] > 0 && o.linkedAt[to] > turn-int32(a.Lag) {
			links++
		}
	}
	return links
}

func (o *lowerBound) noteFirstLinks(a sitegraph.Arrival) {
	for _, to := range o.graph.Targets(a.Vertex) {
		if o.graph.IsListed(to) && o.linkedAt[to] == 0 {
			o.linkedAt[to] = int32(o.graph.Turn(a.Vertex)) + 1
		}
	}
}

// draw adds the next page of the sample to the windows. One that another plan
// had already fetched gives nothing: its links were known.
func (o *lowerBound) draw(v sitegraph.Vertex) {
	if o.draws == o.gridAt {
		starts := 2 + max(0, math.Log2(float64(o.graph.Listed())/float64(max(firstGridStart, FreeRanks(o.graph.Listed())))))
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
func (o *lowerBound) watchYield() {
	wasBusy := o.busy
	o.busy = o.yield >= quietYield
	if wasBusy && !o.busy && o.draws >= o.lullAt+firstGridStart {
		o.lulls++
		o.lullAt = o.draws + o.draws/8
		o.windows = append(o.windows, sampleWindow{weight: 0.5 / float64(o.lulls*(o.lulls+1))})
	}
}

// update returns the bound at a checkpoint, which is zero if it is withheld.
func (o *lowerBound) update(delta float64) int {
	o.watchYield()
	o.low, o.hub = 0, 0
	switch {
	case o.blind:
		o.withheld = "pages that could not be read may link to these"
		return 0
	case o.groups.MayHideLinks():
		o.withheld = "unlisted pages, such as pagination, may still link to these"
		return 0
	}
	switch low, hub := o.best(delta); {
	case low == 0:
		o.withheld = "the sample is too small to rule out links from unfetched pages"
	case o.dependsOnUnread() > hub:
		o.withheld = "other pages get their only links from pages like those still unfetched, and so may these"
	default:
		o.low, o.hub, o.withheld = low, hub, ""
	}
	return o.low
}

// dependsOnUnread is the number of reached pages with no link from a kind of page
// that has been read in full. Where lists carry the links and all have been read,
// it is near zero: the unread kinds were needed for nothing. In a wiki it is not.
func (o *lowerBound) dependsOnUnread() int {
	g := o.graph
	isFinished := o.groups.Finished()
	covered, count := make([]uint64, g.Listed()/64+1), g.Counted()-g.Suspects()
	for _, page := range g.Pages() {
		if !g.Reached(page.Vertex) || !g.IsHome(page.Vertex) && !isFinished(page.Vertex) {
			continue
		}
		for _, to := range page.Targets {
			if bit := uint64(1) << (to % 64); g.IsListed(to) && covered[to/64]&bit == 0 && g.Counts(to) {
				covered[to/64] |= bit
				count--
			}
		}
	}
	return count
}

// best returns the best bound of any window, and the M that it assumed.
func (o *lowerBound) best(delta float64) (low, hub int) {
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

// lowerAssumptions is what a lower bound takes on trust, given its M. Zero means no bound.
func lowerAssumptions(hub int) []string {
	if hub == 0 {
		return []string{}
	}
	return []string{
		fmt.Sprintf("no unfetched page links to more than %d of these pages", hub),
		"unfetched unlisted pages link to none of these pages",
	}
}
