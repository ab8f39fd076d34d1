package testers_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

var rankSeeds = flag.Int("rank-seeds", 40, "seeds for the coverage of PageRank's intervals")

// skewedGraph has a few popular vertices, and some with no edge. It returns gonum's ranks too.
func skewedGraph(t *testing.T, n int) (oracle.Memory, map[int64]float64) {
	random, reference := rand.New(rand.NewPCG(1, 2)), simple.NewDirectedGraph()
	var edges []oracle.Edge
	for v := range n {
		reference.AddNode(simple.Node(v))
	}
	for v := range n {
		for range random.IntN(6) {
			if to := int(float64(n) * math.Pow(random.Float64(), 4)); to != v {
				edges = append(edges, oracle.Edge{From: oracle.Vertex(v), To: oracle.Vertex(to)})
				reference.SetEdge(reference.NewEdge(simple.Node(v), simple.Node(to)))
			}
		}
	}
	g, err := oracle.FromEdges(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g, network.PageRankSparse(reference, 0.85, 1e-12)
}

func TestPageRankAgreesWithGonum(t *testing.T) {
	g, ranks := skewedGraph(t, 3000)
	sets := []func(oracle.Vertex) bool{
		func(v oracle.Vertex) bool { return v == 0 }, func(v oracle.Vertex) bool { return v < 100 }, func(v oracle.Vertex) bool { return v%2 == 1 },
	}
	truths := make([]float64, len(sets))
	for v, rank := range ranks {
		for i, has := range sets {
			if has(oracle.Vertex(v)) {
				truths[i] += rank
			}
		}
	}
	exact, err := testers.PageRank(t.Context(), g, sets, testers.Params{Mode: testers.Exhaustive})
	for i, e := range exact {
		if !e.Exact || math.Abs(e.Value-truths[i]) > 1e-6 {
			t.Errorf("set %d: %+v, want %v", i, e, truths[i])
		}
	}
	if err != nil {
		t.Fatal(err)
	}

	withUnknown := append(oracle.Memory{}, g...)
	for v := 7; v < len(g); v += 50 {
		withUnknown[v] = oracle.Answer{Unknown: true}
	}
	for name, g := range map[string]oracle.Memory{"all known": g, "some unknown": withUnknown} {
		misses := make([]int, len(sets))
		for seed := range uint64(*rankSeeds) {
			budget := oracle.Limit(g, 600)
			estimates, err := testers.PageRank(t.Context(), budget, sets, testers.Params{Seed: seed})
			if err != nil {
				t.Fatal(err)
			}
			for i, e := range estimates {
				if e.Low > truths[i] || e.High < truths[i] {
					misses[i]++
				}
				if e.High-e.Low > 0.35 {
					t.Errorf("%s, seed %d, set %d: %+v says too little", name, seed, i, e)
				}
			}
		}
		for i, count := range misses {
			if count > *rankSeeds/20 {
				t.Errorf("%s: set %d was missed in %d of %d runs", name, i, count, *rankSeeds)
			}
		}
	}
}
