package testers

import (
	"container/heap"
	"context"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// mostDetours is the most unlisted vertices that one growth enters. Some sites
// have no end of them; a growth that leaves one out is in doubt.
const mostDetours = 1024

// A growth explores the component of a vertex until it holds more listed
// vertices than a limit.
//
// It takes the lightest edge first, as Prim's algorithm does, and so meets in
// turn the component at each level: level i has the edges of weight at most i.
// Where weights do not matter there is one level, with all the edges.
type growth struct {
	start oracle.Vertex
	limit int

	members map[oracle.Vertex]bool
	pending []oracle.Vertex // members not yet read
	exits   exitHeap
	size    int // listed members
	detours int // unlisted members
	level   int
	hasPage bool
	inDoubt bool // the component may hold more than was found

	// small describes the levels at which the component is within the limit and holds a page.
	small smallLevels
	// done is set when the growth has ended, and island if it ended by finding
	// the whole of a component that holds a page.
	done, island bool
}

// smallLevels counts levels at the least and at the most, and does so again
// with each level weighed by one over the size of the component.
type smallLevels struct {
	least, most           float64
	leastShare, mostShare float64
}

// An exit is a member's lightest edge that has not been taken.
type exit struct {
	weight int
	member int32 // into the vertices read
	edge   int
}

type exitHeap []exit

func (h exitHeap) Len() int           { return len(h) }
func (h exitHeap) Less(i, j int) bool { return h[i].weight < h[j].weight }
func (h exitHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *exitHeap) Push(e any)        { *h = append(*h, e.(exit)) }
func (h *exitHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// levels is the number of levels that a growth counts.
func (a *undirectedRun) levels() int { return max(a.maxWeight, 1) }

// randomLimit returns a limit that is at least k with probability 1/k, for k
// up to most. A component of k ≤ most listed vertices is then drawn and found
// within the limit with probability 1/n whatever k is, at an expected cost of
// only ln(most) reads (Chazelle, Rubinfeld and Trevisan).
func (a *undirectedRun) randomLimit(most int) int {
	return int(min(1/(1-a.rng.Float64()), float64(most)))
}

// grow runs a growth from each of starts, side by side so that their reads
// share batches. The limits are random, except in Paper mode. With an error
// come the growths before the first that could not finish.
func (a *undirectedRun) grow(ctx context.Context, starts []oracle.Vertex, limit int) ([]growth, error) {
	growths := make([]growth, len(starts))
	running := make([]*growth, len(starts))
	for i, v := range starts {
		growths[i] = growth{start: v, limit: limit, members: map[oracle.Vertex]bool{}}
		if a.p.Mode != Paper {
			growths[i].limit = a.randomLimit(limit)
		}
		growths[i].enter(a, v)
		running[i] = &growths[i]
	}
	var err error
	for {
		var wanted []oracle.Vertex
		for _, g := range running {
			wanted = append(wanted, g.advance(a)...)
		}
		running = slices.DeleteFunc(running, func(g *growth) bool { return g.done })
		if len(running) == 0 {
			return growths, err
		}
		if err != nil {
			return growths[:slices.IndexFunc(growths, func(g growth) bool { return !g.done })], err
		}
		err = a.read(ctx, wanted)
	}
}

// advance goes as far as the vertices read allow, and returns the vertices to read next.
func (g *growth) advance(a *undirectedRun) []oracle.Vertex {
	g.pending = slices.DeleteFunc(g.pending, func(v oracle.Vertex) bool { return g.open(a, v) })
	for !g.done {
		large := g.size > g.limit
		switch {
		case large && (!a.pagesOnly || len(g.pending) == 0):
			g.done = true
		case !large && len(g.exits) > 0 && g.exits[0].weight <= g.level:
			g.enter(a, g.takeExit(a))
		case len(g.pending) > 0:
			return g.nextToRead(a)
		case len(g.exits) > 0:
			g.rise(g.exits[0].weight)
		default:
			g.rise(a.levels())
			g.done, g.island = true, g.hasPage && !g.inDoubt
		}
	}
	g.members, g.pending, g.exits = nil, nil, nil
	return nil
}

// nextToRead prefers listed members, and few of them, as one may be enough to pass the limit.
func (g *growth) nextToRead(a *undirectedRun) []oracle.Vertex {
	most := 1 + max(0, g.limit-g.size)/8
	if a.pagesOnly {
		most = len(g.pending) // a member counts only once it is known to be a page
	}
	var next []oracle.Vertex
	for _, v := range g.pending {
		if a.isListed(v) && len(next) < most {
			next = append(next, v)
		}
	}
	if len(next) == 0 {
		return g.pending[:min(len(g.pending), max(most, g.detours/8))]
	}
	return next
}

func (g *growth) enter(a *undirectedRun, v oracle.Vertex) {
	switch {
	case g.members[v] || a.pagesOnly && !a.mayBePage(v):
		return
	case a.isListed(v):
		g.size++
	case g.detours == mostDetours:
		g.inDoubt = true
		return
	default:
		g.detours++
	}
	g.members[v] = true
	if !g.open(a, v) {
		g.pending = append(g.pending, v)
	}
}

// open makes exits of a member's edges, and reports whether the member had been read.
func (g *growth) open(a *undirectedRun, v oracle.Vertex) bool {
	at, ok := a.index[v]
	if !ok {
		return false
	}
	answer, page := a.answers[at], a.isPage(v)
	g.hasPage = g.hasPage || page
	g.inDoubt = g.inDoubt || answer.Unknown
	if a.pagesOnly && !page {
		g.size--
	} else if len(answer.Targets) > 0 {
		heap.Push(&g.exits, exit{weight: a.weight(answer, 0), member: at})
	}
	return true
}

// takeExit returns the far end of the lightest exit.
func (g *growth) takeExit(a *undirectedRun) oracle.Vertex {
	e := &g.exits[0]
	answer := a.answers[e.member]
	to := answer.Targets[e.edge]
	if e.edge++; e.edge == len(answer.Targets) {
		heap.Pop(&g.exits)
	} else {
		e.weight = a.weight(answer, e.edge)
		heap.Fix(&g.exits, 0)
	}
	return to
}

// rise counts the levels below the given one, at which no edge leaves the members.
func (g *growth) rise(level int) {
	passed := float64(level - g.level)
	share := passed / float64(max(g.size, 1))
	if g.hasPage || g.inDoubt {
		g.small.most += passed
		g.small.mostShare += share
	}
	if g.hasPage && !g.inDoubt {
		g.small.least += passed
		g.small.leastShare += share
	}
	g.level = level
}

func foundIsland(growths []growth) bool {
	return slices.ContainsFunc(growths, func(g growth) bool { return g.island })
}

// limitFor makes a limit of a size. None need exceed n.
func (a *undirectedRun) limitFor(size float64) int {
	return max(1, atMost(size, a.n))
}

// largeShare is the most components, per listed vertex, that can exceed a limit.
func (a *undirectedRun) largeShare(limit int) float64 {
	return float64(a.n/(limit+1)) / float64(max(a.n, 1))
}
