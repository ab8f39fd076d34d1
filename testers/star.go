package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

const fewStars = "No page with three neighbours was found, and few, if any, can have been missed."

// ThreeStarFree tests whether no vertex has three neighbours, whichever way the
// edges point. Degree bounds the number of neighbours. An ignored vertex may
// have any number. A witness is a star, with its centre first.
//
// With the promise [Params.Connected] it is Algorithm 3 of Hellweg and Sohler,
// whose cost grows as √n, and which may reject without a witness. Otherwise it
// searches for a star, at a cost that grows as n^(2/3). Both are optimal.
//
// Without a Degree only the whole graph can be accepted, and Budgeted mode may
// stop short of its budget, as Undecided with Needs at least N.
func ThreeStarFree(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	p, err := p.checkedForPaper()
	if err != nil {
		return Result{}, err
	}
	var result Result
	switch {
	case p.readsAll(g):
		result, err = exactStars(ctx, g, p)
	case p.Mode == Paper:
		result, err = paperStars(ctx, g, p)
	default:
		result, err = budgetedStars(ctx, g, p)
	}
	return p.withFar(g.N(), result, err)
}

// A starRun is a budgeted test for 3-stars.
type starRun struct {
	r      *reader
	finder *starFinder
	goal   *witnessGoal
	pairs  *pairTest

	unlisted []oracle.Vertex // met and not yet followed
	followed int
}

func budgetedStars(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	r := newReader(g, p)
	run := &starRun{r: r, finder: newStarFinder(p), pairs: newPairTest(r)}
	run.goal = newWitnessGoal(r, p.delta(), func(rate, unknown float64) float64 { return starMissChance(r.n, p, rate, unknown) })
	r.onRead = func(v oracle.Vertex, answer oracle.Answer) {
		run.finder.add(v, answer.Targets)
		for _, w := range answer.Targets {
			if !r.isListed(w) {
				run.unlisted = append(run.unlisted, w)
			}
		}
	}
	for {
		err := run.step(ctx)
		switch {
		case err != nil && !budgetSpent(err):
			return Result{}, err
		case r.readAll(run.finder.found != nil):
			return exactStars(ctx, g, p)
		case run.finder.found != nil:
			return rejectWith(starReason, run.finder.found), nil
		case err != nil:
			result := run.goal.unfinished("No page with three neighbours was found, but too few were read to rule them out.")
			if size, ok := run.pairs.acceptSize(); ok && run.goal.bounded() {
				result.Needs = min(result.Needs, run.goal.costAt(size))
			}
			return result, nil
		}
		if result, ok := run.pairs.verdict(run.goal); ok {
			return result, nil
		}
		if result, ok := run.goal.verdict(fewStars, p.neighbourBound()); ok {
			return result, nil
		}
	}
}

// step reads a batch of the sample, then the vertices at which two of the
// sample's edges meet, then unlisted vertices, which no sample would reach.
func (run *starRun) step(ctx context.Context) error {
	joined, err := run.goal.step(ctx, run.pairs.nextLook())
	if err != nil || run.finder.found != nil {
		return err
	}
	if err := run.pairs.add(ctx, joined, run.goal.due()); err != nil {
		return err
	}
	for len(run.unlisted) > 0 && run.followed < run.goal.size && run.finder.found == nil {
		batch := run.unlisted[:min(len(run.unlisted), run.goal.size-run.followed)]
		run.unlisted, run.followed = run.unlisted[len(batch):], run.followed+len(batch)
		if err := run.r.read(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

// starMissChance bounds the chance that a sample at some rate shows no star of
// a far graph.
//
// Deleting D−2 edges mends a centre, so there are over εDn/(D−2) of them. Each
// shows if three given vertices are sampled, and a vertex serves at most D+1
// centres, so by Finner's inequality they count as 1/(D+1) as many independent
// chances. More closely: a vertex with three out-edges shows itself, and stands
// for D+1 centres; any other centre with an out-edge shows from two vertices,
// which serve at most six; and in the rest a vertex serves at most two.
func starMissChance(n int, p Params, rate, unknown float64) float64 {
	degree := float64(max(p.Degree, 3))
	centres := p.farShare()*float64(n)/(degree-2) - unknown*(degree+1)
	chance := func(vertices, served float64) float64 { return -math.Log1p(-math.Pow(rate, vertices)) / served }
	each := min(chance(1, degree+1), chance(2, 6), chance(3, 2))
	if p.Ignore != nil {
		each = chance(3, degree+1)
	}
	return math.Exp(-max(centres, 0) * each)
}
