package testers

import "github.com/linksonde/linksonde/oracle"

// A pageCensus is what the reader proves about the subgraph that the pages induce.
type pageCensus struct {
	pages, edges float64
	// doubtfulPages and doubtfulEdges are the most that there can be besides.
	doubtfulPages, doubtfulEdges float64
}

func (a *undirectedRun) countPages() pageCensus {
	c := pageCensus{doubtfulPages: float64(a.n - a.listed)}
	for i, v := range a.vertices {
		if !a.isPage(v) {
			if a.mayBePage(v) {
				c.doubtfulPages++
			}
			continue
		}
		c.pages++
		for _, t := range a.answers[i].Targets {
			if a.isPage(t) {
				c.edges += 0.5
			} else if a.mayBePage(t) {
				c.doubtfulEdges++
			}
		}
	}
	c.doubtfulEdges += c.doubtfulPages * max(c.doubtfulPages-1, 0) / 2
	return c
}

// pageGraph is the subgraph that the pages read so far induce. Its vertex i is names[i].
func (a *undirectedRun) pageGraph() (sub oracle.Memory, names []oracle.Vertex) {
	numbers := make([]oracle.Vertex, len(a.vertices))
	for i, v := range a.vertices {
		if numbers[i] = -1; a.isPage(v) {
			numbers[i] = oracle.Vertex(len(names))
			names = append(names, v)
		}
	}
	sub = make(oracle.Memory, len(names))
	for i, v := range names {
		for _, t := range a.answer(v).Targets {
			if at, ok := a.index[t]; ok && numbers[at] >= 0 {
				sub[i].Targets = append(sub[i].Targets, numbers[at])
			}
		}
	}
	return sub, names
}

// searchPages looks for a counterexample in the page graph, and returns it in g's own numbers.
func (a *undirectedRun) searchPages(find func(oracle.Memory) *Witness) *Witness {
	sub, names := a.pageGraph()
	found := find(sub)
	if found == nil {
		return nil
	}
	var w Witness
	for _, v := range found.Vertices {
		w.Vertices = append(w.Vertices, names[v])
	}
	for _, e := range found.Edges {
		w.Edges = append(w.Edges, oracle.Edge{From: names[e.From], To: names[e.To]})
	}
	return &w
}

// ringWitness is the cycle through vs, in order.
func ringWitness(vs ...oracle.Vertex) *Witness {
	w := Witness{Vertices: vs}
	for i, v := range vs {
		w.Edges = append(w.Edges, oracle.Edge{From: v, To: vs[(i+1)%len(vs)]})
	}
	return &w
}
