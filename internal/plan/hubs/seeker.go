// Package hubs learns, during a crawl, which pages lead to listed pages that no
// known path reaches yet. A few such hubs carry most of a site's links, so
// fetching them first proves most of the site reachable.
//
// It sorts the unfetched pages into groups by the shape of their URLs, their
// anchors and their in-links, and draws from the group that has lately yielded most.
package hubs

import (
	"math/rand/v2"

	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/internal/urlshape"
)

const (
	// WellKnownAfter is the number of pages after which one that shows nothing new need not be observed.
	WellKnownAfter = 30_000
	// maxGroups bounds the work on a site whose URLs come in endless shapes.
	maxGroups = 20_000
	// popularAt is the number of in-links that makes a page popular.
	popularAt = 3
	// maxClicks is the depth from which pages are all just deep.
	maxClicks = 4
	// patience is how many times better a pending fetch must be than the best
	// on offer, for its successors to be worth waiting for.
	patience = 1.2
)

type kindKey struct {
	pattern string
	trait   trait
}

type groupKey struct {
	kind    *kind
	section *urlshape.Directory
	depth   uint8
}

type pick struct {
	vertex sitegraph.Vertex
	// promise is the yield to expect of the pages that it will reveal.
	promise float64
}

// A Seeker chooses the pages that are likeliest to clear suspects.
type Seeker struct {
	graph  *sitegraph.Graph
	shapes *urlshape.Shapes
	asked  func(sitegraph.Vertex) bool
	// unreached estimates, by directory, the listed URLs that no known path leads to.
	unreached []float64
	random    *rand.Rand

	overall yield
	traits  map[trait]*yield
	kinds   map[kindKey]*kind
	byKey   map[groupKey]*group
	groups  []*group
	groupOf []int32 // by vertex: its group's id plus one, while it awaits a fetch

	ranking  ranking
	observed int
	rerankAt int
	pending  map[sitegraph.Vertex]*group
	// hopes are pending picks in order of falling promise, oldest first.
	hopes []pick

	unlisted []*group
	checked  int // index in unlisted of the group last checked
	checkAt  int
}

// New returns a seeker for a graph that has its list, and no pages yet. It
// picks no vertex that asked reports.
func New(g *sitegraph.Graph, seed uint64, asked func(sitegraph.Vertex) bool) *Seeker {
	s := &Seeker{
		graph:   g,
		shapes:  urlshape.Learn(g),
		asked:   asked,
		random:  rand.New(rand.NewPCG(seed, 0)),
		traits:  map[trait]*yield{},
		kinds:   map[kindKey]*kind{},
		byKey:   map[groupKey]*group{},
		groupOf: make([]int32, g.Listed()),
		pending: map[sitegraph.Vertex]*group{},
	}
	s.unreached = make([]float64, s.shapes.Directories())
	for v := 0; v < g.Listed(); v += s.shapes.Stride {
		s.countUnreached(sitegraph.Vertex(v), 1)
	}
	return s
}

// countUnreached adds v to the unreached URLs of its directories, or with sign -1 removes it.
func (s *Seeker) countUnreached(v sitegraph.Vertex, sign float64) {
	if int(v)%s.shapes.Stride != 0 || !s.graph.Counts(v) {
		return
	}
	dir, _, _ := urlshape.Split(s.graph.Path(v))
	for d, _ := s.shapes.DirectoryOf(dir); d != nil; d = d.Parent {
		s.unreached[d.ID] += sign * float64(s.shapes.Stride)
	}
}

// Observe learns from a consulted page, whoever chose it.
func (s *Seeker) Observe(v sitegraph.Vertex, gain *sitegraph.Gain) {
	g := s.graph
	s.observed++
	s.groupOf = append(s.groupOf, make([]int32, g.Len()-len(s.groupOf))...)
	gained := max(gain.Cleared, gain.Linked)
	own := s.settle(v)
	depth := own.depth
	if g.IsHome(v) {
		depth = 0
	} else if g.Known(v) {
		s.learn(own, gained, gain.Rare)
		own.largest = max(own.largest, gain.Linked)
	}
	size := own.size
	for _, u := range gain.Reached {
		s.countUnreached(u, -1)
	}
	for i, to := range g.Targets(v) {
		switch id := s.groupOf[to]; {
		case id == 0 && (g.Reached(to) || !g.IsListed(to)):
			s.offer(to, gain.Links[i], gained > 0, depth+1)
		case id > 0 && g.InLinks(to) == popularAt && !s.asked(to):
			s.promote(to, s.groups[id-1])
		}
	}
	own.leadsToItself = own.leadsToItself || own.kind.trait.unlisted && own.size > size
	for _, u := range gain.Reached {
		if s.groupOf[u] == 0 {
			s.offer(u, s.byPath(u), true, maxClicks)
		}
	}
}

