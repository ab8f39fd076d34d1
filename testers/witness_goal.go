package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// A witnessGoal grows a sample to the rate at which a far graph would have
// shown a witness, and says what follows if none has.
type witnessGoal struct {
	*growingSample
	delta float64
	// missChance bounds the chance of no witness in a far graph, in which so
	// many listed vertices are unknown.
	missChance func(rate, unknown float64) float64

	target  int // size
	unknown int // members
	retries int
}

// forUnknowns is the share of the error kept for a sample that meets unknown vertices.
const forUnknowns = 0.1

func newWitnessGoal(r *reader, delta float64, missChance func(rate, unknown float64) float64) *witnessGoal {
	goal := &witnessGoal{growingSample: newGrowingSample(r), missChance: missChance}
	goal.aim(delta)
	return goal
}

// aim sets the probability of error, which must not rise.
func (g *witnessGoal) aim(delta float64) {
	low, high := 0.0, 1.0
	for range 40 {
		if mid := (low + high) / 2; g.missChance(mid, 0) <= delta*(1-forUnknowns) {
			high = mid
		} else {
			low = mid
		}
	}
	g.delta, g.target = delta, g.sizeAt(high)
}

// step reads one more batch, and stops at the target or at size.
func (g *witnessGoal) step(ctx context.Context, size int) ([]oracle.Vertex, error) {
	joined, err := g.growingSample.step(ctx, min(size, g.target))
	for _, v := range joined {
		if g.r.answer(v).Unknown {
			g.unknown++
		}
	}
	return joined, err
}

func (g *witnessGoal) due() bool { return g.size >= g.target }

// bounded tells whether there is a degree bound to rely on.
func (g *witnessGoal) bounded() bool { return g.r.p.Degree > 0 && !g.r.overDegree }

// verdict is called when no witness has been found. If it gives none, it has
// moved the target on where that was due.
func (g *witnessGoal) verdict(reason, bound string) (Result, bool) {
	switch {
	case !g.due():
		return Result{}, false
	case !g.bounded() && g.rate < 0.5:
		return g.unfinished("None was found around a sample of pages. " + onlyAll), true
	case !g.bounded():
		g.target = g.sizeAt(1)
		return Result{}, false
	case g.r.unknowns > 0:
		// Witnesses that need an unknown vertex could not show, so count those out.
		g.retries++
		delta := g.delta * forUnknowns / 2
		_, unknown := ShareBounds(g.r.n, g.size, g.unknown, 1-delta)
		if g.missChance(g.rate, float64(unknown)) > delta/float64(g.retries*(g.retries+1)) {
			g.target = g.sizeAt(1.25 * g.rate)
			return Result{}, false
		}
	}
	return statistically(Accept, reason, bound, onlyListedLinks), true
}

// unfinished is the result of a search that ends before its verdict.
func (g *witnessGoal) unfinished(reason string) Result {
	if g.r.overDegree {
		reason = g.r.p.degreeBroken() + " " + reason
	}
	if !g.bounded() {
		return undecided(reason, g.r.needs(float64(g.r.n)))
	}
	return undecided(reason, g.costAt(g.target))
}

// costAt estimates the budget that a sample of some size needs, with all that
// is read around it.
func (g *witnessGoal) costAt(size int) int {
	each := math.Max(float64(g.r.cost())/float64(max(g.size, 1)), 1)
	return g.r.needs(1.15 * each * float64(size))
}
