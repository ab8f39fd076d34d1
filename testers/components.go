package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// Components estimates, to within εn, the number of components of an undirected
// graph that hold a page (Chazelle, Rubinfeld and Trevisan, "Approximating the
// minimum spanning tree weight in sublinear time"). [Connected] says what a page is.
//
// Each listed vertex is worth one over the size of its component, and the worths
// add up to the count. A search stops past 2/ε vertices; larger components are
// at most εn/2, which the upper end allows for. The cost is
// O(log(1/δ)·log(1/ε)/ε²) vertices, whatever the degrees. Paper mode runs every
// search to the limit, from 2·ln(2/δ)/ε² draws.
func Components(ctx context.Context, g oracle.Graph, p Params) (Estimate, error) {
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Estimate{}, err
	}
	p = a.p
	t := componentEstimator{run: a, limit: a.limitFor(2 / p.Epsilon)}
	err = a.survey(ctx, t.plan(p.Epsilon), func(draws []oracle.Vertex) (bool, error) {
		growths, err := a.grow(ctx, draws, t.limit)
		t.add(growths)
		return p.Mode == Budgeted && t.estimate().within(p.Epsilon*float64(a.n)), err
	})
	if err != nil {
		return Estimate{}, err
	}
	e := t.estimate()
	return a.census().components.narrowed(e.Value, math.Ceil(e.Low), math.Floor(e.High)), nil
}

// A componentEstimator estimates the number of components, summed over the levels.
type componentEstimator struct {
	run         *undirectedRun
	limit       int
	least, most meanSample
	// large counts the levels at which a search passed its limit, in Paper mode.
	large float64
}

// plan is Hoeffding's sample size for an error of εn/2 at each level.
func (t *componentEstimator) plan(epsilon float64) paperPlan {
	return paperPlan{draws: 2 * math.Log(2/t.run.p.delta()) / (epsilon * epsilon), readsPerDraw: float64(t.limit)}
}

func (t *componentEstimator) add(growths []growth) {
	for _, g := range growths {
		least, most := g.small.least, g.small.most
		if t.run.p.Mode == Paper {
			least, most = g.small.leastShare, g.small.mostShare
			t.large += float64(t.run.levels() - g.level)
		}
		t.least.add(coarsely(math.Floor, least))
		t.most.add(min(coarsely(math.Ceil, most), float64(t.run.levels())))
	}
}

// coarsely rounds x to nine significant bits, so that a sample has few distinct
// values however many weights there are.
func coarsely(round func(float64) float64, x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(round(fraction*512)/512, exponent)
}

func (t *componentEstimator) estimate() Estimate {
	a := t.run
	n, levels, delta := float64(a.n), float64(a.levels()), a.p.delta()/2
	return Estimate{
		Value: n * ((t.least.mean()+t.most.mean())/2 + t.large/max(t.most.draws, 1)/float64(t.limit)),
		Low:   n * t.least.low(delta),
		High:  n * (t.most.high(levels, delta) + levels*a.largeShare(t.limit)),
	}
}
