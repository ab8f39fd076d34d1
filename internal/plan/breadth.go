package plan

import (
	"github.com/linksonde/linksonde/internal/feed"
	"github.com/linksonde/linksonde/internal/sitegraph"
)

var _ = register(Plan{Name: "breadth", Order: 2, Start: func(p *Planner) Asker {
	p.breadth = &breadth{Planner: p}
	return p.breadth
}})

// A breadth is a plain breadth-first crawl from home. It passes for free over
// the pages that other plans have fetched.
type breadth struct {
	*Planner
	queue  []sitegraph.Vertex
	queued []uint64 // a bit for each vertex
	// asked is the prefix of queue that has been asked for, and read the prefix
	// whose links have been queued.
	asked, read int
	// pending holds the pages under way, and yield is a running mean of the
	// suspects that its pages have cleared.
	pending []sitegraph.Vertex
	yield   float64
}

func (b *breadth) Share(of Shares) float64 { return of.Breadth }

func (b *breadth) Ask() bool { return b.askFrom(b.next, b.miss) }

func (b *breadth) next() sitegraph.Vertex {
	g := b.Graph
	b.enqueue(g.Home())
	for {
		for b.asked < len(b.queue) {
			v := b.queue[b.asked]
			b.asked++
			if b.Feed.CanAsk(v) {
				b.pending = append(b.pending, v)
				return v
			}
		}
		if b.read == len(b.queue) {
			return sitegraph.None
		}
		v := b.queue[b.read]
		if g.Page(v) == nil && !g.TooDeep(v) {
			return sitegraph.None
		}
		b.read++
		b.enqueue(g.Targets(v))
	}
}

func (b *breadth) miss(sitegraph.Vertex) { b.pending = b.pending[:len(b.pending)-1] }

func (b *breadth) Observe(a feed.Arrival) {
	const memory = 0.95
	if len(b.pending) > 0 && b.pending[0] == a.Vertex {
		b.pending = b.pending[1:]
		b.yield = memory*b.yield + (1-memory)*float64(a.Gain.Cleared)
	}
}

func (b *breadth) enqueue(vs []sitegraph.Vertex) {
	if words := b.Graph.Len()/64 + 1; words > len(b.queued) {
		b.queued = append(b.queued, make([]uint64, words-len(b.queued))...)
	}
	for _, v := range vs {
		if bit := uint64(1) << (v % 64); b.queued[v/64]&bit == 0 {
			b.queued[v/64] |= bit
			b.queue = append(b.queue, v)
		}
	}
}
