// Package unread sorts the pages that a run has not read into groups that look
// alike, and counts what the pages read from each group gave.
//
// All of it follows from the pages read and their order. The lower bound on orphans
// rests on it, so a change here changes what a stored run proves. What a crawl
// expects of a group, and which it tries next, is the business of package hubs.
package unread

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// WellKnownAfter is the number of pages after which the links of one that shows nothing new are passed over.
	WellKnownAfter = 30_000
	// maxGroups bounds the work on a site whose URLs come in endless shapes.
	maxGroups = 20_000
	// popularAt is the number of in-links that makes a page popular.
	popularAt = 3
	// maxClicks is the depth from which pages are all just deep.
	maxClicks = 4
)

type kindKey struct {
	pattern string
	trait   Trait
}

type groupKey struct {
	kind    *Kind
	section *urlshape.Directory
	depth   uint8
}

// A Listener is told how the groups change. It cannot change them.
type Listener interface {
	// Fetched says that a page of a group gained so many listed pages.
	Fetched(g *Group, gained int)
	// Reached says that a path to each of vs has been found.
	Reached(vs []sitegraph.Vertex)
	// Joined says that an unread page has joined a group.
	Joined(v sitegraph.Vertex, g *Group)
}

type noListener struct{}

func (noListener) Fetched(*Group, int)             {}
func (noListener) Reached([]sitegraph.Vertex)      {}
func (noListener) Joined(sitegraph.Vertex, *Group) {}

// Groups sort the unread pages.
type Groups struct {
	graph  *sitegraph.Graph
	shapes *urlshape.Shapes

	kinds   map[kindKey]*Kind
	byKey   map[groupKey]*Group
	groups  []*Group
	groupOf []int32 // by vertex: its group's id plus one, while it awaits a fetch

	unlisted []*Group
	families families
	observed int
	listener Listener
}

// New returns the groups of a graph that has its list, and no pages yet.
func New(g *sitegraph.Graph) *Groups {
	return &Groups{
		listener: noListener{},
		graph:    g,
		shapes:   urlshape.Learn(g),
		kinds:    map[kindKey]*Kind{},
		byKey:    map[groupKey]*Group{},
		groupOf:  make([]int32, g.Listed()),
		families: families{numbers: map[family]int32{}},
	}
}

// Listen sets the one listener. Call it before the first page.
func (s *Groups) Listen(l Listener) { s.listener = l }

// Observed is the number of pages seen so far.
func (s *Groups) Observed() int { return s.observed }

// All returns the groups, in order of ID.
func (s *Groups) All() []*Group { return s.groups }

// Unlisted returns the groups of pages that are not on the list.
func (s *Groups) Unlisted() []*Group { return s.unlisted }

// Holds reports whether v is still an unread page of g.
func (s *Groups) Holds(g *Group, v sitegraph.Vertex) bool { return s.groupOf[v] == g.ID+1 }

// Observe learns from a consulted page, whoever chose it.
func (s *Groups) Observe(v sitegraph.Vertex, gain *sitegraph.Gain) {
	g := s.graph
	s.observed++
	grown := g.Len() > len(s.groupOf)
	s.groupOf = append(s.groupOf, make([]int32, g.Len()-len(s.groupOf))...)
	gained := max(gain.Cleared, gain.Linked)
	own := s.settle(v)
	depth := own.depth
	if g.IsHome(v) {
		depth = 0
	} else if g.Known(v) {
		s.listener.Fetched(own, gained)
		own.count(gained, gain.Rare)
		own.largest = max(own.largest, gain.Linked)
	}
	if s.observed > WellKnownAfter && len(gain.Reached) == 0 && !grown && g.IsListed(v) {
		return
	}
	size := own.Size
	s.listener.Reached(gain.Reached)
	for i, to := range g.Targets(v) {
		switch id := s.groupOf[to]; {
		case id == 0 && (g.Reached(to) || !g.IsListed(to)):
			s.offer(to, gain.Links[i], gained > 0, depth+1)
		case id > 0 && g.InLinks(to) == popularAt:
			s.promote(to, s.groups[id-1])
		}
	}
	own.LeadsToItself = own.LeadsToItself || own.Kind.Trait.unlisted && own.Size > size
	for _, u := range gain.Reached {
		if s.groupOf[u] == 0 {
			s.offer(u, s.byPath(u), true, maxClicks)
		}
	}
}

// done marks, in groupOf, a vertex that needs no group any more.
const done = -1

// settle takes a consulted vertex out of its group, and returns the group.
func (s *Groups) settle(v sitegraph.Vertex) *Group {
	var own *Group
	if id := s.groupOf[v]; id > 0 {
		own = s.groups[id-1]
		own.Size--
	} else {
		own = s.classify(v, s.byPath(v), false, maxClicks)
	}
	s.groupOf[v] = done
	return own
}

// byPath is the mention of a vertex whose anchor is not at hand.
func (s *Groups) byPath(v sitegraph.Vertex) sitegraph.Mention {
	return sitegraph.Mention{Path: s.graph.Path(v)}
}

func (s *Groups) offer(v sitegraph.Vertex, link sitegraph.Mention, besideGain bool, depth uint8) {
	if s.graph.Page(v) == nil && !s.graph.TooDeep(v) {
		s.join(v, s.classify(v, link, besideGain, min(depth, maxClicks)))
	}
}

func (s *Groups) classify(v sitegraph.Vertex, link sitegraph.Mention, besideGain bool, depth uint8) *Group {
	listed := s.graph.IsListed(v)
	section, pattern := s.shapes.Shape(link.Path)
	t := Trait{Paged: !listed && isPagingAnchor(link.Anchor), unlisted: !listed, besideGain: besideGain && !listed}
	if k := s.kinds[kindKey{string(pattern), t}]; k != nil {
		return s.groupFor(k, section, depth)
	}
	return s.groupFor(s.kindFor(string(pattern), t), section, depth)
}

// promote moves a listed page that has become popular to the group for such.
func (s *Groups) promote(v sitegraph.Vertex, from *Group) {
	if t := from.Kind.Trait; !t.unlisted {
		t.popular = true
		from.Size--
		s.join(v, s.groupFor(s.kindFor(from.Kind.pattern, t), from.Directory, from.depth))
	}
}

func (s *Groups) kindFor(pattern string, t Trait) *Kind {
	if len(s.kinds) >= maxGroups && s.kinds[kindKey{pattern, t}] == nil {
		pattern = ""
	}
	k := s.kinds[kindKey{pattern, t}]
	if k == nil {
		k = &Kind{Trait: t, pattern: pattern}
		s.kinds[kindKey{pattern, t}] = k
	}
	return k
}

func (s *Groups) groupFor(k *Kind, in *urlshape.Directory, depth uint8) *Group {
	if len(s.groups) >= maxGroups && s.byKey[groupKey{k, in, depth}] == nil {
		in = s.shapes.Root
	}
	g := s.byKey[groupKey{k, in, depth}]
	if g == nil {
		g = &Group{ID: int32(len(s.groups)), Kind: k, Directory: in, depth: depth}
		s.byKey[groupKey{k, in, depth}] = g
		s.groups = append(s.groups, g)
		k.groups++
		if k.Trait.unlisted {
			s.unlisted = append(s.unlisted, g)
		}
	}
	return g
}

func (s *Groups) join(v sitegraph.Vertex, g *Group) {
	s.groupOf[v] = g.ID + 1
	g.Size++
	s.listener.Joined(v, g)
}
