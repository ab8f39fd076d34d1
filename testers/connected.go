package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// Connected tests whether paths join all the pages of an undirected graph
// (Goldreich and Ron, "Property testing in bounded degree graphs").
//
// In this and the other undirected algorithms, every edge of g must appear at
// both its ends, as in [oracle.Mutual] and [oracle.Either]. The pages are the
// listed vertices that are neither passive nor ignored. Here the other
// vertices carry paths, and need not be reached.
//
// It rejects only with a witness: a whole component, outside which lies a page.
// A far graph has more than sn components, where s is ε, or εD/2 under a degree
// bound, since a link may have to go to make room for a new one. Most of those
// are small, and it finds one with probability 1−δ from O(log(1/δ)·log(1/s)/s)
// vertices, whatever the degrees. Paper mode searches 2/s vertices from each of
// 2·ln(1/δ)/s draws.
func Connected(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Result{}, err
	}
	p = a.p
	share := p.farShare()
	if p.Degree > 0 {
		share /= 2
	}
	limit := a.limitFor(4 / share)
	plan := paperPlan{draws: math.Ceil(max(2, -math.Log(p.delta())) * 2 / share), readsPerDraw: math.Ceil(2 / share)}
	if p.Mode == Paper {
		limit = a.limitFor(plan.readsPerDraw)
	}

	var small meanSample
	fewComponents := func(times float64) bool {
		if p.Mode == Paper {
			return small.draws >= plan.draws && small.mean() == 0
		}
		return small.times(times).high(1, p.delta())+a.largeShare(limit) <= share
	}
	err = a.survey(ctx, plan, func(draws []oracle.Vertex) (bool, error) {
		growths, err := a.grow(ctx, draws, limit)
		for _, g := range growths {
			small.add(g.small.most)
		}
		return foundIsland(growths) && a.census().island != nil || fewComponents(1), err
	})
	if err != nil {
		return Result{}, err
	}

	var r Result
	switch c := a.census(); {
	case c.island != nil:
		r = rejectWith("A group of pages is cut off: no link joins it to the rest.", c.island)
	case c.components.high <= 1:
		r = Result{Verdict: Accept, Basis: ByBound, Reason: "Paths of links join all the pages."}
		if c.whole {
			r.Basis = Exact
		}
	case c.components.high <= share*float64(a.n):
		r = a.onPromise(Result{Verdict: Accept, Basis: ByBound,
			Reason: "The links that were read join nearly all the pages."})
	case fewComponents(1):
		r = a.onPromise(statistically(Accept, "The sample met no small group of pages that is cut off. A few such groups, or a large one, may still exist."))
	default:
		r = a.cannotTell(small.draws, plan.draws*math.Log(float64(limit)+1), fewComponents)
	}
	return p.withFar(a.n, r, nil)
}
