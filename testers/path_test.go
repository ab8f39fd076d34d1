package testers_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

func isRoot(v oracle.Vertex) bool { return v == 0 }

// In a graph whose links are all returned, the search without hints misses no path.
func TestFindPathAgreesWithAForwardSearch(t *testing.T) {
	const n = 40
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		returned := seed%2 == 0
		var edges []oracle.Edge
		for range n {
			from, to := oracle.Vertex(random.IntN(n)), oracle.Vertex(random.IntN(n))
			if edges = append(edges, oracle.Edge{From: from, To: to}); returned || random.IntN(2) == 0 {
				edges = append(edges, oracle.Edge{From: to, To: from})
			}
		}
		g, err := oracle.FromEdges(n, edges)
		if err != nil {
			t.Fatal(err)
		}
		reached := []oracle.Vertex{0}
		for i := 0; i < len(reached); i++ {
			for _, to := range g[reached[i]].Targets {
				if !slices.Contains(reached, to) {
					reached = append(reached, to)
				}
			}
		}
		for target := range oracle.Vertex(n) {
			path, err := testers.FindPath(t.Context(), g, isRoot, target, nil)
			if err != nil {
				t.Fatal(err)
			}
			if path == nil {
				if returned && slices.Contains(reached, target) {
					t.Errorf("seed %d: no path to %d, which is reachable", seed, target)
				}
				continue
			}
			if path[0] != 0 || path[len(path)-1] != target {
				t.Errorf("seed %d: %v is no path from 0 to %d", seed, path, target)
			}
			for i, to := range path[1:] {
				if !slices.Contains(g[path[i]].Targets, to) {
					t.Errorf("seed %d: %v takes an edge that is not there", seed, path)
				}
			}
		}
	}
}

// parentHints know that in a binary heap the parent of v is (v-1)/2.
type parentHints struct{ sources []oracle.Vertex }

func (h parentHints) Sources(oracle.Vertex) []oracle.Vertex { return h.sources }

func (parentHints) Lead(v oracle.Vertex) (oracle.Vertex, float64) { return (v - 1) / 2, 1 }

func binaryHeap(n int) oracle.Memory {
	g := make(oracle.Memory, n)
	for v := 1; v < n; v++ {
		g[(v-1)/2].Targets = append(g[(v-1)/2].Targets, oracle.Vertex(v))
	}
	return g
}

func TestFindPathFollowsHintsWhereNoLinkIsReturned(t *testing.T) {
	g := oracle.Limit(binaryHeap(1000), 1000)
	path, err := testers.FindPath(t.Context(), g, isRoot, 999, parentHints{})
	if want := []oracle.Vertex{0, 2, 6, 14, 30, 61, 124, 249, 499, 999}; err != nil || !slices.Equal(path, want) || g.Consulted() != len(want)-1 {
		t.Errorf("got %v, %v from %d queries", path, err, g.Consulted())
	}
	if _, err := testers.FindPath(t.Context(), oracle.Limit(binaryHeap(1000), 5), isRoot, 999, parentHints{}); !errors.Is(err, oracle.ErrBudget) {
		t.Errorf("a small budget gave %v", err)
	}
}

func TestFindPathTakesNoEdgeOnTrust(t *testing.T) {
	if path, err := testers.FindPath(t.Context(), binaryHeap(1000), isRoot, 999, parentHints{sources: []oracle.Vertex{0}}); err == nil {
		t.Errorf("a false hint gave the path %v", path)
	}
}
