package synth_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
)

func gonumOf(t *testing.T, g oracle.Graph) *simple.DirectedGraph {
	t.Helper()
	model := simple.NewDirectedGraph()
	all := make([]oracle.Vertex, g.N())
	for v := range all {
		all[v] = oracle.Vertex(v)
		model.AddNode(simple.Node(v))
	}
	answers, err := g.Out(t.Context(), all)
	if err != nil {
		t.Fatal(err)
	}
	for v, a := range answers {
		for _, w := range a.Targets {
			model.SetEdge(simple.Edge{F: simple.Node(v), T: simple.Node(w)})
		}
	}
	return model
}

func TestStarFamiliesHaveTheirStars(t *testing.T) {
	for _, n := range []int{640, 641} {
		for name, c := range map[string]struct {
			g              *synth.Graph
			stars, inEdges int
			connected      bool
		}{
			"cycle":       {synth.Cycle(n, 1), 0, 0, true},
			"alternating": {synth.AlternatingCycle(n, 2), 0, 0, true},
			"two-way":     {synth.TwoWayCycle(n, 3), 0, 0, true},
			"no in-edge":  {synth.StarredCycle(n, 100, 0, 4), 100, 0, true},
			"one":         {synth.StarredCycle(n, 100, 1, 5), 100, 1, true},
			"two":         {synth.StarredCycle(n, 100, 2, 6), 100, 2, true},
			"three":       {synth.StarredCycle(n, 100, 3, 7), 100, 3, true},
			"disguised":   {synth.DisguisedStars(n, 100, 8), 100, 3, true},
			"pairs":       {synth.MatchedStars(n, false, 9), 0, 0, false},
			"matched":     {synth.MatchedStars(n, true, 10), 10, 3, false},
		} {
			model := gonumOf(t, c.g)
			undirected := graph.Undirect{G: model}
			isStar := func(v graph.Node) bool { return undirected.From(v.ID()).Len() > 2 }
			stars := 0
			for _, v := range graph.NodesOf(model.Nodes()) {
				if around := graph.NodesOf(undirected.From(v.ID())); isStar(v) {
					stars++
					if len(around) != 3 || model.To(v.ID()).Len() != c.inEdges || slices.ContainsFunc(around, isStar) {
						t.Errorf("%s, n=%d: vertex %d is not a lone star with %d in-edges", name, n, v, c.inEdges)
					}
				}
			}
			if connected := len(topo.ConnectedComponents(undirected)) == 1; stars != c.stars || connected != c.connected {
				t.Errorf("%s, n=%d: %d stars, connected %v", name, n, stars, connected)
			}
		}
	}
}

func TestMatchedStarsShareTwoMoments(t *testing.T) {
	moments := func(far bool) (m [3]int) {
		model := gonumOf(t, synth.MatchedStars(640, far, 1))
		for v := range int64(640) {
			in := model.To(v).Len()
			m = [3]int{m[0] + in, m[1] + in*in, m[2] + in*in*in}
		}
		return m
	}
	if free, far := moments(false), moments(true); free[0] != far[0] || free[1] != far[1] || free[2] == far[2] {
		t.Errorf("the moments are %v and %v", free, far)
	}
}

func TestPlantedFamiliesHaveTheirDeadEnds(t *testing.T) {
	type family struct {
		g    *synth.Graph
		want synth.Planted
	}
	families := []family{
		{synth.Clustered(603, 3, 1), synth.Planted{Degree: 3}},
		{synth.Clustered(607, 5, 1), synth.Planted{Degree: 5}},
		{synth.Necklace(100, 3, 1), synth.Planted{Degree: 2}},
	}
	for _, degree := range []int{2, 3, 5} {
		for _, density := range []float64{0, 0.5, 1} {
			for size := range 5 { // size 0 plants nothing
				p := synth.Planted{N: 600, Degree: degree, Density: density, Sources: 40 * min(size, 1), Sinks: 25 * min(size, 1), Size: size}
				families = append(families, family{p.Graph(uint64(size)), p})
			}
		}
	}
	for _, f := range families {
		model := gonumOf(t, f.g)
		components := topo.TarjanSCC(model)
		sources, sinks := 0, 0
		for _, members := range components {
			entered, left := false, false
			outside := func(v graph.Node) bool { return !slices.Contains(members, v) }
			for _, v := range members {
				from, to := graph.NodesOf(model.To(v.ID())), graph.NodesOf(model.From(v.ID()))
				entered, left = entered || slices.ContainsFunc(from, outside), left || slices.ContainsFunc(to, outside)
				if max(len(from), len(to)) > f.want.Degree {
					t.Fatalf("%+v: vertex %d breaks the degree", f.want, v)
				}
			}
			if len(members) == f.want.Size && !entered {
				sources++
			}
			if len(members) == f.want.Size && !left {
				sinks++
			}
		}
		if sources != f.want.Sources || sinks != f.want.Sinks || len(components) != 1+sources+sinks {
			t.Errorf("%+v: %d components, %d sources, %d sinks", f.want, len(components), sources, sinks)
		}
	}
}
