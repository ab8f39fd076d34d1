package testers

import (
	"context"
	"fmt"

	"github.com/linksonde/linksonde/oracle"
)

// Dense is the canonical tester for dense undirected graphs: it draws so many
// vertices, and judges the graph by the subgraph that the pages among them
// induce. [Connected] says what a page is.
//
// violation is given that subgraph, numbered from 0, and returns a
// counterexample in those numbers, or nil. The property must pass from a graph
// to its induced subgraphs, as being bipartite or free of some pattern does, so
// that a rejection is never wrong. How many draws a far graph needs depends on
// the property, so an acceptance takes the caller's number on trust.
func Dense(ctx context.Context, g oracle.Graph, draws int, violation func(oracle.Memory) *Witness, p Params) (Result, error) {
	if draws < 1 {
		return Result{}, fmt.Errorf("the sample has %d vertices: it needs at least 1", draws)
	}
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Result{}, err
	}
	if a.pagesOnly = true; a.p.Mode == Budgeted {
		a.p.Mode, a.p.Approve = Paper, nil // the caller has fixed the size
	}
	err = a.survey(ctx, paperPlan{draws: float64(draws), readsPerDraw: 1}, func(vs []oracle.Vertex) (bool, error) {
		return false, a.read(ctx, vs)
	})
	if err != nil {
		return Result{}, err
	}

	var r Result
	switch witness := a.searchPages(violation); {
	case witness != nil:
		r = rejectWith("The sampled pages hold a counterexample.", witness)
	case a.countPages().doubtfulPages == 0:
		r = Result{Verdict: Accept, Basis: Exact, Reason: "The pages hold no counterexample."}
	case !a.spent && a.unknowns == 0:
		r = statistically(Accept, "The sampled pages hold no counterexample.",
			"a sample of "+countOf(draws, "page")+" from a far graph holds a counterexample")
	default:
		r = a.cannotTell(0, float64(draws), nil)
	}
	r.Far = a.farPairs()
	return r, nil
}

// pairsAtEpsilon is the dense model's far: a share ε of all pairs of vertices.
func (a *undirectedRun) pairsAtEpsilon() float64 {
	return a.p.Epsilon * float64(a.n) * float64(max(a.n-1, 0)) / 2
}

func (a *undirectedRun) farPairs() string {
	return fmt.Sprintf("more than %s would have to change, which is %.3g%% of all pairs of pages",
		countOf(int(a.pairsAtEpsilon()), "link"), 100*a.p.Epsilon)
}
