package analysis

import (
	"bufio"
	"compress/gzip"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/linksonde/linksonde/oracle"
)

type lists [][]Vertex

func (l lists) Len() int                  { return len(l) }
func (l lists) Targets(v Vertex) []Vertex { return l[v] }

func (l lists) link(from, to Vertex) {
	if from != to && !slices.Contains(l[from], to) {
		l[from] = append(l[from], to)
	}
}

func randomGraph(random *rand.Rand, n, edges int) lists {
	g := make(lists, n)
	for range edges {
		g.link(Vertex(random.IntN(n)), Vertex(random.IntN(n)))
	}
	return g
}

// reached is a plain search that never enters without.
func reached(g lists, without Vertex, roots ...Vertex) []bool {
	seen := make([]bool, len(g))
	for stack := slices.Clone(roots); len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; v != without && !seen[v] {
			seen[v], stack = true, append(stack, g[v]...)
		}
	}
	return seen
}

func everyVertex(Vertex) bool { return true }

func TestComponentsRanksAndRegionsOnRandomGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 1 + random.IntN(40)
		g := randomGraph(random, n, random.IntN(3*n))
		reference := simple.NewDirectedGraph()
		for v := range n {
			reference.AddNode(simple.Node(v))
		}
		for v, targets := range g {
			for _, to := range targets {
				reference.SetEdge(simple.Edge{F: simple.Node(v), T: simple.Node(to)})
			}
		}
		c := StrongComponents(g)
		for _, component := range topo.TarjanSCC(reference) {
			for _, node := range component {
				if own := c.Of[node.ID()]; own != c.Of[component[0].ID()] || int(c.Sizes[own]) != len(component) {
					t.Fatalf("%v: components %v, but gonum has %v", g, c.Of, component)
				}
			}
		}
		ranks, regions := PageRank(g, Reverse(g), g.Len()), BowTie(g, Reverse(g), 0)
		wantRanks, fromCentre := network.PageRankSparse(reference, Damping, 1e-12), reached(g, None, 0)
		for v := range order(g) {
			if math.Abs(ranks[v]-wantRanks[int64(v)]) > 1e-8 {
				t.Fatalf("%v: rank of %d is %v, want %v", g, v, ranks[v], wantRanks[int64(v)])
			}
			want := map[[2]bool]Region{{true, true}: Core, {true, false}: Out, {false, true}: In}[[2]bool{fromCentre[v], reached(g, None, v)[0]}]
			if regions[v] != want {
				t.Fatalf("%v: %d is in %v, want %v", g, v, regions[v], want)
			}
		}
	}
}

func TestDependantsAreWhatRemovalCutsOff(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		n := 2 + random.IntN(40)
		g, roots := randomGraph(random, n, n+random.IntN(2*n)), []Vertex{0, 1}[:1+random.IntN(2)]
		counts := func(v Vertex) bool { return v%4 != 3 }
		before := reached(g, None, roots...)
		for v, got := range FindDominators(g, Reverse(g), roots...).Dependants(counts) {
			var want int32
			for u, still := range reached(g, Vertex(v), roots...) {
				if u != v && before[u] && !still && counts(Vertex(u)) {
					want++
				}
			}
			if got != want {
				t.Fatalf("%v from %v: %d has %d dependants, want %d", g, roots, v, got, want)
			}
		}
	}
}

func connects(g lists, pages []Vertex, added []oracle.Edge) bool {
	g = slices.Clone(g)
	for _, e := range added {
		g[e.From] = append(slices.Clone(g[e.From]), e.To)
	}
	return !slices.ContainsFunc(pages, func(from Vertex) bool {
		seen := reached(g, None, from)
		return slices.ContainsFunc(pages, func(to Vertex) bool { return !seen[to] })
	})
}

// someConnect tries every way to add count of the candidates.
func someConnect(g lists, pages []Vertex, added, candidates []oracle.Edge, count int) bool {
	if count == 0 {
		return connects(g, pages, added)
	}
	for i, e := range candidates {
		if someConnect(g, pages, append(added, e), candidates[i+1:], count-1) {
			return true
		}
	}
	return false
}

