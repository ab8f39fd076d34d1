package testers

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// Contract returns the graph C(G) of Hellweg and Sohler, in which each compact
// component of g is one vertex. A compact component (Definition 10) is a
// strongly connected set of at most limit vertices such that no vertex outside
// it is within limit edges both from it and to it. Every source or sink
// component of that size is one.
//
// Vertices keep their numbers. The smallest in a component stands for it, and
// the others are Passive and have no edges. The view is lazy, but a query may
// consult everything within about 3·limit edges. If an unknown vertex leaves a
// component in doubt, the answers that depend on it are Unknown.
func Contract(g oracle.Graph, limit int) oracle.Graph {
	return newContraction(newReader(g, Params{}), max(limit, 1))
}

type contraction struct {
	r     *reader
	limit int
	// components holds the members, in increasing order, of each vertex's
	// component. It holds nil where that is in doubt.
	components map[oracle.Vertex][]oracle.Vertex
	whole      bool // one component holds every listed vertex
}

func newContraction(r *reader, limit int) *contraction {
	return &contraction{r: r, limit: limit, components: map[oracle.Vertex][]oracle.Vertex{}}
}

func (c *contraction) N() int { return c.r.n }

func (c *contraction) Out(ctx context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	answers := make([]oracle.Answer, 0, len(vs))
	for _, v := range vs {
		a, err := c.answer(ctx, v)
		if err != nil {
			return answers, err
		}
		answers = append(answers, a)
	}
	return answers, nil
}

func (c *contraction) answer(ctx context.Context, v oracle.Vertex) (oracle.Answer, error) {
	members, err := c.component(ctx, v)
	if members == nil || members[0] != v {
		return oracle.Answer{Unknown: members == nil, Passive: members != nil}, err
	}
	a := oracle.Answer{Passive: true}
	seen := map[oracle.Vertex]bool{v: true}
	for _, member := range members {
		answer := c.r.answer(member)
		a.Passive = a.Passive && answer.Passive
		for _, w := range answer.Targets {
			theirs, err := c.component(ctx, w)
			if theirs == nil {
				return oracle.Answer{Unknown: true}, err
			}
			if !seen[theirs[0]] {
				seen[theirs[0]] = true
				a.Targets = append(a.Targets, theirs[0])
			}
		}
	}
	return a, nil
}

// component returns C(v), or nil if that is in doubt.
func (c *contraction) component(ctx context.Context, v oracle.Vertex) ([]oracle.Vertex, error) {
	if members, ok := c.components[v]; ok {
		return members, nil
	}
	members, err := c.find(ctx, v)
	if err != nil {
		return nil, err
	}
	c.components[v] = members
	for _, member := range members {
		c.components[member] = members
	}
	c.whole = c.whole || len(members) >= c.r.n
	return members, nil
}

// find takes as its candidate the strong component of v within limit edges.
// That is compact unless a detour of at most 2·limit edges leaves and re-enters it.
func (c *contraction) find(ctx context.Context, v oracle.Vertex) ([]oracle.Vertex, error) {
	alone, b := []oracle.Vertex{v}, newBall(v)
	b.countsAll = true
	checkAt := c.limit // a large component often shows early
	err := explore(ctx, c.r, []*ball{b}, func(int) int {
		if len(b.visited) > checkAt {
			if checkAt *= 2; len(b.component(c.r)) > c.limit {
				return 0
			}
		}
		if b.radius >= c.limit {
			return 0
		}
		return checkAt
	})
	members := b.component(c.r)
	switch {
	case err != nil:
		return nil, err
	case len(members) > c.limit:
		return alone, nil
	case b.blocked:
		return nil, nil
	case len(members) == 1:
		return alone, nil
	}
	inside := func(w oracle.Vertex) bool { _, ok := slices.BinarySearch(members, w); return ok }
	detour, blocked := false, false
	err = c.r.readAround(ctx, members, 2*c.limit, func(w oracle.Vertex, answer oracle.Answer) bool {
		detour = !inside(w) && slices.ContainsFunc(answer.Targets, inside)
		blocked = blocked || answer.Unknown
		return !detour
	})
	switch {
	case detour:
		return alone, nil
	case err != nil || blocked:
		return nil, err
	}
	return members, nil
}
