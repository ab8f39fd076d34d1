package testers

import (
	"context"
	"math"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// TriangleFree tests whether no three pages of an undirected graph are all
// joined, in the dense model: far means that a share ε of all pairs must
// change. A sparse graph is never far. [Connected] says what a page is.
//
// It is the canonical tester of [Dense], and rejects only with a triangle. With
// queries for single pairs, the sample would have to grow faster than any
// polynomial in 1/ε. But a query here shows a whole row, so the sample is drawn
// in pairs, and takes in a common neighbour of each pair that is joined. In a far
// graph a share ε of the pairs are sides of triangles, so about 2·ln(1/δ)/ε
// vertices find one with probability 1−δ.
func TriangleFree(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Result{}, err
	}
	a.pagesOnly, p = true, a.p
	share := p.Epsilon * (1 - 1/float64(max(a.n, 2))) // a pair may be one vertex twice
	plan := paperPlan{draws: 2 * math.Ceil(-math.Log(p.delta())/share), readsPerDraw: 1}
	var sides meanSample
	fewSides := func(times float64) bool {
		if p.Mode == Paper {
			return 2*sides.draws >= plan.draws && sides.mean() == 0
		}
		return sides.times(times).high(1, p.delta()) <= share
	}
	err = a.survey(ctx, plan, func(draws []oracle.Vertex) (bool, error) {
		if err := a.read(ctx, draws); err != nil {
			return false, err
		}
		for pair := range slices.Chunk(draws, 2) {
			possible, err := a.readApex(ctx, pair[0], pair[1])
			if err != nil {
				return false, err
			}
			sides.addIf(possible)
		}
		if p.Mode == Budgeted && a.drawn == len(draws) {
			if err := a.tryNeighbours(ctx, draws); err != nil {
				return false, err
			}
		}
		return a.searchPages(triangleIn) != nil || fewSides(1), nil
	})
	if err != nil {
		return Result{}, err
	}

	var r Result
	switch triangle, c := a.searchPages(triangleIn), a.countPages(); {
	case triangle != nil:
		r = rejectWith("Three pages are all linked to one another.", triangle)
	case c.doubtfulPages == 0:
		r = Result{Verdict: Accept, Basis: Exact, Reason: "No three pages are all linked to one another."}
	case c.doubtfulEdges <= a.pairsAtEpsilon():
		r = Result{Verdict: Accept, Basis: ByBound, Reason: "The pages that were read hold no triangle, and the others can have few links."}
	case fewSides(1):
		r = statistically(Accept, "No sampled pair of pages is the side of a triangle. Where most pairs are not linked, many triangles may still exist.")
	default:
		r = a.cannotTell(2*sides.draws, plan.draws, fewSides)
	}
	r.Far = a.farPairs()
	return r, nil
}

// readApex reports whether u and v may be a side of a triangle. If they are
// known to be, it reads the third page.
func (a *undirectedRun) readApex(ctx context.Context, u, v oracle.Vertex) (possible bool, err error) {
	if !a.isPage(u) {
		u, v = v, u
	}
	switch {
	case u == v || !a.mayBePage(u) || !a.mayBePage(v):
		return false, nil
	case a.isPage(u) && !slices.Contains(a.answer(u).Targets, v):
		return false, nil
	case !a.isPage(v):
		return true, nil
	}
	theirs := slices.Sorted(slices.Values(a.answer(v).Targets))
	for _, apex := range a.answer(u).Targets {
		if _, common := slices.BinarySearch(theirs, apex); !common || !a.mayBePage(apex) {
			continue
		}
		if err := a.read(ctx, []oracle.Vertex{apex}); err != nil || a.isPage(apex) {
			return true, err
		}
		possible = possible || a.mayBePage(apex)
	}
	return possible, nil
}

// tryNeighbours pairs each of vs with a random neighbour. The guarantee does not
// need it, but it finds the triangles of a sparse graph, whose random pairs are
// hardly ever joined.
func (a *undirectedRun) tryNeighbours(ctx context.Context, vs []oracle.Vertex) error {
	neighbours := a.randomNeighbours(vs)
	if err := a.read(ctx, neighbours); err != nil {
		return err
	}
	for i, u := range vs {
		if _, err := a.readApex(ctx, u, neighbours[i]); err != nil {
			return err
		}
	}
	return nil
}

// triangleIn returns a triangle of g, or nil. It looks from the corner of
// highest degree, which takes O(m√m) time.
func triangleIn(g oracle.Memory) *Witness {
	below := func(u, v oracle.Vertex) bool {
		du, dv := len(g[u].Targets), len(g[v].Targets)
		return du < dv || du == dv && u < v
	}
	neighbourOf := slices.Repeat([]oracle.Vertex{-1}, len(g))
	for top := range oracle.Vertex(len(g)) {
		for _, v := range g[top].Targets {
			neighbourOf[v] = top
		}
		for _, v := range g[top].Targets {
			if !below(v, top) {
				continue
			}
			for _, w := range g[v].Targets {
				if neighbourOf[w] == top {
					return ringWitness(top, v, w)
				}
			}
		}
	}
	return nil
}
