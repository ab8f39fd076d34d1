// Package hubs chooses the pages that are likeliest to lead to listed pages with no
// known path. A few such hubs carry most of a site's links, so fetching them first
// proves most of the site reachable. It draws from the group of unread pages that
// has lately yielded most.
package hubs

import (
	"math"
	"math/rand/v2"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/unread"
)

// patience is how many times better a pending fetch must be than the best
// on offer, for its successors to be worth waiting for.
const patience = 1.2

type pick struct {
	vertex sitegraph.Vertex
	// promise is the yield to expect of the pages that it will reveal.
	promise float64
}

// A group is a group of unread pages, with what the seeker has learnt of it.
type group struct {
	*unread.Group
	// The yields are those of its own pages, of its kind, and of all pages with its trait.
	yield           yield
	ofKind, ofTrait *yield
	// members may hold vertices that have been asked for or have moved on.
	members []sitegraph.Vertex
	pending int
	// score is as last computed, and queued says whether the group is in the heap.
	score  float64
	queued bool
}

// A Seeker chooses the pages that are likeliest to clear suspects.
type Seeker struct {
	graph  *sitegraph.Graph
	groups *unread.Groups
	asked  func(sitegraph.Vertex) bool
	random *rand.Rand

	known   []*group // by ID
	overall yield
	kinds   map[*unread.Kind]*yield
	traits  map[unread.Trait]*yield
	// unreached estimates, by directory, the listed URLs that no known path leads to.
	unreached []float64

	ranking  ranking
	rerankAt int
	pending  map[sitegraph.Vertex]*group
	// hopes are pending picks in order of falling promise, oldest first.
	hopes []pick

	checked int // index in unlisted of the group last checked
	checkAt int
}

// NewSeeker returns the one seeker of groups that have seen no page yet. It picks
// no vertex that asked reports.
func NewSeeker(g *sitegraph.Graph, groups *unread.Groups, seed uint64, asked func(sitegraph.Vertex) bool) *Seeker {
	shapes := groups.Shapes()
	s := &Seeker{
		graph: g, groups: groups, asked: asked, random: rand.New(rand.NewPCG(seed, 0)),
		kinds: map[*unread.Kind]*yield{}, traits: map[unread.Trait]*yield{}, unreached: make([]float64, shapes.Directories()),
		pending: map[sitegraph.Vertex]*group{},
	}
	for v := 0; v < g.Listed(); v += shapes.Stride {
		s.countUnreached(sitegraph.Vertex(v), 1)
	}
	groups.Listen(s)
	return s
}

// Arrived notes that the page of v has come, whoever chose it.
func (s *Seeker) Arrived(v sitegraph.Vertex) {
	if g := s.pending[v]; g != nil {
		delete(s.pending, v)
		g.pending--
		if len(s.hopes) > 0 && s.hopes[0].vertex == v {
			s.hopes = s.hopes[1:]
		}
	}
}

// score ranks g for the next fetch. A large group that has hardly been tried is
// worth trying, and one whose first tries are under way can wait for them.
func (s *Seeker) score(g *group) float64 {
	curiosity := 1 + 0.2*math.Log(float64(max(g.Size, 1)))/(1+g.yield.weight)
	waiting := 1 + float64(g.pending)/(1+4*float64(g.Gains))
	return s.expected(g) * curiosity / waiting
}

func (s *Seeker) enqueue(g *group) {
	if !g.queued && len(g.members) > 0 {
		g.queued, g.score = true, s.score(g)
		s.ranking.push(g)
	}
}

// best returns the group with the highest score, or nil if all are empty.
// Scores are refreshed in full only now and then, and at the top each time.
func (s *Seeker) best() *group {
	if s.groups.Observed() >= s.rerankAt {
		s.rerankAt = s.groups.Observed() + 1 + min(s.groups.Observed(), len(s.groups.All()))/64
		s.ranking = s.ranking[:0]
		for _, g := range s.known {
			g.queued = false
			s.enqueue(g)
		}
	}
	for len(s.ranking) > 0 {
		top := s.ranking[0]
		if len(top.members) == 0 {
			top.queued = false
			s.ranking.pop()
			continue
		}
		top.score = s.score(top)
		if s.ranking.sink(0); s.ranking[0] == top {
			return top
		}
	}
	return nil
}

