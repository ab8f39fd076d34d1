// Package hubs learns, during a crawl, which pages lead to listed pages that no
// known path reaches yet. A few such hubs carry most of a site's links, so
// fetching them first proves most of the site reachable.
//
// It sorts the unfetched pages into groups by the shape of their URLs, their
// anchors and their in-links, and draws from the group that has lately yielded most.
package hubs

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
	trait   trait
}

type groupKey struct {
	kind    *kind
	section *urlshape.Directory
	depth   uint8
}

// Groups sort the unread pages, and keep what each group has yielded. All that
// they say is a function of the pages read, whatever a [Seeker] does.
type Groups struct {
	graph  *sitegraph.Graph
	shapes *urlshape.Shapes
	// unreached estimates, by directory, the listed URLs that no known path leads to.
	unreached []float64

	overall yield
	traits  map[trait]*yield
	kinds   map[kindKey]*kind
	byKey   map[groupKey]*group
	groups  []*group
	groupOf []int32 // by vertex: its group's id plus one, while it awaits a fetch

	unlisted []*group
	observed int
	// onJoin, unless nil, is told of each vertex that joins a group.
	onJoin func(sitegraph.Vertex, *group)
}

// New returns the groups of a graph that has its list, and no pages yet.
func New(g *sitegraph.Graph) *Groups {
	s := &Groups{
		graph:   g,
		shapes:  urlshape.Learn(g),
		traits:  map[trait]*yield{},
		kinds:   map[kindKey]*kind{},
		byKey:   map[groupKey]*group{},
		groupOf: make([]int32, g.Listed()),
	}
	s.unreached = make([]float64, s.shapes.Directories())
	for v := 0; v < g.Listed(); v += s.shapes.Stride {
		s.countUnreached(sitegraph.Vertex(v), 1)
	}
	return s
}

// countUnreached adds v to the unreached URLs of its directories, or with sign -1 removes it.
func (s *Groups) countUnreached(v sitegraph.Vertex, sign float64) {
	if int(v)%s.shapes.Stride != 0 || !s.graph.Counts(v) {
		return
	}
	dir, _, _ := urlshape.Split(s.graph.Path(v))
	for d, _ := s.shapes.DirectoryOf(dir); d != nil; d = d.Parent {
		s.unreached[d.ID] += sign * float64(s.shapes.Stride)
	}
}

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
		s.learn(own, gained, gain.Rare)
		own.largest = max(own.largest, gain.Linked)
	}
	if s.observed > WellKnownAfter && len(gain.Reached) == 0 && !grown && g.IsListed(v) {
		return
	}
	size := own.size
	for _, u := range gain.Reached {
		s.countUnreached(u, -1)
	}
	for i, to := range g.Targets(v) {
		switch id := s.groupOf[to]; {
		case id == 0 && (g.Reached(to) || !g.IsListed(to)):
			s.offer(to, gain.Links[i], gained > 0, depth+1)
		case id > 0 && g.InLinks(to) == popularAt:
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

// done marks, in groupOf, a vertex that needs no group any more.
const done = -1

// settle takes a consulted vertex out of its group, and returns the group.
func (s *Groups) settle(v sitegraph.Vertex) *group {
	var own *group
	if id := s.groupOf[v]; id > 0 {
		own = s.groups[id-1]
		own.size--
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

func (s *Groups) classify(v sitegraph.Vertex, link sitegraph.Mention, besideGain bool, depth uint8) *group {
	listed := s.graph.IsListed(v)
	section, pattern := s.shapes.Shape(link.Path)
	t := trait{hint: hintOf(link.Path, link.Anchor, listed), unlisted: !listed, besideGain: besideGain && !listed}
	if k := s.kinds[kindKey{string(pattern), t}]; k != nil {
		return s.groupFor(k, section, depth)
	}
	return s.groupFor(s.kindFor(string(pattern), t), section, depth)
}

// promote moves a listed page that has become popular to the group for such.
func (s *Groups) promote(v sitegraph.Vertex, from *group) {
	if t := from.kind.trait; !t.unlisted {
		t.popular = true
		from.size--
		s.join(v, s.groupFor(s.kindFor(from.kind.pattern, t), from.section, from.depth))
	}
}

func (s *Groups) kindFor(pattern string, t trait) *kind {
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

func (s *Groups) groupFor(k *kind, in *urlshape.Directory, depth uint8) *group {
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

func (s *Groups) join(v sitegraph.Vertex, g *group) {
	s.groupOf[v] = g.id + 1
	g.size++
	if s.onJoin != nil {
		s.onJoin(v, g)
	}
}
