package testers_test

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// arrows makes a pattern from pairs of digits, as in "01 21".
func arrows(text string) oracle.Memory {
	var edges []oracle.Edge
	size := 0
	for _, pair := range strings.Fields(text) {
		e := oracle.Edge{From: oracle.Vertex(pair[0] - '0'), To: oracle.Vertex(pair[1] - '0')}
		edges, size = append(edges, e), max(size, int(e.From)+1, int(e.To)+1)
	}
	g, _ := oracle.FromEdges(size, edges)
	return g
}

func embedsAt[V int | oracle.Vertex](g, pattern oracle.Memory, image []V) bool {
	for v, a := range pattern {
		for _, w := range a.Targets {
			if !slices.Contains(g[image[v]].Targets, oracle.Vertex(image[w])) {
				return false
			}
		}
	}
	return true
}

func TestSubgraphFreeAgreesWithTryingEveryMap(t *testing.T) {
	patterns := []string{"01", "01 10", "01 21", "01 12 20", "01 12 02", "01 23", "01 10 23", "01 21 34", "01 12 23 30", "10 20 03"}
	rapid.Check(t, func(t *rapid.T) {
		g := drawSparse(t, 7)
		for _, text := range patterns {
			pattern := arrows(text)
			want := len(pattern) <= len(g) && slices.ContainsFunc(combin.Permutations(len(g), len(pattern)), func(image []int) bool { return embedsAt(g, pattern, image) })
			p := testers.Params{Mode: testers.Mode(rapid.IntRange(0, 2).Draw(t, "mode")), Degree: 7}
			got, err := testers.SubgraphFree(t.Context(), g, pattern, p)
			if err != nil || got.Verdict == testers.Undecided || (got.Verdict == testers.Reject) != want {
				t.Fatalf("%s: got %+v, %v", text, got, err)
			}
			if want {
				if checkWitnessEdges(t, g, got.Witness); !embedsAt(g, pattern, got.Witness.Vertices) {
					t.Fatalf("%s: %+v is no copy", text, got.Witness)
				}
			}
		}
	})
}

func TestSubgraphFreeReadsLittleOfALargeGraph(t *testing.T) {
	const n = 1_000_000
	for _, text := range []string{"01 21", "01 21 13", "01 21 34 45"} {
		for want, graph := range map[testers.Verdict]*synth.Graph{testers.Accept: synth.Cycle(n, 1), testers.Reject: synth.StarredCycle(n, n/9, 2, 1)} {
			got, err := testers.SubgraphFree(t.Context(), oracle.Limit(graph, n/10), arrows(text), testers.Params{Degree: 2})
			if err != nil || got.Verdict != want {
				t.Errorf("%s: got %+v, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestSubgraphFreeRefusesBadPatterns(t *testing.T) {
	long := make(oracle.Memory, 17)
	for name, pattern := range map[string]oracle.Memory{
		"none": nil, "a lone vertex": arrows("02"), "a self-link": {{Targets: []oracle.Vertex{0}}},
		"a missing vertex": {{Targets: []oracle.Vertex{5}}}, "too large": long,
	} {
		if _, err := testers.SubgraphFree(t.Context(), arrows("01"), pattern, testers.Params{}); err == nil || !strings.Contains(err.Error(), "pattern") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