func TestAugmentConnectsThePagesAndNoFewerEdgesWould(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for trial := range 3000 {
		n, small := 1+random.IntN(40), trial%2 == 0
		if small {
			n = 1 + random.IntN(8)
		}
		g := randomGraph(random, n, random.IntN(2*n))
		var pages []Vertex
		for v := range order(g) {
			if random.IntN(4) > 0 && (!small || len(pages) < 5) {
				pages = append(pages, v)
			}
		}
		isPage := func(v Vertex) bool { return slices.Contains(pages, v) }
		added := Augment(g, Reverse(g), StrongComponents(g), isPage, Vertex(random.IntN(n+1)-1))
		if !connects(g, pages, added) || slices.ContainsFunc(added, func(e oracle.Edge) bool { return !isPage(e.From) || !isPage(e.To) }) {
			t.Fatalf("%v with pages %v: %v do not connect them", g, pages, added)
		}
		if !small || len(added) == 0 {
			continue
		}
		var candidates []oracle.Edge
		for _, from := range pages {
			for _, to := range pages {
				if from != to {
					candidates = append(candidates, oracle.Edge{from, to})
				}
			}
		}
		if someConnect(g, pages, nil, candidates, len(added)-1) {
			t.Fatalf("%v with pages %v: fewer than %v would do", g, pages, added)
		}
	}
}

func TestJoinedAliasesActAsOne(t *testing.T) {
	g := Join(lists{{2}, {}, {1}, {}}, []Vertex{0, 1})
	if c := StrongComponents(g); c.Sizes[c.Of[0]] != 3 || c.Largest(3) != 0 {
		t.Errorf("components %v, want the first three together", c.Of)
	}
}

func TestALongChainWithLeavesAtItsEnd(t *testing.T) {
	const length = 100_000
	g := make(lists, 2*length)
	for v := range Vertex(length - 1) {
		g[v] = []Vertex{v + 1}
	}
	// Each leaf's dominator lies a whole chain above its parent in the search.
	for leaf := Vertex(length); leaf < 2*length; leaf++ {
		g[0], g[length-1] = append(g[0], leaf), append(g[length-1], leaf)
	}
	reverse := Reverse(g)
	if got := FindDominators(g, reverse, 0).Dependants(everyVertex)[1]; got != length-2 {
		t.Errorf("%d dependants, want %d", got, length-2)
	}
	if got := len(Augment(g, reverse, StrongComponents(g), everyVertex, 0)); got != length {
		t.Errorf("%d new edges, want one for each of the %d leaves", got, length)
	}
}

func readWikispeedia(t *testing.T) (lists, map[string]Vertex) {
	data := os.Getenv("LINKSONDE_TESTDATA")
	if data == "" {
		t.Skip("LINKSONDE_TESTDATA is not set")
	}
	file, err := os.Open(filepath.Join(data, "graphs", "wikispeedia-links.tsv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	var g lists
	vertices := map[string]Vertex{}
	for lines := bufio.NewScanner(text); lines.Scan(); {
		if names := strings.Fields(lines.Text()); len(names) == 2 && names[0] != "#" {
			for _, name := range names {
				if _, ok := vertices[name]; !ok {
					vertices[name], g = order(g), append(g, nil)
				}
			}
			g.link(vertices[names[0]], vertices[names[1]])
		}
	}
	return g, vertices
}

// The figures are igraph's.
func TestWikispeedia(t *testing.T) {
	g, vertices := readWikispeedia(t)
	c := StrongComponents(g)
	added := Augment(g, Reverse(g), c, everyVertex, None)
	got := []int{len(g), len(c.Sizes), int(slices.Max(c.Sizes)), len(added)}
	if want := []int{4589, 516, 4051, 479}; !slices.Equal(got, want) {
		t.Errorf("vertices, components, the largest and new edges: %v, want %v", got, want)
	}
	ranks := PageRank(g, Reverse(g), g.Len())
	for name, want := range map[string]float64{"United_States": 0.00958, "France": 0.00645, "Europe": 0.00636} {
		if rank := ranks[vertices[name]]; math.Abs(rank-want) > 0.000005 {
			t.Errorf("%s has rank %v, want %v", name, rank, want)
		}
	}
	for _, e := range added {
		g.link(e.From, e.To)
	}
	if left := len(StrongComponents(g).Sizes); left != 1 {
		t.Errorf("%d components are left", left)
	}
}

func BenchmarkMillionPages(b *testing.B) {
	g := randomGraph(rand.New(rand.NewPCG(4, 4)), 1_000_000, 30_000_000)
	reverse := Reverse(g)
	for _, algorithm := range []struct {
		name string
		run  func()
	}{
		{"depth", func() { ShortestPaths(g, 0) }},
		{"reverse", func() { Reverse(g) }},
		{"components", func() { StrongComponents(g) }},
		{"pagerank", func() { PageRank(g, reverse, g.Len()) }},
		{"dominators", func() { FindDominators(g, reverse, 0) }},
	} {
		b.Run(algorithm.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				algorithm.run()
			}
		})
	}
}
