package synth_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
)

func TestUndirectedFamiliesHaveTheirShape(t *testing.T) {
	triangle, _ := oracle.FromEdges(3, []oracle.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}})
	triangle, _ = oracle.Either(t.Context(), triangle)
	for _, c := range []struct {
		name                                       string
		g                                          oracle.Graph
		edges, components, topDegree, largeCliques int
	}{
		{"tree", synth.Archipelago(100, 0, 1, 1), 99, 1, 3, 0},
		{"islands", synth.Archipelago(100, 7, 4, 1), 92, 8, 3, 0},
		{"chords", synth.ChordedRing(100, 10, 1), 110, 1, 3, 0},
		{"clique", synth.HiddenClique(100, 10, 1), 99 + 45, 1, 10, 1 + 4},
		{"caterpillar", synth.Caterpillar(100, 10, 1), 99, 1, 11, 0},
		{"five parts", synth.BlownUpCycle(22, 5, 4, 1), 80, 3, 8, 0},
		{"three parts", synth.BlownUpCycle(12, 3, 4, 1), 48, 1, 8, 64},
		{"copies", synth.CopiesAndPairs(22, triangle, 5, 1), 18, 9, 2, 5},
		{"Behrend", synth.Behrend(5, 53, 1), 53 * 4 * 10, 1, 16, 53 * 4},
	} {
		all := make([]oracle.Vertex, c.g.N())
		model := simple.NewUndirectedGraph()
		for v := range all {
			all[v] = oracle.Vertex(v)
			model.AddNode(simple.Node(v))
		}
		answers, err := synth.RandomWeights(c.g, 3).Out(t.Context(), all)
		if err != nil {
			t.Fatal(err)
		}
		topDegree, largeCliques := 0, 0
		for v, a := range answers {
			topDegree = max(topDegree, len(a.Targets))
			for i, to := range a.Targets {
				back := slices.Index(answers[to].Targets, oracle.Vertex(v))
				if w := a.Weights[i]; back < 0 || answers[to].Weights[back] != w || w < 1 || w > 3 {
					t.Fatalf("%s: the edge %d-%d differs at its two ends", c.name, v, to)
				}
				model.SetEdge(model.NewEdge(simple.Node(v), simple.Node(to)))
			}
		}
		for _, clique := range topo.BronKerbosch(model) {
			if len(clique) > 2 {
				largeCliques++
			}
		}
		got := []int{model.Edges().Len(), len(topo.ConnectedComponents(model)), topDegree, largeCliques}
		if want := []int{c.edges, c.components, c.topDegree, c.largeCliques}; !slices.Equal(got, want) {
			t.Errorf("%s: edges, components, top degree and maximal cliques are %v, want %v", c.name, got, want)
		}
	}
}
