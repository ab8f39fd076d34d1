package main

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/linksonde/linksonde/internal/input/edgelist"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

type undirectedEstimate func(context.Context, oracle.Graph, testers.Params) (testers.Estimate, error)

func weightUpTo3(ctx context.Context, g oracle.Graph, p testers.Params) (testers.Estimate, error) {
	return testers.MSTWeight(ctx, g, 3, p)
}

// An undirectedQuantity pairs an estimator with gonum's exact answer.
type undirectedQuantity struct {
	name     string
	estimate undirectedEstimate
	exact    func(*simple.WeightedUndirectedGraph) float64
}

type intervalCase struct {
	undirectedQuantity
	graphName string
	graph     oracle.Graph
	// mutual puts the budget under the view of mutual links, as on a site.
	mutual bool
}

// undirectedIntervals counts the intervals that hold gonum's answer, on a small budget and on none.
func undirectedIntervals(ctx context.Context, o options) error {
	const n = 100_000
	components := undirectedQuantity{"components", testers.Components, func(g *simple.WeightedUndirectedGraph) float64 {
		return float64(len(topo.ConnectedComponents(g)))
	}}
	weight := undirectedQuantity{"mst-weight", weightUpTo3, func(g *simple.WeightedUndirectedGraph) float64 {
		return path.Kruskal(simple.NewWeightedUndirectedGraph(0, math.Inf(1)), g)
	}}
	degree := undirectedQuantity{"average-degree", testers.AverageDegree, func(g *simple.WeightedUndirectedGraph) float64 {
		return 2 * float64(g.Edges().Len()) / float64(g.Nodes().Len())
	}}
	cases := []intervalCase{
		{components, "20,000 islands of 3", synth.Archipelago(n, 20_000, 3, 1), false},
		{components, "2,400 islands of 41", synth.Archipelago(n, 2400, 41, 1), false},
		{weight, "ring with 25,000 chords", synth.RandomWeights(synth.ChordedRing(n, 25_000, 1), 3), false},
		{degree, "tree with hubs", synth.Caterpillar(n, 100, 1), false},
		{degree, "tree with a clique of 300", synth.HiddenClique(n, 300, 1), false},
	}
	if dir := os.Getenv("LINKSONDE_TESTDATA"); dir != "" {
		links, either, err := wikispeediaViews(ctx, dir)
		if err != nil {
			return err
		}
		cases = append(cases, intervalCase{components, "Wikispeedia, mutual", links, true}, intervalCase{degree, "Wikispeedia, either", either, false})
	}

	o.heading("Intervals", "Estimate", "Graph", "Exact", "Budget", "Held", "Median interval", "Median cost")
	for _, c := range cases {
		if !o.only.MatchString("interval " + c.name + ": " + c.graphName) {
			continue
		}
		model, err := weightedModel(ctx, c.view(c.graph))
		if err != nil {
			return err
		}
		truth := c.exact(model)
		for _, budget := range []int{1000, c.graph.N()} {
			row, err := c.measure(ctx, truth, budget, o.seeds)
			if err != nil {
				return err
			}
			o.line(append([]string{c.name, c.graphName, twoPlaces(truth), prose.Number(budget)}, row...)...)
		}
	}
	return nil
}

func (c intervalCase) view(g oracle.Graph) oracle.Graph {
	if c.mutual {
		return oracle.Mutual(g)
	}
	return g
}

func (c intervalCase) measure(ctx context.Context, truth float64, budget, seeds int) ([]string, error) {
	var lows, highs, costs []float64
	held := 0
	for seed := range uint64(seeds) {
		g := oracle.Limit(c.graph, budget)
		e, err := c.estimate(ctx, c.view(g), testers.Params{Seed: seed})
		if err != nil {
			return nil, err
		}
		if e.Low <= truth && truth <= e.High {
			held++
		}
		lows, highs, costs = append(lows, e.Low), append(highs, e.High), append(costs, float64(g.Consulted()))
	}
	median := func(xs []float64) string { return twoPlaces(slices.Sorted(slices.Values(xs))[len(xs)/2]) }
	return []string{prose.Number(held), median(lows) + " to " + median(highs), median(costs)}, nil
}

func twoPlaces(x float64) string { return humanize.Commaf(math.Round(100*x) / 100) }

func wikispeediaViews(ctx context.Context, dir string) (links, either oracle.Memory, err error) {
	f, err := os.Open(filepath.Join(dir, "graphs", "wikispeedia-links.tsv.gz"))
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = f.Close() }()
	g, err := edgelist.Read(f)
	if err != nil {
		return nil, nil, err
	}
	either, err = oracle.Either(ctx, g.Memory)
	return g.Memory, either, err
}

func weightedModel(ctx context.Context, g oracle.Graph) (*simple.WeightedUndirectedGraph, error) {
	model, all := simple.NewWeightedUndirectedGraph(0, math.Inf(1)), make([]oracle.Vertex, g.N())
	for v := range all {
		all[v] = oracle.Vertex(v)
		model.AddNode(simple.Node(v))
	}
	answers, err := g.Out(ctx, all)
	for v, a := range answers {
		for i, to := range a.Targets {
			weight := 1.0
			if a.Weights != nil {
				weight = float64(a.Weights[i])
			}
			model.SetWeightedEdge(model.NewWeightedEdge(simple.Node(v), simple.Node(to), weight))
		}
	}
	return model, err
}
