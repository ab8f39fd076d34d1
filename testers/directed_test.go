package testers_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// An editedGraph changes some answers of another graph, and logs the queries.
type editedGraph struct {
	oracle.Graph
	edit  func(oracle.Vertex, *oracle.Answer)
	asked []oracle.Vertex
}

func (g *editedGraph) Out(ctx context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	g.asked = append(g.asked, vs...)
	answers, err := g.Graph.Out(ctx, vs)
	for i := 0; g.edit != nil && i < len(answers); i++ {
		g.edit(vs[i], &answers[i])
	}
	return answers, err
}

func mergeFree(ctx context.Context, g oracle.Graph, p testers.Params) (testers.Result, error) {
	return testers.SubgraphFree(ctx, g, arrows("01 21"), p)
}

func directedTesters() map[string]directedTester {
	return map[string]directedTester{
		"strong": testers.StrongConnectivity, "sinks": testers.SinkFree, "stars": testers.ThreeStarFree, "subgraph": mergeFree,
	}
}

type directedEstimator func(context.Context, oracle.Graph, testers.Params) (testers.Estimate, error)

func directedEstimators() map[string]directedEstimator {
	return map[string]directedEstimator{"edges": testers.Edges, "linked": testers.Linked, "compact": testers.CompactComponents}
}

func TestALargerBudgetExtendsTheSameDirectedRun(t *testing.T) {
	for name, test := range directedTesters() {
		for _, p := range []testers.Params{{Degree: 3}, {Degree: 3, Connected: true}, {Degree: 1}} {
			run := func(budget int) (testers.Result, []oracle.Vertex) {
				log := &editedGraph{Graph: synth.Cycle(50_000, 1)}
				result, err := test(t.Context(), oracle.Limit(log, budget), p)
				if err != nil {
					t.Fatal(err)
				}
				return result, log.asked
			}
			full, all := run(50_000)
			short, some := run(len(all) / 3)
			if full.Verdict != testers.Accept || short.Verdict != testers.Undecided || !slices.Equal(some, all[:len(some)]) {
				t.Errorf("%s, %+v: got %+v, then %+v", name, p, short, full)
			}
			if len(all) > 25_000 || short.Needs < len(all)*4/5 || short.Needs > 4*len(all) {
				t.Errorf("%s, %+v: it needed %d, and said %d", name, p, len(all), short.Needs)
			}
		}
	}
}

func TestTheSharedSampleIsAskedForInOrder(t *testing.T) {
	for _, test := range []directedTester{testers.StrongConnectivity, testers.ThreeStarFree} {
		next, order := 0, oracle.NewShuffle(1e5, 7)
		p := testers.Params{Sample: func(rank int) oracle.Vertex {
			if rank != next {
				t.Fatalf("asked for rank %d, not %d", rank, next)
			}
			next++
			return order.At(rank)
		}}
		if _, err := test(t.Context(), oracle.Limit(synth.Cycle(1e5, 1), 2000), p); err != nil || next < 500 || next > 2300 {
			t.Errorf("asked for %d ranks: %v", next, err)
		}
	}
}

func TestDirectedErrorsAreReturned(t *testing.T) {
	g, refusal := synth.Cycle(1000, 1), errors.New("too dear")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	runs := map[string]func(context.Context, oracle.Graph, testers.Params) error{}
	for name, test := range directedTesters() {
		runs[name] = func(ctx context.Context, g oracle.Graph, p testers.Params) error {
			_, err := test(ctx, g, p)
			return err
		}
	}
	for name, estimate := range directedEstimators() {
		runs[name] = func(ctx context.Context, g oracle.Graph, p testers.Params) error {
			_, err := estimate(ctx, g, p)
			return err
		}
	}
	for name, run := range runs {
		for mode := range testers.Mode(3) {
			if err := run(cancelled, g, testers.Params{Mode: mode, Degree: 2}); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, mode %d, cancelled: got %v", name, mode, err)
			}
			for budget := range 3 {
				if err := run(t.Context(), oracle.Limit(g, budget), testers.Params{Mode: mode, Degree: 2}); err != nil {
					t.Errorf("%s, mode %d, budget %d: got %v", name, mode, budget, err)
				}
			}
		}
		if err := run(t.Context(), g, testers.Params{Epsilon: 1.5}); err == nil || !strings.Contains(err.Error(), "1.5") {
			t.Errorf("%s, bad epsilon: got %v", name, err)
		}
		budget := oracle.Limit(g, 1000)
		p := testers.Params{Mode: testers.Paper, Degree: 2, Approve: func(int) error { return refusal }}
		if err := run(t.Context(), budget, p); !errors.Is(err, refusal) || budget.Consulted() > 0 {
			t.Errorf("%s, refused: got %v after %d queries", name, err, budget.Consulted())
		}
	}
}

