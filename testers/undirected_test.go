package testers_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

type undirectedTester func(context.Context, oracle.Graph, testers.Params) (testers.Result, error)

type undirectedEstimator func(context.Context, oracle.Graph, testers.Params) (testers.Estimate, error)

func treeWeightUpTo3(ctx context.Context, g oracle.Graph, p testers.Params) (testers.Estimate, error) {
	return testers.MSTWeight(ctx, g, 3, p)
}

// edited changes the answers of a graph, and records the vertices asked for.
type edited struct {
	oracle.Graph
	edit    func(oracle.Vertex, *oracle.Answer)
	asked   []oracle.Vertex
	batches int
}

func (g *edited) Out(ctx context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	answers, err := g.Graph.Out(ctx, vs)
	g.asked, g.batches = append(g.asked, vs...), g.batches+1
	for i := range answers {
		if g.edit != nil {
			g.edit(vs[i], &answers[i])
		}
	}
	return answers, err
}

func TestUndirectedTestersDecideFromASample(t *testing.T) {
	const n = 1_000_000
	tree := synth.Archipelago(n, 0, 1, 1)
	for _, c := range []struct {
		name string
		test undirectedTester
		g    oracle.Graph
		p    testers.Params
		want testers.Verdict
		most int
	}{
		{"a tree is connected", testers.Connected, tree, testers.Params{}, testers.Accept, 1500},
		{"hubs are connected", testers.Connected, synth.Caterpillar(n, 100, 1), testers.Params{}, testers.Accept, 500},
		{"islands of 16", testers.Connected, synth.Archipelago(n, n/19, 16, 1), testers.Params{}, testers.Reject, 1500},
		{"connected, as published", testers.Connected, tree, testers.Params{Mode: testers.Paper}, testers.Accept, 5000},
		{"islands, as published", testers.Connected, synth.Archipelago(n, n/19, 1, 1), testers.Params{Mode: testers.Paper}, testers.Reject, 5000},
		{"a tree has no cycle", testers.CycleFree, tree, testers.Params{Degree: 3}, testers.Accept, 10_000},
		{"long cycles", testers.CycleFree, synth.ChordedRing(n, n/6, 1), testers.Params{Degree: 3}, testers.Reject, 10_000},
		{"a hidden clique", testers.CycleFree, synth.HiddenClique(n/25, 70, 1), testers.Params{}, testers.Reject, 30_000},
		{"dense without triangles", testers.TriangleFree, synth.BlownUpCycle(500, 5, 100, 1), testers.Params{}, testers.Accept, 250},
		{"dense with triangles", testers.TriangleFree, synth.BlownUpCycle(500, 3, 80, 1), testers.Params{}, testers.Reject, 250},
		{"triangles, as published", testers.TriangleFree, synth.BlownUpCycle(500, 3, 80, 1), testers.Params{Mode: testers.Paper}, testers.Reject, 250},
		{"sparse with triangles", testers.TriangleFree, synth.Behrend(5, n/5, 1), testers.Params{}, testers.Reject, 50},
	} {
		for c.p.Seed = range uint64(3) {
			g := oracle.Limit(c.g, c.most)
			if r, err := c.test(t.Context(), g, c.p); err != nil || r.Verdict != c.want {
				t.Errorf("%s, seed %d: %s after %d vertices, %v: %s", c.name, c.p.Seed, r.Verdict, g.Consulted(), err, r.Reason)
			}
		}
	}
}

func TestPublishedCycleTestWeighsEdgesAgainstVertices(t *testing.T) {
	const n = 20_000
	p := testers.Params{Mode: testers.Paper, Epsilon: 0.9, Degree: 3}
	if r, err := testers.CycleFree(t.Context(), synth.Archipelago(n, 0, 1, 1), p); err != nil || r.Verdict != testers.Accept || r.Basis != testers.Statistical {
		t.Errorf("tree: %+v, %v", r, err)
	}
	if r, err := testers.CycleFree(t.Context(), synth.ChordedRing(500*n, 250*n, 1), p); err != nil || r.Verdict != testers.Reject {
		t.Errorf("cubic graph: %+v, %v", r, err)
	}
	p.Degree = 0
	if _, err := testers.CycleFree(t.Context(), oracle.Memory{}, p); err == nil {
		t.Error("it ran without a degree bound")
	}
}

