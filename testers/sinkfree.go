package testers

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// SinkFree looks for a small set of vertices that no edge leaves, other than
// the whole graph (Hellweg and Sohler, Algorithm 5, with Epsilon as β).
//
// It rejects only with such a set as its witness. If g has at least εDn sink
// components, it finds one with the confidence asked for, at a cost that does
// not depend on n. Passive, ignored and unlisted vertices count as they do in
// [StrongConnectivity].
func SinkFree(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	p, err := p.checked()
	if err != nil {
		return Result{}, err
	}
	result, err := testSinks(ctx, newReader(g, p), p.farShare())
	result.Far = fmt.Sprintf("there are at least %s", countOf(max(atMost(p.farShare()*float64(g.N()), math.MaxInt), 1), "separate dead end"))
	return p.withFar(g.N(), result, err)
}

// testSinks tells a graph with no sink component from one with share·n of them.
func testSinks(ctx context.Context, r *reader, share float64) (Result, error) {
	g, p := r.g, r.p
	if p.readsAll(g) {
		return exactConnectivity(ctx, g, p)
	}
	traps := &trapFinder{r: r}
	search := budgetedSinks
	if p.Mode == Paper {
		if err := p.approve(paperSinksCost(g.N(), share, p.delta())); err != nil {
			return Result{}, err
		}
		search = paperSinks
	}
	result, err := search(ctx, traps, share, p.delta())
	rejection, caught := traps.rejection()
	switch {
	case err != nil && !budgetSpent(err):
		return Result{}, err
	case p.Mode == Budgeted && r.readAll(caught):
		return exactConnectivity(ctx, g, p)
	case caught:
		return rejection, nil
	}
	return result, nil
}

const (
	fewSinks    = "Searches from random pages all found a way on, so few pages, if any, are dead ends."
	sinksUnread = "No dead end was found, but too few pages were read to rule them out."
	sinksHidden = "Some searches ended at pages that could not be read, which may be dead ends."
)

func budgetedSinks(ctx context.Context, traps *trapFinder, share, delta float64) (Result, error) {
	r := traps.r
	pr := newExplorer(traps, streamScouts, atMost(4/share, r.n), 0)
	enough := drawsToRuleOut(share*3/4, delta)
	for r.listed < r.n && !traps.caught() {
		if err := pr.explore(ctx); err != nil {
			return undecided(sinksUnread, r.needs(pr.forecastWork(enough))), err
		}
		if pr.componentsAtMost(float64(pr.maybeSinks), delta) < share {
			return statistically(Accept, fewSinks), nil
		}
		if pr.draws > 64*enough {
			break
		}
	}
	return undecided(sinksHidden, 0), nil
}

// forecastWork estimates the vertices that so many draws visit in all, with a
// margin for the few searches that are long.
func (pr *explorer) forecastWork(draws int) float64 {
	const margin = 1.5
	each := 2 + math.Log(float64(pr.largest))
	return margin * float64(draws) * max(each, float64(pr.work)/float64(max(pr.draws, 1)))
}

// paperSinksPlan gives Algorithm 5's 4/βD searches, more for a confidence above
// its 1−e⁻², and their limit of 2/βD vertices.
func paperSinksPlan(n int, share, delta float64) (searches, limit int) {
	return atMost(2*max(2, -math.Log(delta))/share, math.MaxInt32), atMost(2/share, n)
}

func paperSinksCost(n int, share, delta float64) int {
	searches, limit := paperSinksPlan(n, share, delta)
	return distinctOf(n, float64(searches)*float64(limit))
}

// paperSinks is Algorithm 5. It leaves any witness with traps.
func paperSinks(ctx context.Context, traps *trapFinder, share, delta float64) (Result, error) {
	r := traps.r
	searches, limit := paperSinksPlan(r.n, share, delta)
	unread, hidden := undecided(sinksUnread, r.needs(float64(paperSinksCost(r.n, share, delta)))), false
	var roots []oracle.Vertex
	for v := range withReplacement(r.p.stream(streamScouts), r.n, float64(searches)) {
		roots = append(roots, oracle.Vertex(v))
	}
	for batch := range slices.Chunk(roots, 16) {
		balls := make([]*ball, len(batch))
		for i, v := range batch {
			balls[i] = newBall(v)
		}
		err := explore(ctx, r, balls, func(i int) int { return limit - balls[i].subjects })
		for _, b := range balls {
			traps.offer(b)
			hidden = hidden || b.exhausted() && b.blocked
		}
		if err != nil || traps.caught() {
			return unread, err
		}
	}
	// A closed set that may be the whole graph is no witness until that is settled.
	for sample := newGrowingSample(r); traps.waiting != nil && !traps.caught() && sample.size < r.n; {
		if _, err := sample.step(ctx, r.n); err != nil {
			return unread, err
		}
	}
	if hidden {
		return undecided(sinksHidden, 0), nil
	}
	return statistically(Accept, fewSinks), nil
}