// Promise is the number of suspects that the next pick is expected to clear.
func (s *Seeker) Promise() float64 {
	promise := 0.0
	if top := s.best(); top != nil {
		promise = s.expected(top)
	}
	if len(s.hopes) > 0 {
		promise = max(promise, s.hopes[0].promise)
	}
	return min(promise, float64(s.graph.Suspects()))
}

// ShouldWait reports whether a pending page is likely to reveal a far better
// pick than any on offer, as the next page of a list does.
func (s *Seeker) ShouldWait() bool {
	if len(s.hopes) == 0 {
		return false
	}
	top := s.best()
	return top == nil || s.hopes[0].promise > patience*s.expected(top)
}

// Pick returns the page to fetch next, or None. The caller must ask for it, and
// call [Seeker.Forget] if it will not come.
func (s *Seeker) Pick() sitegraph.Vertex {
	for top := s.best(); top != nil; top = s.best() {
		if v := s.draw(top); v != sitegraph.None {
			return v
		}
	}
	return sitegraph.None
}

// draw takes a random member of g that has not been asked for.
func (s *Seeker) draw(g *group) sitegraph.Vertex {
	for len(g.members) > 0 {
		i, last := s.random.IntN(len(g.members)), len(g.members)-1
		v := g.members[i]
		g.members[i], g.members = g.members[last], g.members[:last]
		if !s.groups.Holds(g.Group, v) || s.asked(v) {
			continue
		}
		if g.LeadsToItself && g.SinceGain == 0 && s.expected(g) >= 1 {
			hope := pick{vertex: v, promise: s.expected(g)}
			for len(s.hopes) > 0 && s.hopes[len(s.hopes)-1].promise <= hope.promise {
				s.hopes = s.hopes[:len(s.hopes)-1]
			}
			s.hopes = append(s.hopes, hope)
		}
		g.pending++
		s.pending[v] = g
		return v
	}
	return sitegraph.None
}

// Forget withdraws the last pick, whose page cannot be had.
func (s *Seeker) Forget(v sitegraph.Vertex) {
	s.pending[v].pending--
	delete(s.pending, v)
	if last := len(s.hopes) - 1; last >= 0 && s.hopes[last].vertex == v {
		s.hopes = s.hopes[:last]
	}
}

// PickUnlisted returns a random page of an unlisted group that is not yet written off,
// or None. Its caller has the duties of a caller of [Seeker.Pick].
func (s *Seeker) PickUnlisted() sitegraph.Vertex {
	if s.groups.Observed() < s.checkAt {
		return sitegraph.None
	}
	unlisted := s.groups.Unlisted()
	for range unlisted {
		s.checked = (s.checked + 1) % len(unlisted)
		if g := s.group(unlisted[s.checked]); g.WantsTrial(g.pending) {
			if v := s.draw(g); v != sitegraph.None {
				return v
			}
		}
	}
	s.checkAt = s.groups.Observed() + len(unlisted)/64 // a fruitless search is not repeated at once
	return sitegraph.None
}

// ranking is a heap of groups, best first.
type ranking []*group

func (r ranking) before(i, j int) bool {
	return r[i].score > r[j].score || r[i].score == r[j].score && r[i].ID < r[j].ID
}

func (r *ranking) push(g *group) {
	*r = append(*r, g)
	for i := len(*r) - 1; i > 0 && r.before(i, (i-1)/2); i = (i - 1) / 2 {
		(*r)[i], (*r)[(i-1)/2] = (*r)[(i-1)/2], (*r)[i]
	}
}

// sink restores the heap after the score at i has fallen.
func (r ranking) sink(i int) {
	for child := 2*i + 1; child < len(r); i, child = child, 2*child+1 {
		if child+1 < len(r) && r.before(child+1, child) {
			child++
		}
		if !r.before(child, i) {
			return
		}
		r[i], r[child] = r[child], r[i]
	}
}

func (r *ranking) pop() {
	last := len(*r) - 1
	(*r)[0] = (*r)[last]
	*r = (*r)[:last]
	r.sink(0)
}
