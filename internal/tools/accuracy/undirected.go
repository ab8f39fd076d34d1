package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// undirectedSizes are the sizes at which costs are compared.
var undirectedSizes = [...]int{10_000, 100_000, 1_000_000, 10_000_000}

// undirectedStudy measures the undirected, dense and CONGEST algorithms at ε = 0.05 and 95%.
func undirectedStudy(ctx context.Context, o options) error {
	for _, table := range []func(context.Context, options) error{
		undirectedVerdicts, undirectedIntervals, undirectedCosts, congestVerdicts, congestRounds,
	} {
		if err := table(ctx, o); err != nil {
			return err
		}
	}
	return nil
}

// An undirectedRun is an algorithm, with the verdict that it gives if it is a tester.
type undirectedRun func(context.Context, oracle.Graph, testers.Params) (testers.Result, error)

// measureRun runs an algorithm without a budget, on a new graph for each seed from 0.
func (o options) measureRun(ctx context.Context, name string, run undirectedRun, p testers.Params, want testers.Verdict, family func(seed uint64) oracle.Graph) (trials, error) {
	return o.measure(ctx, name, func(ctx context.Context, seed uint64) (trial, error) {
		p.Seed = seed - 1
		g := oracle.Limit(family(p.Seed), math.MaxInt)
		r, err := run(ctx, g, p)
		return judged(r, want, g.Consulted()), err
	})
}

// undirectedVerdicts tries graphs that have a property, and graphs that are only just far from it.
func undirectedVerdicts(ctx context.Context, o options) error {
	const n, dense = 100_000, 1000
	type family func(seed uint64) oracle.Graph
	islands := func(count, size int) family {
		return func(seed uint64) oracle.Graph { return synth.Archipelago(n, count, size, seed) }
	}
	chords := func(count int) family {
		return func(seed uint64) oracle.Graph { return synth.ChordedRing(n, count, seed) }
	}
	parts := func(count, size int) family {
		return func(seed uint64) oracle.Graph { return synth.BlownUpCycle(dense, count, size, seed) }
	}
	hubs := func(seed uint64) oracle.Graph { return synth.Caterpillar(n, 100, seed) }
	clique := func(seed uint64) oracle.Graph { return synth.HiddenClique(n, 102, seed) }
	free, bounded, paper := testers.Params{}, testers.Params{Degree: 3}, testers.Params{Mode: testers.Paper}

	o.heading("Verdicts", "Test", "Graph", "Right verdict", "Right", "Wrong", "Median cost")
	for _, c := range []struct {
		name, graph string
		test        undirectedRun
		p           testers.Params
		family      family
		want        testers.Verdict
	}{
		{"connected", "binary tree", testers.Connected, free, islands(0, 1), testers.Accept},
		{"connected", "tree with hubs", testers.Connected, free, hubs, testers.Accept},
		{"connected", "5,001 lone vertices", testers.Connected, free, islands(5001, 1), testers.Reject},
		{"connected", "5,001 islands of 19", testers.Connected, free, islands(5001, 19), testers.Reject},
		{"connected, paper", "binary tree", testers.Connected, paper, islands(0, 1), testers.Accept},
		{"connected, paper", "5,001 lone vertices", testers.Connected, paper, islands(5001, 1), testers.Reject},
		{"cycle-free, D=3", "binary tree", testers.CycleFree, bounded, islands(0, 1), testers.Accept},
		{"cycle-free, D=3", "forest of short paths", testers.CycleFree, bounded, islands(19_000, 5), testers.Accept},
		{"cycle-free, D=3", "ring with 15,000 chords", testers.CycleFree, bounded, chords(15_000), testers.Reject},
		{"cycle-free", "tree with hubs", testers.CycleFree, free, hubs, testers.Accept},
		{"cycle-free", "ring with 5,000 chords", testers.CycleFree, free, chords(5000), testers.Reject},
		{"cycle-free", "tree with a clique of 102", testers.CycleFree, free, clique, testers.Reject},
		{"triangle-free", "5 parts of 200 in a ring", testers.TriangleFree, free, parts(5, 200), testers.Accept},
		{"triangle-free", "3 parts of 159", testers.TriangleFree, free, parts(3, 159), testers.Reject},
		{"triangle-free, paper", "3 parts of 159", testers.TriangleFree, paper, parts(3, 159), testers.Reject},
	} {
		runs, err := o.measureRun(ctx, "verdict "+c.name+": "+c.graph, c.test, c.p, c.want, c.family)
		if err != nil {
			return err
		}
		if right, wrong, _ := runs.counts(); runs != nil {
			o.line(c.name, c.graph, string(c.want), prose.Number(right), prose.Number(wrong), prose.Number(runs.medianCost()))
		}
	}
	return nil
}

// undirectedCosts gives the median cost of a decision or a full estimate, at each size.
func undirectedCosts(ctx context.Context, o options) error {
	estimator := func(estimate undirectedEstimate) undirectedRun {
		return func(ctx context.Context, g oracle.Graph, p testers.Params) (testers.Result, error) {
			_, err := estimate(ctx, g, p)
			return testers.Result{}, err
		}
	}
	tree := func(n int, seed uint64) oracle.Graph { return synth.Archipelago(n, 0, 1, seed) }
	islands := func(n int, seed uint64) oracle.Graph { return synth.Archipelago(n, n/5, 3, seed) }
	ring := func(n int, seed uint64) oracle.Graph { return synth.RandomWeights(synth.ChordedRing(n, n/4, seed), 3) }

	o.seeds = max(1, o.seeds/10)
	o.heading("Cost", "Algorithm", "Graph", "n=10⁴", "10⁵", "10⁶", "10⁷", "Cost exponent")
	var curves []curve
	for _, c := range []struct {
		name, graph string
		run         undirectedRun
		degree      int
		family      func(int, uint64) oracle.Graph
	}{
		{"connected", "binary tree", testers.Connected, 0, tree},
		{"cycle-free, D=3", "binary tree", testers.CycleFree, 3, tree},
		{"cycle-free", "binary tree", testers.CycleFree, 0, tree},
		{"components", "islands of 3", estimator(testers.Components), 0, islands},
		{"mst-weight", "ring with chords, w=3", estimator(weightUpTo3), 0, ring},
		{"average-degree", "ring with chords", estimator(testers.AverageDegree), 0, ring},
	} {
		cells, costs := []string{c.name, c.graph}, plotter.XYs{}
		for _, n := range undirectedSizes {
			runs, err := o.measureRun(ctx, "cost "+c.name+": n="+prose.Number(n), c.run, testers.Params{Degree: c.degree}, "",
				func(seed uint64) oracle.Graph { return c.family(n, seed) })
			if err != nil {
				return err
			}
			if cells = append(cells, ""); runs != nil {
				cells[len(cells)-1], costs = prose.Number(runs.medianCost()), append(costs, plotter.XY{X: float64(n), Y: float64(runs.medianCost())})
			}
		}
		if len(costs) > 0 {
			o.line(append(cells, fmt.Sprintf("%.2f", costExponent(costs)))...)
			curves = append(curves, curve{c.name, costs})
		}
	}
	return o.plotCosts("undirected.svg", "Undirected algorithms", nil, curves)
}
