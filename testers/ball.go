package testers

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// A ball is a breadth-first search in progress. Depth counts listed vertices
// only, unless countsAll is set: an unlisted one is on the level of the vertex
// that leads to it.
type ball struct {
	root        oracle.Vertex
	countsAll   bool
	visited     []oracle.Vertex // read, in the order met
	seen        map[oracle.Vertex]struct{}
	level, next []oracle.Vertex // unread, at depth radius and at radius+1

	// radius is the number of levels read in full: every cycle through root
	// with that many listed vertices, or fewer, has been seen.
	radius   int
	subjects int
	blocked  bool // a visited vertex is unknown
	returns  bool // a visited vertex leads to root
}

func newBall(root oracle.Vertex) *ball {
	return &ball{root: root, level: []oracle.Vertex{root}, seen: map[oracle.Vertex]struct{}{root: {}}}
}

// exhausted tells whether the search has nowhere left to go.
func (b *ball) exhausted() bool { return len(b.level) == 0 }

// closed tells whether no edge leaves the visited vertices.
func (b *ball) closed() bool { return b.exhausted() && !b.blocked }

// explore advances the balls together, a batch at a time. want says how many
// more vertices the i-th ball should read before it is asked again; it is done
// when that is zero or less.
func explore(ctx context.Context, r *reader, balls []*ball, want func(i int) int) error {
	type request struct{ index, count int }
	active := make([]request, len(balls))
	for i := range active {
		active[i].index = i
	}
	for len(active) > 0 {
		var batch []oracle.Vertex
		waiting := active[:0]
		for _, req := range active {
			if b := balls[req.index]; !b.exhausted() {
				if req.count = min(want(req.index), len(b.level)); req.count > 0 {
					batch = append(batch, b.level[:req.count]...)
					waiting = append(waiting, req)
				}
			}
		}
		active = waiting
		err := r.read(ctx, batch)
		for _, req := range active {
			b := balls[req.index]
			for ; req.count > 0 && r.has(b.level[0]); req.count-- {
				b.advance(r)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// advance takes in the next vertex, which r has read.
func (b *ball) advance(r *reader) {
	v := b.level[0]
	answer := r.answer(v)
	b.level, b.visited = b.level[1:], append(b.visited, v)
	b.blocked = b.blocked || answer.Unknown
	if r.isSubject(v, answer) {
		b.subjects++
	}
	for _, w := range answer.Targets {
		b.returns = b.returns || w == b.root
		if _, ok := b.seen[w]; ok {
			continue
		}
		b.seen[w] = struct{}{}
		if b.countsAll || r.isListed(w) {
			b.next = append(b.next, w)
		} else {
			b.level = append(b.level, w)
		}
	}
	if len(b.level) == 0 {
		b.level, b.next = b.next, nil
		b.radius++
	}
}

// component returns, in increasing order, the visited vertices that are known
// to lead back to root: its strong component, as far as the search has seen it.
func (b *ball) component(r *reader) []oracle.Vertex {
	members := []oracle.Vertex{b.root}
	if !b.returns {
		return members
	}
	sources := make(map[oracle.Vertex][]oracle.Vertex, len(b.visited))
	for _, v := range b.visited {
		sources[v] = nil
	}
	for _, v := range b.visited[1:] {
		for _, w := range r.answer(v).Targets {
			if from, ok := sources[w]; ok {
				sources[w] = append(from, v)
			}
		}
	}
	joined := map[oracle.Vertex]bool{b.root: true}
	for i := 0; i < len(members); i++ {
		for _, v := range sources[members[i]] {
			if !joined[v] {
				joined[v] = true
				members = append(members, v)
			}
		}
	}
	slices.Sort(members)
	return members
}
