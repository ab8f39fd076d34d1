package plan

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

var _ = register(Plan{Name: "breadth", Order: 2, Start: func(p *Planner) Asker { return &breadth{Planner: p} }})

// A breadth is a plain breadth-first crawl from home. It passes for free over
// the pages that other plans have fetched.
type breadth struct {
	*Planner
	queue  []sitegraph.Vertex
	queued []uint64 // a bit for each vertex
	// asked is the prefix of queue that has been asked for, and read the prefix
	// whose links have been queued.
	asked, read int
}

func (b *breadth) Share(of Shares) float64 { return of.Breadth }

func (b *breadth) Ask() bool { return b.askFrom(b.next, nil) && b.breadthYield.expect(b.Feed) }

func (b *breadth) next() sitegraph.Vertex {
	g := b.Graph
	b.enqueue(g.Home())
	for {
		for b.asked < len(b.queue) {
			v := b.queue[b.asked]
			b.asked++
			if b.Feed.CanAsk(v) {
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

func (b *breadth) Observe(a feed.Arrival) { b.breadthYield.observe(a) }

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
