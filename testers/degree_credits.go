package testers

import (
	"context"
	"math"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// An edgeCredit is one draw of Eden, Ron and Seshadhri's estimator: a vertex u
// and a random neighbour v score 2·d(u) if u has the smaller degree, and 0 if
// v has, so the mean is the sum of the degrees over n. A tie scores d(u), which
// has the mean of breaking it by number, with less variance. Only edges between
// pages score.
type edgeCredit struct {
	least, most float64
	// degree is d(u), or +Inf if u is unknown. An unknown vertex thus leaves
	// the credit for its edges to its neighbours.
	degree float64
}

// credits draws an edgeCredit for each of vs. With an error come those of a prefix.
func (a *undirectedRun) credits(ctx context.Context, vs []oracle.Vertex) ([]edgeCredit, error) {
	if err := a.read(ctx, vs); err != nil {
		return nil, err
	}
	neighbours := a.randomNeighbours(vs)
	err := a.read(ctx, neighbours)
	credits := make([]edgeCredit, 0, len(vs))
	for i, u := range vs {
		if !a.has(neighbours[i]) {
			break
		}
		credits = append(credits, a.credit(u, neighbours[i]))
	}
	return credits, err
}

// randomNeighbours picks a neighbour of each page among vs. Where there is
// none, or the one picked can be no page, it gives the vertex itself.
func (a *undirectedRun) randomNeighbours(vs []oracle.Vertex) []oracle.Vertex {
	neighbours := slices.Clone(vs)
	for i, u := range vs {
		if targets := a.answer(u).Targets; a.isPage(u) && len(targets) > 0 {
			if v := targets[a.rng.IntN(len(targets))]; a.mayBePage(v) {
				neighbours[i] = v
			}
		}
	}
	return neighbours
}

// credit scores u with its neighbour v, which is u itself if there is none to score.
func (a *undirectedRun) credit(u, v oracle.Vertex) edgeCredit {
	own, other := float64(len(a.answer(u).Targets)), float64(len(a.answer(v).Targets))
	switch {
	case !a.mayBePage(u):
		return edgeCredit{}
	case !a.isPage(u):
		return edgeCredit{degree: math.Inf(1)}
	case u == v || !a.mayBePage(v):
		return edgeCredit{degree: own}
	case !a.isPage(v):
		return edgeCredit{most: 2 * own, degree: own}
	case own < other:
		return edgeCredit{least: 2 * own, most: 2 * own, degree: own}
	case own == other:
		return edgeCredit{least: own, most: own, degree: own}
	}
	return edgeCredit{degree: own}
}

// A degreeSample bounds the mean of edgeCredits, each with a small amount added.
//
// A credit has no useful ceiling, so the upper bound splits the vertices at a
// degree τ. The light ones take credit for every edge with a light end, and
// score at most 2τ. The edges left join heavy vertices, and h of those have
// fewer than h²/2. The sample bounds h too, so nothing is assumed about hubs,
// and ruling out a hidden clique is what makes the cost grow as √n.
type degreeSample struct {
	n float64
	// promised is the degree bound, or +Inf.
	promised float64
	// topExtra is the most that is added to a credit.
	topExtra float64
	least    meanSample
	splits   []degreeSplit
}

type degreeSplit struct {
	tau          float64
	light, heavy meanSample
}

// newDegreeSample splits at the promised degree, or without one at each power of 4.
func newDegreeSample(n, promised int, topExtra float64) *degreeSample {
	t := &degreeSample{n: float64(n), promised: math.Inf(1), topExtra: topExtra}
	if promised > 0 {
		t.promised, t.splits = float64(promised), []degreeSplit{{tau: float64(promised)}}
		return t
	}
	for tau := 4.0; tau < 4*max(t.n, 2); tau *= 4 {
		t.splits = append(t.splits, degreeSplit{tau: tau})
	}
	return t
}

func (t *degreeSample) add(c edgeCredit, extra countRange) {
	t.least.add(c.least + extra.low)
	for i := range t.splits {
		s := &t.splits[i]
		s.heavy.addIf(c.degree > s.tau)
		if c.degree > s.tau {
			s.light.add(extra.high)
		} else {
			s.light.add(c.most + extra.high)
		}
	}
}

// high is above the mean, but for a chance of delta. With times above 1, it
// forecasts the bound from a sample so many times as large.
func (t *degreeSample) high(delta, times float64) float64 {
	delta /= 2 * float64(len(t.splits))
	best := math.Inf(1)
	for _, s := range t.splits {
		heavy := t.n * s.heavy.times(times).high(1, delta)
		if amongHeavy := heavy * min(max(heavy-1, 0), t.promised) / t.n; amongHeavy < best {
			best = min(best, amongHeavy+s.light.times(times).high(2*s.tau+t.topExtra, delta))
		}
	}
	return best
}
