package testers

import (
	"context"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

const (
	// firstDraws and mostDraws bound a batch of the sample. Both are even, for
	// the tester that draws pairs.
	firstDraws = 8
	mostDraws  = 1 << 16

	// drawsPerVertex is where sampling gives way to reading the rest: 3n draws
	// have already met 95% of n vertices.
	drawsPerVertex = 3

	// sweepSize is the batch in which the rest is read.
	sweepSize = 1024

	streamUndirected uint64 = 0x476f6c64526f6e01
)

// draw returns a uniform listed vertex, independent of the earlier ones. Those
// that are new come in the order of the shared sample.
func (a *undirectedRun) draw() oracle.Vertex {
	a.drawn++
	rank := a.rng.IntN(a.n)
	if rank >= a.distinct {
		rank = a.distinct
		a.distinct++
	}
	return a.ranked(rank)
}

// A paperPlan is the size of a published algorithm.
type paperPlan struct {
	draws, readsPerDraw float64
}

// survey hands batches of draws to step, until step has had enough, the
// paper's plan is complete or the budget ends. If the sample outgrows the
// graph, it reads the rest of the graph instead.
func (a *undirectedRun) survey(ctx context.Context, plan paperPlan, step func(draws []oracle.Vertex) (enough bool, err error)) error {
	planned, most := math.MaxInt, drawsPerVertex*a.n
	if a.p.Mode == Paper {
		if err := a.p.approve(atMost(plan.draws*plan.readsPerDraw, a.n)); err != nil {
			return err
		}
		planned = atMost(plan.draws, most)
	}
	sampling := a.p.Mode != Exhaustive && planned != most
	for sampling && a.drawn < most && a.listed < a.n {
		draws := make([]oracle.Vertex, min(max(firstDraws, a.drawn/16*2), mostDraws, planned-a.drawn))
		for i := range draws {
			draws[i] = a.draw()
		}
		enough, err := step(draws)
		if enough || err != nil || a.drawn == planned {
			return a.forgiveBudget(err)
		}
	}
	return a.forgiveBudget(a.readRest(ctx))
}

// forgiveBudget notes a spent budget, which is no error.
func (a *undirectedRun) forgiveBudget(err error) error {
	if budgetSpent(err) {
		a.spent = true
		return nil
	}
	return err
}

// readRest reads the listed vertices, and then the unlisted ones if they can change the answer.
func (a *undirectedRun) readRest(ctx context.Context) error {
	batch := make([]oracle.Vertex, 0, sweepSize)
	for rank := range a.n {
		if batch = append(batch, a.ranked(rank)); len(batch) == sweepSize || rank == a.n-1 {
			if err := a.read(ctx, batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	if a.pagesOnly || a.p.Mode != Exhaustive && a.census().settled() {
		return nil
	}
	for next := 0; next < len(a.answers); {
		batch = batch[:0]
		for ; next < len(a.answers) && len(batch) < sweepSize; next++ {
			for _, t := range a.answers[next].Targets {
				if !a.isListed(t) {
					batch = append(batch, t)
				}
			}
		}
		if err := a.read(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}