func TestOnlyMissingLinksGiveAStatisticalRejection(t *testing.T) {
	const n = 40_000
	sources := synth.StarredCycle(n, n/4, 2, 1)
	isSource := slices.Repeat([]bool{true}, n)
	for v := range oracle.Vertex(n) {
		answers, _ := sources.Out(t.Context(), []oracle.Vertex{v})
		isSource[answers[0].Targets[0]] = false
	}
	for name, c := range map[string]struct {
		p      testers.Params
		edit   func(oracle.Vertex, *oracle.Answer)
		reject bool
	}{
		"bounded":   {p: testers.Params{Degree: 2}, reject: true},
		"unbounded": {},
		"ignored":   {p: testers.Params{Degree: 2, Ignore: func(v oracle.Vertex) bool { return isSource[v] }}},
		"passive":   {p: testers.Params{Degree: 2}, edit: func(v oracle.Vertex, a *oracle.Answer) { a.Passive = isSource[v] }},
		"unknown": {p: testers.Params{Degree: 2}, edit: func(v oracle.Vertex, a *oracle.Answer) {
			if v%4 == 0 {
				*a = oracle.Answer{Unknown: true}
			}
		}},
	} {
		got, err := testers.StrongConnectivity(t.Context(), oracle.Limit(&editedGraph{Graph: sources, edit: c.edit}, n/2), c.p)
		if err != nil || (got.Verdict == testers.Reject) != c.reject || got.Verdict == testers.Accept {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestABrokenDegreeWithdrawsTheVerdict(t *testing.T) {
	g := synth.Planted{N: 50_000, Degree: 4, Density: 1, Sources: 10_000}.Graph(1)
	got, err := testers.StrongConnectivity(t.Context(), oracle.Limit(g, 25_000), testers.Params{Degree: 2})
	if err != nil || got.Verdict != testers.Undecided || !strings.Contains(got.Reason, "2 links promised") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARunThatCannotDecideStopsShort(t *testing.T) {
	const n = 200_000
	// Each vertex has its one in-edge from a hub, and most hubs must be read to see that.
	tree := &editedGraph{Graph: synth.Cycle(n, 1), edit: func(v oracle.Vertex, a *oracle.Answer) {
		a.Targets = nil
		if v > 0 {
			a.Targets = []oracle.Vertex{v / 200}
		}
		for w := max(200*v, 1); w < min(200*v+200, n); w++ {
			a.Targets = append(a.Targets, w)
		}
	}}
	for name, c := range map[string]struct {
		test directedTester
		g    oracle.Graph
	}{
		"strong":   {testers.StrongConnectivity, synth.StarredCycle(n, n/3, 2, 1)},
		"hubs":     {testers.StrongConnectivity, tree},
		"stars":    {testers.ThreeStarFree, synth.Cycle(n, 1)},
		"subgraph": {mergeFree, synth.Cycle(n, 1)},
	} {
		g := oracle.Limit(c.g, n)
		if got, err := c.test(t.Context(), g, testers.Params{}); err != nil || got.Verdict != testers.Undecided || got.Needs != n || g.Consulted() > n/2 {
			t.Errorf("%s: got %+v, %v after %d queries", name, got, err, g.Consulted())
		}
	}
}

func TestAnAcceptSaysHowFarItLooked(t *testing.T) {
	g := synth.Planted{N: 50_000, Degree: 3, Density: 1}.Graph(1)
	got, err := testers.StrongConnectivity(t.Context(), g, testers.Params{Degree: 3})
	if err != nil || got.Verdict != testers.Accept || !strings.Contains(strings.Join(got.Assumes, ";"), "at most 4 pages") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestUnknownVerticesDelayAnAccept(t *testing.T) {
	for name, test := range directedTesters() {
		for every, want := range map[oracle.Vertex]testers.Verdict{3: testers.Undecided, 2000: testers.Accept} {
			g := &editedGraph{Graph: synth.Cycle(50_000, 1), edit: func(v oracle.Vertex, a *oracle.Answer) {
				if v%every == 0 {
					*a = oracle.Answer{Unknown: true}
				}
			}}
			if got, err := test(t.Context(), g, testers.Params{Degree: 3, Connected: true}); err != nil || got.Verdict != want {
				t.Errorf("%s, one in %d unknown: got %+v, %v", name, every, got, err)
			}
		}
	}
}

func TestDegreeOneIsTestedBySinksAlone(t *testing.T) {
	const n = 100_000
	paths := &editedGraph{Graph: synth.Cycle(n, 1), edit: func(v oracle.Vertex, a *oracle.Answer) {
		if v%16 == 0 {
			a.Targets = nil
		}
	}}
	for _, mode := range []testers.Mode{testers.Budgeted, testers.Paper} {
		for want, g := range map[testers.Verdict]oracle.Graph{testers.Accept: synth.Cycle(n, 1), testers.Reject: paths} {
			if got, err := testers.StrongConnectivity(t.Context(), oracle.Limit(g, n/4), testers.Params{Mode: mode, Degree: 1}); err != nil || got.Verdict != want {
				t.Errorf("mode %d: got %+v, %v; want %s", mode, got, err, want)
			}
		}
	}
}

func TestDoubleEdgesAreNoStars(t *testing.T) {
	for mode, n := range map[testers.Mode]int{testers.Budgeted: 1e6, testers.Paper: 5000} {
		p := testers.Params{Mode: mode, Degree: 3, Epsilon: 0.3, Connected: true}
		if got, err := testers.ThreeStarFree(t.Context(), synth.TwoWayCycle(n, 1), p); err != nil || got.Verdict != testers.Accept || got.Basis != testers.Statistical {
			t.Errorf("mode %d: got %+v, %v", mode, got, err)
		}
	}
}

// Only the ratio of collisions to forks can tell these stars, as the graph has n
// edges and no star has an edge pointing out.
func TestAlgorithm3RejectsByItsRatio(t *testing.T) {
	p := testers.Params{Mode: testers.Paper, Degree: 3, Epsilon: 0.1, Confidence: 0.75, Connected: true}
	got, err := testers.ThreeStarFree(t.Context(), synth.StarredCycle(40_000, 12_001, 3, 1), p)
	if err != nil || got.Verdict != testers.Reject || !strings.Contains(got.Reason, "meet") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDirectedEstimatesOfTinyGraphs(t *testing.T) {
	for _, c := range []struct {
		g    oracle.Memory
		want map[string]float64
	}{
		{oracle.Memory{}, nil},
		{oracle.Memory{{}}, map[string]float64{"compact": 1}},
		{arrows("01"), map[string]float64{"edges": 1, "linked": 1, "compact": 2}},
		{arrows("01 10 01 11"), map[string]float64{"edges": 2, "linked": 2, "compact": 1}},
	} {
		for name, estimate := range directedEstimators() {
			for mode := range testers.Mode(3) {
				got, err := estimate(t.Context(), c.g, testers.Params{Mode: mode, Degree: 2})
				if want := c.want[name]; err != nil || got.Low != want || got.High != want || got.Value != want || !got.Exact {
					t.Errorf("%s of %v, mode %d: got %+v, %v", name, c.g, mode, got, err)
				}
			}
		}
	}
}

func TestDirectedIntervalsHoldAtAnyBudget(t *testing.T) {
	const n = 20_000
	graph := synth.Planted{N: n, Degree: 2, Sources: n / 10, Size: 2}.Graph(1)
	truths := map[string]float64{"edges": 1.1 * n, "linked": n, "compact": 0.9 * n}
	flaky := &editedGraph{Graph: graph, edit: func(v oracle.Vertex, a *oracle.Answer) {
		if v%10 == 0 {
			*a = oracle.Answer{Unknown: true}
		}
	}}
	for name, estimate := range directedEstimators() {
		for _, p := range []testers.Params{{Degree: 2}, {Degree: 1}, {Epsilon: 0.2}, {Degree: 2, Mode: testers.Paper}, {Degree: 2, Mode: testers.Exhaustive}} {
			for _, g := range []oracle.Graph{oracle.Limit(graph, 0), oracle.Limit(graph, 300), oracle.Limit(graph, 5000), oracle.Limit(flaky, 5000)} {
				got, err := estimate(t.Context(), g, p)
				if p.Degree == 1 && len(got.Assumes) > 0 {
					continue // the promise is false, and was not yet seen to be
				}
				if err != nil || got.Exact || !(got.Low <= truths[name] && truths[name] <= got.High && got.Low <= got.Value && got.Value <= got.High) {
					t.Errorf("%s, %+v: got %+v, %v", name, p, got, err)
				}
			}
		}
	}
}

// BenchmarkExhaustive reads a million vertices of 30 edges each.
func BenchmarkExhaustive(b *testing.B) {
	const n, degree = 1 << 20, 30
	g, order := make(oracle.Memory, n), oracle.NewShuffle(n, 1)
	for v := range g {
		start := int(order.At(v))
		for i := range degree {
			if w := oracle.Vertex((start + i*34_949) % n); int(w) != v {
				g[v].Targets = append(g[v].Targets, w)
			}
		}
	}
	for name, test := range map[string]directedTester{"strong": testers.StrongConnectivity, "stars": testers.ThreeStarFree} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if got, err := test(b.Context(), g, testers.Params{Mode: testers.Exhaustive}); err != nil || got.Basis != testers.Exact {
					b.Fatal(got, err)
				}
			}
		})
	}
}
