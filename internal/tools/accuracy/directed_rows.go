package main

import (
	"context"
	"fmt"
	"math"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

type graphTester func(context.Context, oracle.Graph, testers.Params) (testers.Result, error)

// A graphFamily makes a graph of n vertices.
type graphFamily func(n int, seed uint64) *synth.Graph

// A verdictRow runs a tester on a family of graphs, at one size or several.
type verdictRow struct {
	name   string
	test   graphTester
	params testers.Params
	graph  graphFamily
	want   testers.Verdict
	sizes  []int
	budget func(n float64) float64
}

func (r verdictRow) trial(ctx context.Context, n int, seed uint64) (trial, error) {
	g := oracle.Limit(r.graph(n, seed), int(r.budget(float64(n))))
	r.params.Seed = seed
	result, err := r.test(ctx, g, r.params)
	t := judged(result, r.want, g.Consulted())
	if result.Witness != nil {
		t.Value = 1
	}
	return t, err
}

func shareOfN(share float64) func(float64) float64 {
	return func(n float64) float64 { return share * n }
}

// justOver is the least count that is more than a share of n.
func justOver(share float64, n int) int { return int(share*float64(n)+1e-6) + 1 }

func starred(share float64, inEdges int) graphFamily {
	return func(n int, seed uint64) *synth.Graph { return synth.StarredCycle(n, justOver(share, n), inEdges, seed) }
}

func disguised(share float64) graphFamily {
	return func(n int, seed uint64) *synth.Graph { return synth.DisguisedStars(n, justOver(share, n), seed) }
}

func matched(far bool) graphFamily {
	return func(n int, seed uint64) *synth.Graph { return synth.MatchedStars(n, far, seed) }
}

// planted has so many source and sink components per vertex, each of some size.
func planted(degree int, density, sources, sinks float64, size int) graphFamily {
	return func(n int, seed uint64) *synth.Graph {
		return synth.Planted{
			N: n, Degree: degree, Density: density, Size: size,
			Sources: int(sources * float64(n)), Sinks: int(sinks * float64(n)),
		}.Graph(seed)
	}
}

func clustered(degree int) graphFamily {
	return func(n int, seed uint64) *synth.Graph { return synth.Clustered(n, degree, seed) }
}

func promisedStarRows() []verdictRow {
	row := func(name string, graph graphFamily, want testers.Verdict) verdictRow {
		return verdictRow{
			name, testers.ThreeStarFree, testers.Params{Degree: 3, Epsilon: 0.05, Connected: true}, graph, want,
			[]int{1e4, 1e5, 1e6, 1e7, 1e8}, func(n float64) float64 { return 20 * math.Sqrt(n) },
		}
	}
	rows := []verdictRow{
		row("directed cycle", synth.Cycle, testers.Accept),
		row("alternating cycle", synth.AlternatingCycle, testers.Accept),
	}
	for in := range 4 {
		rows = append(rows, row(fmt.Sprintf("stars with %d of 3 edges in", in), starred(0.15, in), testers.Reject))
	}
	return append(rows, row("disguised stars", disguised(0.15), testers.Reject))
}

func unpromisedStarRows() []verdictRow {
	row := func(name string, far bool, want testers.Verdict) verdictRow {
		return verdictRow{
			name, testers.ThreeStarFree, testers.Params{Degree: 3, Epsilon: 0.005}, matched(far), want,
			[]int{1e4, 1e5, 1e6, 1e7}, func(n float64) float64 { return 10 * math.Pow(n, 2.0/3) },
		}
	}
	return []verdictRow{row("matched class, pairs", false, testers.Accept), row("matched class, triples", true, testers.Reject)}
}

// connectivityRow takes far to mean that more than 0.08n edges must change.
func connectivityRow(name string, n, degree int, graph graphFamily, want testers.Verdict, budget float64) verdictRow {
	params := testers.Params{Degree: degree, Epsilon: 0.08 / float64(max(degree, 1))}
	bound := ", no D"
	if degree > 0 {
		bound = fmt.Sprintf(", D=%d", degree)
	}
	return verdictRow{name + bound, testers.StrongConnectivity, params, graph, want, []int{n}, shareOfN(budget)}
}

func connectivityRows(n int) []verdictRow {
	const accept, reject = testers.Accept, testers.Reject
	return []verdictRow{
		connectivityRow("a tenth are sinks", n, 2, planted(2, 0, 0, 0.1, 1), reject, 0.0005),
		connectivityRow("cycle, a tenth are outer sources", n, 2, planted(2, 0, 0.1, 0, 1), reject, 0.03),
		connectivityRow("plain cycle", n, 2, synth.Cycle, accept, 0.05),
		connectivityRow("cycle, n/10 source pairs", n, 2, planted(2, 0, 0.1, 0, 2), reject, 0.15),
		connectivityRow("random, a tenth are sources", n, 3, planted(3, 1, 0.1, 0, 1), reject, 0.12),
		connectivityRow("random, a tenth are sources", n, 5, planted(5, 1, 0.1, 0, 1), reject, 0.25),
		connectivityRow("sparser random, a tenth are sources", n, 3, planted(3, 0.75, 0.1, 0, 1), reject, 0.12),
		connectivityRow("sparser random, a tenth are sources", n, 5, planted(5, 0.75, 0.1, 0, 1), reject, 0.25),
	}
}

// connectivityGrowthRows are the main rows at several sizes, with no limit on the budget.
func connectivityGrowthRows() []verdictRow {
	rows := connectivityRows(0)[1:5]
	for i := range rows {
		rows[i].sizes, rows[i].budget = []int{1e4, 1e5, 1e6, 1e7}, shareOfN(1)
	}
	return rows
}

// hardConnectivityRows have no limit on the budget. As the queries do not depend
// on it, a smaller one could only turn their verdicts into undecided.
func hardConnectivityRows(n int) []verdictRow {
	const accept, reject = testers.Accept, testers.Reject
	necklace := func(n int, seed uint64) *synth.Graph { return synth.Necklace(n/2, 2, seed) }
	return []verdictRow{
		connectivityRow("connected random", n, 3, planted(3, 1, 0, 0, 1), accept, 1),
		connectivityRow("connected random", n, 5, planted(5, 1, 0, 0, 1), accept, 1),
		connectivityRow("connected sparser random", n, 3, planted(3, 0.5, 0, 0, 1), accept, 1),
		connectivityRow("connected sparser random", n, 5, planted(5, 0.5, 0, 0, 1), accept, 1),
		connectivityRow("connected, clustered links", n, 3, clustered(3), accept, 1),
		connectivityRow("connected, clustered links", n, 5, clustered(5), accept, 1),
		connectivityRow("connected cycle of pairs", n, 2, necklace, accept, 1),
		connectivityRow("connected random", n, 0, planted(3, 1, 0, 0, 1), accept, 1),
		connectivityRow("random, 0.081n sources", n, 10, planted(10, 0.5, 0.081, 0, 1), reject, 1),
		connectivityRow("random, 0.081n source pairs", n, 2, planted(2, 1, 0.081, 0, 2), reject, 1),
		connectivityRow("random, 0.081n source 5-cycles", n, 3, planted(3, 1, 0.081, 0, 5), reject, 1),
		connectivityRow("random, 0.081n source 10-cycles", n, 5, planted(5, 1, 0.081, 0, 10), reject, 1),
		connectivityRow("random, 0.081n sink 10-cycles", n, 3, planted(3, 1, 0, 0.081, 10), reject, 1),
	}
}

// paperRows ask for the confidence that the paper guarantees for each algorithm.
func paperRows() []verdictRow {
	const accept, reject = testers.Accept, testers.Reject
	row := func(name string, test graphTester, p testers.Params, n int, graph graphFamily, want testers.Verdict) verdictRow {
		p.Mode = testers.Paper
		return verdictRow{name, test, p, graph, want, []int{n}, shareOfN(1)}
	}
	merge := func(ctx context.Context, g oracle.Graph, p testers.Params) (testers.Result, error) {
		return testers.SubgraphFree(ctx, g, oracle.Memory{{Targets: []oracle.Vertex{1}}, {}, {Targets: []oracle.Vertex{1}}}, p)
	}
	once, amplified := testers.Params{Degree: 2, Confidence: 2.0 / 3}, testers.Params{Degree: 2}
	sinks := testers.Params{Degree: 2, Confidence: 1 - math.Exp(-2)}
	strong := testers.Params{Degree: 2, Epsilon: 0.04, Confidence: 2.0 / 3}
	return []verdictRow{
		row("1 (2/3): a>b,c>b on a cycle", merge, once, 1e6, synth.Cycle, accept),
		row("1 (2/3): a>b,c>b on a cycle with outer sources", merge, once, 1e6, starred(0.1, 2), reject),
		row("2 (0.95): the same", merge, amplified, 1e6, starred(0.1, 2), reject),
		row("5 (0.86): cycle", testers.SinkFree, sinks, 1e6, synth.Cycle, accept),
		row("5 (0.86): n/10 sink 5-cycles", testers.SinkFree, sinks, 1e6, planted(2, 0, 0, 0.1, 5), reject),
		row("8 (2/3): plain cycle", testers.StrongConnectivity, strong, 500, synth.Cycle, accept),
		row("8 (2/3): connected random", testers.StrongConnectivity, strong, 500, planted(2, 1, 0, 0, 1), accept),
		// This cycle is too long to be found as a sink, so the two estimates must decide.
		row("8 (2/3): cycle, a tenth are outer sources", testers.StrongConnectivity, strong, 800, planted(2, 0, 0.1, 0, 1), reject),
		row("8 (2/3): random, n/10 source 3-cycles", testers.StrongConnectivity, strong, 500, planted(2, 1, 0.1, 0, 3), reject),
	}
}

// paperStarRows are Algorithm 3 at the sizes and the ε at which it first leaves
// something unread. Each run takes seconds.
func paperStarRows() []verdictRow {
	row := func(name string, epsilon float64, n int, graph graphFamily, want testers.Verdict) verdictRow {
		p := testers.Params{Mode: testers.Paper, Degree: 3, Epsilon: epsilon, Confidence: 0.75, Connected: true}
		return verdictRow{fmt.Sprintf("%s, ε=%v", name, epsilon), testers.ThreeStarFree, p, graph, want, []int{n}, shareOfN(1)}
	}
	return []verdictRow{
		row("alternating cycle", 0.95, 4e5, synth.AlternatingCycle, testers.Accept),
		row("stars with 1 of 3 edges in", 0.11, 1e7, starred(0.33, 1), testers.Reject),
	}
}

// An intervalRow runs an estimator on a family of graphs.
type intervalRow struct {
	name     string
	estimate func(context.Context, oracle.Graph, testers.Params) (testers.Estimate, error)
	params   testers.Params
	graph    graphFamily
	n        int
	truth    float64 // per vertex
}

func (r intervalRow) trial(ctx context.Context, seed uint64) (trial, error) {
	g := oracle.Limit(r.graph(r.n, seed), r.n)
	r.params.Seed = seed
	e, err := r.estimate(ctx, g, r.params)
	truth := r.truth * float64(r.n)
	covers := e.Low <= truth+0.5 && truth-0.5 <= e.High
	return trial{Right: covers, Wrong: !covers, Cost: g.Consulted(), Value: e.Value / float64(r.n)}, err
}

func intervalRows(n int) []intervalRow {
	paper, budgeted := testers.Params{Mode: testers.Paper, Degree: 2}, testers.Params{Degree: 2}
	small := func(degree int, a float64) testers.Params {
		return testers.Params{Mode: testers.Paper, Degree: degree, CollisionConstant: a}
	}
	sources, triples := planted(2, 0, 0.1, 0, 1), planted(2, 0, 0.1, 0, 3)
	return []intervalRow{
		{"edges, Algorithm 4", testers.Edges, paper, triples, n, 1.1},
		{"edges, budgeted", testers.Edges, budgeted, triples, n, 1.1},
		{"linked, Algorithm 6, D=2, a=20", testers.Linked, small(2, 20), sources, n, 0.9},
		{"linked, Algorithm 6, D=3, a=6", testers.Linked, small(3, 6), planted(3, 1, 0.1, 0, 1), n, 0.9},
		{"linked, budgeted, D=2", testers.Linked, budgeted, sources, n, 0.9},
		{"compact-components, Algorithm 7", testers.CompactComponents, paper, triples, n, 0.8},
		{"compact-components, budgeted", testers.CompactComponents, budgeted, triples, n, 0.8},
	}
}
