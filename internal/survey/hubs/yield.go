package hubs

import (
	"math"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/unread"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// A memory is the weight that a running mean keeps at each fetch.
	groupMemory, kindMemory, traitMemory = 0.9, 0.95, 0.98

	// usualYield is the yield to expect of a page before any is read, in units of exposure.
	usualYield = 0.15
	// elsewhere is how much the pages with no path outside a page's own directory count.
	elsewhere = 0.15
)

// A yield is a running mean of what fetches gained, in which old ones fade.
type yield struct {
	sum, weight float64
}

func (y *yield) add(value, memory float64) {
	y.sum = y.sum*memory + value
	y.weight = y.weight*memory + 1
}

// mean is the running mean, with prior counted as strength observations.
func (y *yield) mean(prior, strength float64) float64 {
	return (y.sum + prior*strength) / (y.weight + strength)
}

// countUnreached adds v to the unreached URLs of its directories, or with sign -1 removes it.
func (s *Seeker) countUnreached(v sitegraph.Vertex, sign float64) {
	shapes := s.groups.Shapes()
	if int(v)%shapes.Stride != 0 || !s.graph.Counts(v) {
		return
	}
	dir, _, _ := urlshape.Split(s.graph.Path(v))
	for d, _ := shapes.DirectoryOf(dir); d != nil; d = d.Parent {
		s.unreached[d.ID] += sign * float64(shapes.Stride)
	}
}

// exposure is how much there is to gain near a directory. Yields are learnt in
// these units, so that they carry over between directories and over time.
func (s *Seeker) exposure(of *urlshape.Directory) float64 {
	return math.Sqrt(max(s.unreached[of.ID], 0)) + elsewhere*math.Sqrt(float64(s.graph.Suspects()))
}

// boost is how many times the usual yield a group promises before any page like it has been read.
func (g *group) boost() float64 {
	if g.Kind.Trait.Paged {
		return 6
	}
	return 1
}

// expected is the yield that a fetch from g promises. Each level, from all
// pages down to the group, is the prior of the next.
func (s *Seeker) expected(g *group) float64 {
	mean := s.overall.mean(usualYield, 8) * g.boost()
	mean = g.ofTrait.mean(mean, 3)
	mean = g.ofKind.mean(mean, 1.5)
	return g.yield.mean(mean, 1) * s.exposure(g.Directory)
}

// Fetched is as [unread.Listener] says.
func (s *Seeker) Fetched(from *unread.Group, gained int) {
	g, exposure := s.group(from), s.exposure(from.Directory)
	if exposure <= 0 {
		return
	}
	value := float64(gained) / exposure
	g.yield.add(value, groupMemory)
	g.ofKind.add(value, kindMemory)
	g.ofTrait.add(value, traitMemory)
	s.overall.add(min(value/g.boost(), 2), traitMemory)
}

// Reached is as [unread.Listener] says.
func (s *Seeker) Reached(vs []sitegraph.Vertex) {
	for _, v := range vs {
		s.countUnreached(v, -1)
	}
}

// Joined is as [unread.Listener] says.
func (s *Seeker) Joined(v sitegraph.Vertex, to *unread.Group) {
	g := s.group(to)
	g.members = append(g.members, v)
	s.enqueue(g)
}

// group returns the seeker's record of a group.
func (s *Seeker) group(of *unread.Group) *group {
	for len(s.known) <= int(of.ID) {
		next := s.groups.All()[len(s.known)]
		s.known = append(s.known, &group{Group: next, ofKind: yieldOf(s.kinds, next.Kind), ofTrait: yieldOf(s.traits, next.Kind.Trait)})
	}
	return s.known[of.ID]
}

func yieldOf[K comparable](yields map[K]*yield, key K) *yield {
	if yields[key] == nil {
		yields[key] = &yield{}
	}
	return yields[key]
}