func TestUndirectedIntervalsHoldTheTruthAtAnyBudget(t *testing.T) {
	const n = 100_000
	halfPassive := func(v oracle.Vertex, a *oracle.Answer) { a.Passive = v%2 == 0 }
	someUnknown := func(v oracle.Vertex, a *oracle.Answer) {
		if v%20 == 0 {
			*a = oracle.Answer{Unknown: true}
		}
	}
	ring := synth.RandomWeights(synth.ChordedRing(n, n/4, 1), 3)
	for _, c := range []struct {
		name     string
		estimate undirectedEstimator
		g        oracle.Graph
	}{
		{"components", testers.Components, synth.Archipelago(n, n/5, 3, 1)},
		{"tree weight", treeWeightUpTo3, ring},
		{"degree with hubs", testers.AverageDegree, synth.Caterpillar(n, 100, 1)},
		{"degree with a hidden clique", testers.AverageDegree, synth.HiddenClique(n, 200, 1)},
	} {
		for i, g := range []oracle.Graph{c.g, &edited{Graph: c.g, edit: halfPassive}} {
			truth, err := c.estimate(t.Context(), g, testers.Params{Mode: testers.Exhaustive})
			if err != nil || !truth.Exact {
				t.Fatalf("%s: %+v, %v", c.name, truth, err)
			}
			for seed, budget := range []int{0, 40, 1000, 5000} {
				for _, seen := range []oracle.Graph{g, &edited{Graph: g, edit: someUnknown}} {
					p := testers.Params{Seed: uint64(seed), Confidence: 0.999, Mode: testers.Mode(seed / 3 * i)}
					e, err := c.estimate(t.Context(), oracle.Limit(seen, budget), p)
					if err != nil || e.Exact || !(e.Low <= truth.Value && truth.Value <= e.High) {
						t.Errorf("%s, budget %d: %+v, %v; the truth is %v", c.name, budget, e, err, truth.Value)
					}
				}
			}
			if e, _ := c.estimate(t.Context(), g, testers.Params{Epsilon: 0.2}); e.Exact || e.High-e.Low > 0.4*max(truth.Value, 1) && e.High-e.Low > 0.4*n {
				t.Errorf("%s: %+v is not as narrow as asked; the truth is %v", c.name, e, truth.Value)
			}
		}
	}
}

func TestUndirectedQueriesAreBatchedAndExtendWithTheBudget(t *testing.T) {
	tree := synth.Archipelago(100_000, 0, 1, 1)
	for name, test := range map[string]undirectedTester{"Connected": testers.Connected, "CycleFree": testers.CycleFree, "TriangleFree": testers.TriangleFree} {
		run := func(budget int) (testers.Result, *edited) {
			log := &edited{Graph: tree}
			paid := oracle.Limit(log, budget)
			r, err := test(t.Context(), oracle.Mutual(paid), testers.Params{Seed: 4, Degree: 3})
			if err != nil {
				t.Fatal(err)
			}
			seen := map[oracle.Vertex]bool{}
			log.asked = slices.DeleteFunc(log.asked, func(v oracle.Vertex) bool { old := seen[v]; seen[v] = true; return old })
			return r, log
		}
		full, all := run(math.MaxInt)
		if again, _ := run(len(all.asked)); full.Verdict != testers.Accept || !reflect.DeepEqual(again, full) {
			t.Errorf("%s: %+v, then %+v", name, full, again)
		}
		if len(all.asked) < 3*all.batches {
			t.Errorf("%s: %d vertices in %d batches", name, len(all.asked), all.batches)
		}
		short, some := run(len(all.asked) / 3)
		if !slices.Equal(some.asked, all.asked[:len(some.asked)]) {
			t.Errorf("%s: a smaller budget asked for other vertices", name)
		}
		if short.Verdict != testers.Undecided || short.Needs < len(all.asked)/2 || short.Needs > 3*len(all.asked) {
			t.Errorf("%s: a third of %d gave %+v", name, len(all.asked), short)
		}
	}
}

