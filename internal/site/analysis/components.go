package analysis

import "math"

// Components are the strong components of a graph, numbered so that no edge
// leads to a higher number.
type Components struct {
	// Of is the component of each vertex, and Sizes the size of each component.
	Of, Sizes []int32
	// finished holds the vertices in ascending order of component.
	finished []Vertex
}

// StrongComponents finds the largest sets of vertices that all reach one another
// (Tarjan, "Depth-first search and linear graph algorithms").
func StrongComponents(g Graph) Components {
	c := Components{Of: make([]int32, g.Len()), finished: make([]Vertex, 0, g.Len())}
	index, low := make([]int32, g.Len()), make([]int32, g.Len())
	var path []frame
	var waiting []Vertex
	var visited int32
	enter := func(v Vertex) {
		visited++
		index[v], low[v] = visited, visited
		path, waiting = append(path, frame{vertex: v}), append(waiting, v)
	}
	for root := range order(g) {
		if index[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v, targets := top.vertex, g.Targets(top.vertex)
			// Most edges lead to vertices already visited, so they get a loop of their own.
			for ; int(top.tried) < len(targets) && index[targets[top.tried]] != 0; top.tried++ {
				low[v] = min(low[v], index[targets[top.tried]])
			}
			if int(top.tried) < len(targets) {
				enter(targets[top.tried])
				continue
			}
			path = path[:len(path)-1]
			if low[v] == index[v] {
				waiting = c.close(waiting, v, index)
			} else {
				parent := path[len(path)-1].vertex
				low[parent] = min(low[parent], low[v])
			}
		}
	}
	return c
}

// close makes a component of root and all that waits above it, and returns the rest.
// Their index becomes so high that an edge to one of them lowers nothing.
func (c *Components) close(waiting []Vertex, root Vertex, index []int32) []Vertex {
	first := len(waiting) - 1
	for waiting[first] != root {
		first--
	}
	for _, v := range waiting[first:] {
		c.Of[v], index[v] = int32(len(c.Sizes)), math.MaxInt32
	}
	c.Sizes = append(c.Sizes, int32(len(waiting)-first))
	c.finished = append(c.finished, waiting[first:]...)
	return waiting[:first]
}

// Largest returns a vertex of the largest component: preferred, if it is in one.
func (c Components) Largest(preferred Vertex) Vertex {
	for v, component := range c.Of {
		if c.Sizes[component] > c.Sizes[c.Of[preferred]] {
			preferred = Vertex(v)
		}
	}
	return preferred
}
