package analysis

import (
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// Augment returns the fewest new edges between pages that let all pages reach
// one another. Paths may pass through any vertex. Where an edge may start or
// end at any page, it does so at hub if that serves.
//
// A source is a component with pages that no other page reaches, and a sink one
// that reaches no other page. Each needs an edge, so the larger of their numbers
// is a lower bound. The method of Eswaran and Tarjan meets it, given Raghavan's
// correction: each search for a sink stops at the first that it finds.
func Augment(g, reverse Graph, c Components, isPage func(Vertex) bool, hub Vertex) []oracle.Edge {
	// A component is represented by its first page, or by hub.
	page, groups := filled(len(c.Sizes), None), 0
	for v := range order(g) {
		if !isPage(v) {
			continue
		}
		if page[c.Of[v]] == None {
			page[c.Of[v]] = v
			groups++
		} else if v == hub {
			page[c.Of[v]] = v
		}
	}
	if groups < 2 {
		return nil
	}
	// The graph of the components has far fewer edges than g, and none leads to a higher number.
	dag := condense(g, c)
	sources, sinks := sourcesOf(dag, page), sinksOf(dag, page)
	pairs := matchEnds(dag, c, sources, sinks)

	// One cycle runs through all the pairs. Every other source reaches it, and it
	// reaches every other sink.
	var edges []oracle.Edge
	matched := make([]bool, g.Len())
	for i, pair := range pairs {
		matched[pair.From], matched[pair.To] = true, true
		edges = append(edges, oracle.Edge{From: pair.To, To: pairs[(i+1)%len(pairs)].From})
	}
	isMatched := func(v Vertex) bool { return matched[v] }
	sources, sinks = slices.DeleteFunc(sources, isMatched), slices.DeleteFunc(sinks, isMatched)
	for ; len(sources) > 0 && len(sinks) > 0; sources, sinks = sources[1:], sinks[1:] {
		edges = append(edges, oracle.Edge{From: sinks[0], To: sources[0]})
	}

	// What is left is all sources or all sinks, and each is tied to the cycle.
	towardsCycle := g
	if len(sources) > 0 {
		towardsCycle = reverse
	}
	if hub == None || !isPage(hub) || !slices.ContainsFunc(ShortestPaths(towardsCycle, hub).Order, isMatched) {
		hub = pairs[0].From
	}
	for _, source := range sources {
		edges = append(edges, oracle.Edge{From: hub, To: source})
	}
	for _, sink := range sinks {
		edges = append(edges, oracle.Edge{From: sink, To: hub})
	}
	return edges
}

// sinksOf returns a page of each component that reaches no page outside itself.
func sinksOf(dag Graph, page []Vertex) []Vertex {
	leadsOn := make([]bool, dag.Len())
	for component := range order(dag) {
		leadsOn[component] = slices.ContainsFunc(dag.Targets(component), func(next Vertex) bool { return page[next] != None || leadsOn[next] })
	}
	return pagesWithout(leadsOn, page)
}

// sourcesOf returns a page of each component that no page outside it reaches.
func sourcesOf(dag Graph, page []Vertex) []Vertex {
	ledTo := make([]bool, dag.Len())
	for component := order(dag) - 1; component >= 0; component-- {
		for _, next := range dag.Targets(component) {
			ledTo[next] = ledTo[next] || page[component] != None || ledTo[component]
		}
	}
	return pagesWithout(ledTo, page)
}

// pagesWithout returns, in order, the page of each component that has one and is not marked.
func pagesWithout(marked []bool, page []Vertex) []Vertex {
	var found []Vertex
	for component, v := range page {
		if v != None && !marked[component] {
			found = append(found, v)
		}
	}
	slices.Sort(found)
	return found
}

// matchEnds pairs sources with sinks that they reach, by paths that share no
// component, until no further such path exists.
func matchEnds(dag Graph, c Components, sources, sinks []Vertex) []oracle.Edge {
	sinkIn := filled(dag.Len(), None)
	for _, sink := range sinks {
		sinkIn[c.Of[sink]] = sink
	}
	var pairs []oracle.Edge
	var path []frame
	seen := make([]bool, dag.Len())
	for _, source := range sources {
		for path = append(path[:0], frame{vertex: Vertex(c.Of[source])}); len(path) > 0; {
			top := &path[len(path)-1]
			if seen[top.vertex] = true; sinkIn[top.vertex] != None {
				pairs = append(pairs, oracle.Edge{From: source, To: sinkIn[top.vertex]})
				break
			}
			if to := top.advance(dag); to == None {
				path = path[:len(path)-1]
			} else if !seen[to] {
				path = append(path, frame{vertex: to})
			}
		}
	}
	return pairs
}

// condense returns the graph that has a vertex for each component. An edge may be repeated.
func condense(g Graph, c Components) Graph {
	dag := compact{start: make([]int, len(c.Sizes)+1)}
	for _, v := range c.finished {
		for _, to := range g.Targets(v) {
			if c.Of[to] != c.Of[v] {
				dag.targets = append(dag.targets, Vertex(c.Of[to]))
			}
		}
		dag.start[c.Of[v]+1] = len(dag.targets)
	}
	return dag
}
