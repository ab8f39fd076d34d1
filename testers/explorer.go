package testers

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// An explorer searches from random vertices for sink components, and for groups:
// small strong components of two or more listed vertices, which may be sources.
//
// Each search draws a size x with P(x ≥ c) = 1/c, and looks for a component of at
// most x vertices. It thus finds each component with probability 1/n, whatever
// its size, and costs only the logarithm of the largest size looked for.
type explorer struct {
	r     *reader
	rng   *rand.Rand
	traps *trapFinder

	largest int // size looked for
	// patience is what a search may read, beyond its size, in search of a cycle.
	// At zero it looks for no groups.
	patience int

	roots []oracle.Vertex // of the first batch
	draws int
	work  int // vertices visited, whether or not they had been read before

	maybeSinks int // searches that could not rule out a sink component
	groups     groupSet

	// gaveUp counts the searches that ran out of patience, and radius is the size
	// of group up to which all of them had looked.
	gaveUp, radius int
}

// A groupSet holds disjoint groups that each have a subject.
type groupSet struct {
	ids     map[oracle.Vertex]int // from 1
	sizes   []int
	count   int
	largest int
	others  int // groups found that could not be added
}

func (s *groupSet) add(members []oracle.Vertex, hasSubject bool) {
	if !hasSubject || slices.ContainsFunc(members, func(v oracle.Vertex) bool { return s.ids[v] != 0 }) {
		s.others++
		return
	}
	s.count++
	s.sizes, s.largest = append(s.sizes, len(members)), max(s.largest, len(members))
	for _, v := range members {
		s.ids[v] = s.count
	}
}

func newExplorer(traps *trapFinder, stream uint64, largest, patience int) *explorer {
	return &explorer{
		r: traps.r, rng: traps.r.p.stream(stream), traps: traps, largest: largest, patience: patience,
		groups: groupSet{ids: map[oracle.Vertex]int{}}, radius: largest,
	}
}

// explore runs one more batch. Its size depends only on the number run before.
func (e *explorer) explore(ctx context.Context) error {
	balls := make([]*ball, min(max(4, e.draws/8), 64))
	sizes := make([]int, len(balls))
	for i := range balls {
		balls[i] = newBall(oracle.Vertex(e.rng.IntN(e.r.n)))
		sizes[i] = int(min(1/(1-e.rng.Float64()), float64(e.largest)))
		if len(e.roots) < 32 {
			e.roots = append(e.roots, balls[i].root)
		}
	}
	err := explore(ctx, e.r, balls, func(i int) int { return e.want(balls[i], sizes[i]) })
	for i, b := range balls {
		e.traps.offer(b)
		if err == nil {
			e.record(b, sizes[i])
		}
	}
	return err
}

// want is the number of vertices that a search should read next.
func (e *explorer) want(b *ball, size int) int {
	const passiveRun = 256 // how far to look for subjects among other vertices
	read := len(b.visited)
	switch {
	case read == 0:
		return 1
	case e.maySink(b, size) && read < passiveRun+4*size:
		return size + 1 - b.subjects
	case e.patience == 0 || size == 1 || b.radius >= size || len(e.listedComponent(b)) > size:
		return 0
	}
	return min(max(4, read/2), e.patience+size-read)
}

// maySink tells whether the root may be a subject that reaches at most size subjects.
func (e *explorer) maySink(b *ball, size int) bool {
	return b.subjects <= size && !e.r.answer(b.root).Passive && !e.r.p.ignores(b.root)
}

func (e *explorer) listedComponent(b *ball) []oracle.Vertex {
	return slices.DeleteFunc(b.component(e.r), func(v oracle.Vertex) bool { return !e.r.isListed(v) })
}

func (e *explorer) record(b *ball, size int) {
	e.draws++
	e.work += len(b.visited)
	if e.maySink(b, size) {
		e.maybeSinks++
	}
	if e.patience == 0 || size == 1 {
		return
	}
	members := e.listedComponent(b)
	if len(members) > size {
		return
	}
	if len(members) > 1 {
		e.groups.add(members, e.r.isSubject(b.root, e.r.answer(b.root)))
	}
	if b.radius < size && !b.exhausted() {
		e.gaveUp, e.radius = e.gaveUp+1, min(e.radius, max(b.radius, 1))
	}
}

// outgrown tells whether the searches have often found groups larger than they
// could be sure to find, so that it would be rash to assume there are none.
func (e *explorer) outgrown() bool {
	larger := 0
	for _, size := range e.groups.sizes {
		if size > e.radius {
			larger++
		}
	}
	return larger >= max(3, e.gaveUp/50)
}

// componentsAtMost bounds the components of some kind, per vertex, from the
// searches that may have met one. Those too large to look for are added in full.
func (e *explorer) componentsAtMost(met, delta float64) float64 {
	return chanceAtMost(met, float64(e.draws), delta) + 1/float64(e.largest+1)
}

// chanceAtMost is a confidence sequence for the chance of an event from above.
func chanceAtMost(happened, draws, delta float64) float64 {
	happened = min(happened, draws)
	return meanSample{counts: []valueCount{{0, draws - happened}, {1, happened}}, draws: draws}.high(1, delta)
}

// drawsToRuleOut is about the number of draws without an event that bring
// chanceAtMost down to chance.
func drawsToRuleOut(chance, delta float64) int {
	return atMost((1-math.Log(delta))/chance, math.MaxInt32)
}
