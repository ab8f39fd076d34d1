package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// AverageDegree estimates how many other pages a page of an undirected graph is
// joined to, on average (Eden, Ron and Seshadhri). [Connected] says what a page is.
//
// Each draw reads a vertex and one neighbour, and an edge counts towards its end
// of smaller degree, which tames the hubs. The interval assumes nothing about
// degrees, and Params.Degree is not used. It stops within a share ε of the
// average, or within ε of an average below 1. On a sparse graph that takes
// O(√(n/ε)) vertices, and never more than O(√n/ε²), up to logarithms. Paper mode
// makes 12√n/ε² draws.
func AverageDegree(ctx context.Context, g oracle.Graph, p Params) (Estimate, error) {
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Estimate{}, err
	}
	a.pagesOnly, p = true, a.p
	degrees := newDegreeSample(a.n, 0, 0)
	var surePages, possiblePages meanSample
	// The sum of the degrees and the number of pages are both estimated, per
	// listed vertex. The second is the easier, and gets less of the error.
	estimate := func() Estimate {
		forDegrees, forPages := 0.45*p.delta(), 0.05*p.delta()
		e := Estimate{Low: degrees.least.low(forDegrees) / possiblePages.high(1, forPages), High: math.Inf(1)}
		if fewest := surePages.low(forPages); fewest > 0 {
			e.Value, e.High = degrees.least.mean()/surePages.mean(), degrees.high(forDegrees, 1)/fewest
		}
		return e
	}
	plan := paperPlan{draws: 12 * math.Sqrt(float64(a.n)) / (p.Epsilon * p.Epsilon), readsPerDraw: 2}
	err = a.survey(ctx, plan, func(draws []oracle.Vertex) (bool, error) {
		credits, err := a.credits(ctx, draws)
		for i, c := range credits {
			degrees.add(c, countRange{})
			surePages.addIf(a.isPage(draws[i]))
			possiblePages.addIf(a.mayBePage(draws[i]))
		}
		if p.Mode == Paper {
			return false, err
		}
		e := estimate()
		return e.within(p.Epsilon * max(e.Value, 1)), err
	})
	if err != nil {
		return Estimate{}, err
	}
	c, e := a.countPages(), estimate()
	mostPages := max(c.pages+c.doubtfulPages, 1)
	certain := countRange{2 * c.edges / mostPages, min(2*(c.edges+c.doubtfulEdges)/max(c.pages, 1), mostPages-1)}
	return certain.narrowed(e.Value, e.Low, e.High), nil
}
