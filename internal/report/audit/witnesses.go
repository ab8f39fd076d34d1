package audit

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// joined makes one fault of those that lie in one another's witnesses, the
// largest first. Its Pages are theirs, from the nearest to the start.
func (r *Run) joined(rule *rules.Rule, faults []rules.Fault) []rules.Fault {
	leader := make(map[Vertex]Vertex, len(faults))
	for _, f := range faults {
		leader[f.Vertex] = f.Vertex
	}
	find := func(v Vertex) Vertex {
		for leader[v] != v {
			leader[v] = leader[leader[v]]
			v = leader[v]
		}
		return v
	}
	for _, f := range faults {
		for _, u := range rule.Witness(r.Graph, f.Vertex) {
			if _, faulty := leader[u]; faulty {
				leader[find(u)] = find(f.Vertex)
			}
		}
	}
	var joined []rules.Fault
	place := map[Vertex]int{}
	for _, f := range faults {
		root := find(f.Vertex)
		if _, ok := place[root]; !ok {
			place[root], joined = len(joined), append(joined, rules.Fault{})
		}
		joined[place[root]].Pages = append(joined[place[root]].Pages, f.Vertex)
	}
	for i := range joined {
		f := &joined[i]
		slices.SortFunc(f.Pages, r.Result.ByDepth)
		f.URL, f.Vertex = r.Graph.URL(f.Pages[0]), f.Pages[0]
	}
	return mostPagesFirst(joined)
}

// witnessOf unites the witnesses of a joined fault's pages.
func (r *Run) witnessOf(rule *rules.Rule, f rules.Fault) *result.Witness {
	g := r.Graph
	var vertices []Vertex
	inside := map[Vertex]bool{}
	for _, page := range f.Pages {
		for _, v := range rule.Witness(g, page) {
			if !inside[v] {
				inside[v], vertices = true, append(vertices, v)
			}
		}
	}
	witness := &result.Witness{Vertices: r.urls(vertices), Edges: [][2]string{}}
	for i, from := range vertices {
		for _, to := range g.Targets(from) {
			if inside[to] {
				witness.Edges = append(witness.Edges, [2]string{witness.Vertices[i], g.URL(to)})
			}
		}
	}
	return witness
}

// edgesAround returns the pages of a fault, with the rule's edges that touch the fault's own page.
func (r *Run) edgesAround(rule *rules.Rule, f rules.Fault) *result.Witness {
	witness := &result.Witness{Vertices: r.urls(f.Pages)}
	for _, from := range f.Pages {
		for _, to := range rule.Edges(r.Graph, from) {
			if (from == f.Vertex || to == f.Vertex) && slices.Contains(f.Pages, to) {
				witness.Edges = append(witness.Edges, [2]string{r.Graph.URL(from), r.Graph.URL(to)})
			}
		}
	}
	return witness
}
