package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// StrongConnectivity tests whether the listed vertices that are live and not
// ignored all reach one another (Hellweg and Sohler, Algorithm 8, and
// Corollary 5 for a Degree of 1). Degree bounds the in- and the out-degree.
//
// A far graph has many sink components or many source components. A sink is
// found by search, and gives a witness: a set that no edge leaves, whose first
// vertex cannot reach some vertex outside it. Sources cannot be seen, and are
// counted from how often a sample's edges meet. That can reject only with a
// Degree, since otherwise one unread vertex may lead to them all.
//
// In Budgeted mode an accept names in Assumes the largest source component
// that was looked for, if larger ones could matter. Without a Degree, the test
// may stop short of its budget, as Undecided with Needs at least N, once only
// Exhaustive mode could decide. Paper mode needs a Degree.
func StrongConnectivity(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	p, err := p.checkedForPaper()
	if err != nil {
		return Result{}, err
	}
	var result Result
	switch {
	case p.readsAll(g):
		result, err = exactConnectivity(ctx, g, p)
	case p.Mode == Paper:
		result, err = paperConnectivity(ctx, g, p)
	default:
		result, err = budgetedConnectivity(ctx, g, p)
	}
	return p.withFar(g.N(), result, err)
}

// alpha is the paper's α, which trades the size of a compact component against
// the accuracy of the estimates.
const alpha = 1

// paperConnectivity is Algorithm 8. Its constants make it read the whole graph.
func paperConnectivity(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	n, far, delta := g.N(), p.farShare(), p.delta()
	r := newReader(g, p)
	if p.Degree == 1 {
		// Each path or cycle has one sink, and at most two changes join it to the rest.
		result, err := testSinks(ctx, r, far/2)
		if result.Basis == Statistical && r.overDegree {
			return p.paperStopped(errOverDegree, 0)
		} else if result.Basis == Statistical {
			result.Assumes = []string{p.linkBound()}
		}
		return result, err
	}
	if far >= 3+alpha {
		return Result{Verdict: Accept, Basis: ByBound, Reason: "So many changes would connect any set of pages."}, nil
	}
	if err := p.approve(n); err != nil {
		return Result{}, err
	}
	result, err := paperSources(ctx, r, delta)
	switch {
	case result.Basis == ByWitness:
		return result, nil
	case budgetSpent(err):
		return undecided(paperUnread, r.needs(float64(n))), nil
	case err != nil && !outsideModel(err):
		return Result{}, err
	case err != nil || r.overDegree || r.sawUnlisted || r.sawNonSubject:
		// The paper has no place for such vertices, and the exact answer costs no more.
		return exactConnectivity(ctx, g, p)
	}
	return result, nil
}

func paperSources(ctx context.Context, r *reader, delta float64) (Result, error) {
	n, far := float64(r.n), r.p.farShare()
	gap := alpha * far / (6 * (3 + alpha)) // sinks, or small sources, per vertex of a far graph
	traps := &trapFinder{r: r}
	_, err := paperSinks(ctx, traps, gap, delta)
	if rejection, ok := traps.rejection(); ok || err != nil {
		return rejection, err
	}
	contracted, rng := newContraction(r, compactLimit(r.n, far)), r.p.stream(streamPaper)
	vertices, err := paperVertexNumber(ctx, contracted, rng, gap/4, delta/2)
	if err != nil {
		return Result{}, err
	}
	degree := atMost(float64(r.p.Degree)*float64(contracted.limit), r.n)
	histogram, err := paperInDegrees(ctx, contracted, rng, degree, collisionScale(degree, gap/16, delta/2))
	if err != nil {
		return Result{}, err
	}
	linked := n - histogram[0] + gap*n/16
	// A graph that contracts to one vertex has no in-edge, yet is connected.
	if linked < vertices.Value-gap*n/2 && !contracted.whole {
		return statistically(Reject, "Some pages, or small groups of pages, have no link to them from the rest.", r.p.linkBound()), nil
	}
	return statistically(Accept, fewDeadEnds, r.p.linkBound()), nil
}

// compactLimit is the most vertices in a compact component, (3+α)/εD.
func compactLimit(n int, far float64) int {
	return max(atMost(math.Floor((3+alpha)/far+1e-9), n), 1)
}
