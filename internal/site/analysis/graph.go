// Package analysis holds exact algorithms for a directed graph that is in
// memory. None recurses, and each needs a few words for a vertex.
package analysis

import (
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// A Vertex is a number from zero up to the graph's length.
type Vertex = oracle.Vertex

// None stands for no vertex.
const None Vertex = -1

// A Graph gives the out-edges of each of its vertices.
type Graph interface {
	Len() int
	Targets(v Vertex) []Vertex
}

func order(g Graph) Vertex { return Vertex(g.Len()) }

func filled[T any](length int, value T) []T { return slices.Repeat([]T{value}, length) }

type compact struct {
	start   []int
	targets []Vertex
}

func (c compact) Len() int { return len(c.start) - 1 }

func (c compact) Targets(v Vertex) []Vertex { return slices.Clip(c.targets[c.start[v]:c.start[v+1]]) }

// Reverse returns a copy of g with each edge turned round. Its lists are in ascending order.
func Reverse(g Graph) Graph {
	start := make([]int, g.Len()+1)
	for v := range order(g) {
		for _, to := range g.Targets(v) {
			start[to]++
		}
	}
	for v := range g.Len() {
		start[v+1] += start[v]
	}
	// Each list is filled from its end, which leaves start at its beginning.
	targets := make([]Vertex, start[g.Len()])
	for v := order(g) - 1; v >= 0; v-- {
		for _, to := range g.Targets(v) {
			start[to]--
			targets[start[to]] = v
		}
	}
	return compact{start, targets}
}

type joined struct {
	Graph
	aliases []Vertex
	targets [][]Vertex
}

func (j joined) Targets(v Vertex) []Vertex {
	if i := slices.Index(j.aliases, v); i >= 0 {
		return j.targets[i]
	}
	return j.Graph.Targets(v)
}

// Join returns a view of g in which a few aliases link to one another, and so
// act as one vertex wherever only reachability matters.
func Join(g Graph, aliases []Vertex) Graph {
	if len(aliases) < 2 {
		return g
	}
	j := joined{Graph: g, aliases: aliases}
	for _, v := range aliases {
		targets := slices.Clone(g.Targets(v))
		for _, alias := range aliases {
			if alias != v && !slices.Contains(targets, alias) {
				targets = append(targets, alias)
			}
		}
		j.targets = append(j.targets, targets)
	}
	return j
}

// A frame is a vertex on the stack of a depth-first search, with the number of its edges tried.
type frame struct {
	vertex Vertex
	tried  int32
}

// advance returns the frame's next target, or None.
func (f *frame) advance(g Graph) Vertex {
	targets := g.Targets(f.vertex)
	if int(f.tried) == len(targets) {
		return None
	}
	f.tried++
	return targets[f.tried-1]
}
