package edgelist

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/linksonde/linksonde/oracle"
)

const maxVertices = 50_000_000

// A Graph has its vertices in the order in which they were first named. It has
// no self-links, and of a repeated edge it keeps the first place and the least
// weight.
type Graph struct {
	Names []string
	// Memory has Weights if any edge was given one. The others then weigh 1.
	Memory oracle.Memory
	// MaxWeight is the weight of the heaviest edge, and at least 1.
	MaxWeight int
	// Notes tell the user what was guessed.
	Notes []string
}

type edge struct {
	oracle.Edge
	weight int32
}

type builder struct {
	names    []string
	numbers  map[string]oracle.Vertex
	edges    []edge
	weighted bool
}

func (b *builder) vertex(name string) oracle.Vertex {
	name = norm.NFC.String(name)
	v, ok := b.numbers[name]
	if !ok {
		if b.numbers == nil {
			b.numbers = map[string]oracle.Vertex{}
		}
		name, v = strings.Clone(name), oracle.Vertex(len(b.names))
		b.names, b.numbers[name] = append(b.names, name), v
	}
	return v
}

// edge adds an edge, whose weight is zero if none was given. For a self-link
// it adds only the vertex, and returns false.
func (b *builder) edge(source, target string, weight int32) bool {
	e := oracle.Edge{From: b.vertex(source), To: b.vertex(target)}
	b.weighted = b.weighted || weight > 0
	if e.From != e.To {
		b.edges = append(b.edges, edge{e, max(weight, 1)})
	}
	return e.From != e.To
}

func (b *builder) graph() *Graph {
	// A counting sort by source, which keeps the order of each vertex's edges.
	n := len(b.names)
	ends := make([]int, n+1)
	for _, e := range b.edges {
		ends[e.From+1]++
	}
	for v := range n {
		ends[v+1] += ends[v]
	}
	targets, weights := make([]oracle.Vertex, len(b.edges)), make([]int32, len(b.edges))
	for _, e := range b.edges {
		targets[ends[e.From]], weights[ends[e.From]] = e.To, e.weight
		ends[e.From]++
	}

	g := &Graph{Names: b.names, Memory: make(oracle.Memory, n), MaxWeight: 1}
	keptAt := make([]int, n) // from 1: where an edge to each vertex was last kept
	for v, i, kept := 0, 0, 0; v < n; v++ {
		first := kept
		for ; i < ends[v]; i++ {
			if at := keptAt[targets[i]]; at > first {
				weights[at-1] = min(weights[at-1], weights[i])
				continue
			}
			targets[kept], weights[kept] = targets[i], weights[i]
			kept++
			keptAt[targets[i]] = kept
		}
		if kept > first {
			g.Memory[v].Targets = targets[first:kept:kept]
			if b.weighted {
				g.Memory[v].Weights = weights[first:kept:kept]
			}
		}
		for _, w := range weights[first:kept] {
			g.MaxWeight = max(g.MaxWeight, int(w))
		}
	}
	return g
}