// Needs reports whether a page must be observed. One that is listed, was not
// picked and showed nothing new only refines the yields.
func (s *Seeker) Needs(v sitegraph.Vertex, gain *sitegraph.Gain) bool {
	g := s.graph
	return len(gain.Reached) > 0 || gain.Linked > 0 || !g.IsListed(v) || g.Len() > len(s.groupOf) || s.pending[v] != nil
}

// done marks, in groupOf, a vertex that needs no group any more.
const done = -1

// settle takes a consulted vertex out of its group, and returns the group.
func (s *Seeker) settle(v sitegraph.Vertex) *group {
	own, picked := s.pending[v]
	switch id := s.groupOf[v]; {
	case picked:
		delete(s.pending, v)
		own.pending--
		if len(s.hopes) > 0 && s.hopes[0].vertex == v {
			s.hopes = s.hopes[1:]
		}
	case id > 0:
		own = s.groups[id-1]
		own.size--
	default:
		own = s.classify(v, s.byPath(v), false, maxClicks)
	}
	s.groupOf[v] = done
	return own
}

// byPath is the mention of a vertex whose anchor is not at hand.
func (s *Seeker) byPath(v sitegraph.Vertex) sitegraph.Mention {
	return sitegraph.Mention{Path: s.graph.Path(v)}
}

func (s *Seeker) offer(v sitegraph.Vertex, link sitegraph.Mention, besideGain bool, depth uint8) {
	if !s.asked(v) && s.graph.Page(v) == nil && !s.graph.TooDeep(v) {
		s.join(v, s.classify(v, link, besideGain, min(depth, maxClicks)))
	}
}

func (s *Seeker) classify(v sitegraph.Vertex, link sitegraph.Mention, besideGain bool, depth uint8) *group {
	listed := s.graph.IsListed(v)
	section, pattern := s.shapes.Shape(link.Path)
	t := trait{hint: hintOf(link.Path, link.Anchor, listed), unlisted: !listed, besideGain: besideGain && !listed}
	if k := s.kinds[kindKey{string(pattern), t}]; k != nil {
		return s.groupFor(k, section, depth)
	}
	return s.groupFor(s.kindFor(string(pattern), t), section, depth)
}

// promote moves a listed page that has become popular to the group for such.
func (s *Seeker) promote(v sitegraph.Vertex, from *group) {
	if t := from.kind.trait; !t.unlisted {
		t.popular = true
		from.size--
		s.join(v, s.groupFor(s.kindFor(from.kind.pattern, t), from.section, from.depth))
	}
}

func (s *Seeker) kindFor(pattern string, t trait) *kind {
	if len(s.kinds) >= maxGroups && s.kinds[kindKey{pattern, t}] == nil {
		pattern = ""
	}
	k := s.kinds[kindKey{pattern, t}]
	if k == nil {
		if s.traits[t] == nil {
			s.traits[t] = &yield{}
		}
		k = &kind{trait: t, pattern: pattern, likes: s.traits[t]}
		s.kinds[kindKey{pattern, t}] = k
	}
	return k
}

func (s *Seeker) groupFor(k *kind, in *urlshape.Directory, depth uint8) *group {
	if len(s.groups) >= maxGroups && s.byKey[groupKey{k, in, depth}] == nil {
		in = s.shapes.Root
	}
	g := s.byKey[groupKey{k, in, depth}]
	if g == nil {
		g = &group{id: int32(len(s.groups)), kind: k, section: in, depth: depth}
		s.byKey[groupKey{k, in, depth}] = g
		s.groups = append(s.groups, g)
		k.groups++
		if k.trait.unlisted {
			s.unlisted = append(s.unlisted, g)
		}
	}
	return g
}

func (s *Seeker) join(v sitegraph.Vertex, g *group) {
	s.groupOf[v] = g.id + 1
	g.members = append(g.members, v)
	g.size++
	s.enqueue(g)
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
	if s.observed >= s.rerankAt {
		s.rerankAt = s.observed + 1 + min(s.observed, len(s.groups))/64
		s.ranking = s.ranking[:0]
		for _, g := range s.groups {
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
		if s.groupOf[v] != g.id+1 || s.asked(v) {
			continue
		}
		if g.leadsToItself && g.sinceGain == 0 && s.expected(g) >= 1 {
			hope := pick{vertex: v, promise: s.expected(g)}
			for len(s.hopes) > 0 && s.hopes[len(s.hopes)-1].promise <= hope.promise {
				s.hopes = s.hopes[:len(s.hopes)-1]
			}
			s.hopes = append(s.hopes, hope)
		}
		g.size--
		g.pending++
		s.pending[v] = g
		return v
	}
	return sitegraph.None
}

// Forget withdraws the last pick, whose page cannot be had. The page still
// counts as unread in its group.
func (s *Seeker) Forget(v sitegraph.Vertex) {
	g := s.pending[v]
	delete(s.pending, v)
	g.pending--
	g.size++
	if last := len(s.hopes) - 1; last >= 0 && s.hopes[last].vertex == v {
		s.hopes = s.hopes[:last]
	}
}