func TestUnknownPagesDoNotPassForGoodOnes(t *testing.T) {
	g := &edited{Graph: synth.Archipelago(2000, 0, 1, 1), edit: func(v oracle.Vertex, a *oracle.Answer) {
		if v%2 == 0 {
			*a = oracle.Answer{Unknown: true}
		}
	}}
	for name, test := range map[string]undirectedTester{"Connected": testers.Connected, "CycleFree": testers.CycleFree, "TriangleFree": testers.TriangleFree} {
		if r, err := test(t.Context(), g, testers.Params{}); err != nil || r.Verdict != testers.Undecided || r.Needs != 0 {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}

func TestABrokenDegreeBoundWithdrawsAnAcceptance(t *testing.T) {
	for name, test := range map[string]undirectedTester{"Connected": testers.Connected, "CycleFree": testers.CycleFree} {
		r, err := test(t.Context(), synth.Caterpillar(100_000, 10, 1), testers.Params{Degree: 3})
		if err != nil || r.Verdict != testers.Undecided || !strings.Contains(r.Reason, "promised") {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}

// endlessFacets has two pages. Each begins a path of unlisted vertices that never ends.
type endlessFacets struct{}

func (endlessFacets) N() int { return 2 }

func (endlessFacets) Out(_ context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	answers := make([]oracle.Answer, len(vs))
	for i, v := range vs {
		if answers[i].Targets = []oracle.Vertex{v + 2}; v > 1 {
			answers[i].Targets = append(answers[i].Targets, v-2)
		}
	}
	return answers, nil
}

func TestUnlistedPagesMayYetJoinTheListedOnes(t *testing.T) {
	if r, err := testers.Connected(t.Context(), oracle.Limit(endlessFacets{}, 5000), testers.Params{}); err != nil || r.Verdict != testers.Undecided {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestMSTWeightRefusesWithTheReason(t *testing.T) {
	tree := synth.Archipelago(100_000, 0, 1, 1)
	for _, c := range []struct {
		g         oracle.Graph
		maxWeight int
		want      string
	}{
		{tree, 0, "largest weight"},
		{synth.RandomWeights(tree, 4), 3, "weight 4"},
		{oracle.Memory{{Targets: []oracle.Vertex{1}, Weights: []int32{0}}, {Targets: []oracle.Vertex{0}, Weights: []int32{0}}}, 3, "weight 0"},
		{synth.Archipelago(100_000, 5000, 2, 1), 3, "not connected"},
	} {
		if _, err := testers.MSTWeight(t.Context(), c.g, c.maxWeight, testers.Params{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error = %v, want one with %q", err, c.want)
		}
	}
}

func TestUndirectedPaperModeAsksBeforeItReads(t *testing.T) {
	refusal := errors.New("too dear")
	g := oracle.Limit(synth.Archipelago(1000, 0, 1, 1), 1000)
	p := testers.Params{Mode: testers.Paper, Degree: 3, Approve: func(int) error { return refusal }}
	var errs []error
	for _, test := range []undirectedTester{testers.Connected, testers.CycleFree, testers.TriangleFree} {
		_, err := test(t.Context(), g, p)
		errs = append(errs, err)
	}
	for _, estimate := range []undirectedEstimator{testers.Components, treeWeightUpTo3, testers.AverageDegree} {
		_, err := estimate(t.Context(), g, p)
		errs = append(errs, err)
	}
	if g.Consulted() > 0 || slices.ContainsFunc(errs, func(err error) bool { return !errors.Is(err, refusal) }) {
		t.Errorf("%d vertices consulted; errors: %v", g.Consulted(), errs)
	}
}

func TestDenseGivesItsWitnessInTheGraphsOwnNumbers(t *testing.T) {
	g := synth.BlownUpCycle(400, 4, 100, 1)
	firstEdge := func(sample oracle.Memory) *testers.Witness {
		v := slices.IndexFunc(sample, func(a oracle.Answer) bool { return len(a.Targets) > 0 })
		return &testers.Witness{Edges: []oracle.Edge{{From: oracle.Vertex(v), To: sample[v].Targets[0]}}}
	}
	for seed := range uint64(10) {
		r, err := testers.Dense(t.Context(), oracle.Limit(g, 20), 20, firstEdge, testers.Params{Seed: seed})
		if err != nil || r.Verdict != testers.Reject {
			t.Fatalf("%+v, %v", r, err)
		}
		e := r.Witness.Edges[0]
		if answers, _ := g.Out(t.Context(), []oracle.Vertex{e.From}); !slices.Contains(answers[0].Targets, e.To) {
			t.Errorf("%v is no edge", e)
		}
	}
}
