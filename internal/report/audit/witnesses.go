package audit

import (
	"context"
	"maps"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/oracle"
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
		slices.SortFunc(f.Pages, r.ByDepth)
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

var forks = &rules.Rule{
	Name: string(Forks), Title: "Forks in rel=next sequences", Severity: result.Notice,
	Meaning: "A page in a sequence should have one next page, and be the next page of one.",
	Remedy:  "Correct the extra links.",
}

// forks finds the pages that have three neighbours or more in rel=next sequences.
func (r *Run) forks(ctx context.Context) (*Finding, error) {
	g := r.Graph
	var pages []Vertex
	for _, p := range g.Pages() {
		if len(g.NextTargets(p.Vertex)) > 0 && !g.Allowed(p.Vertex) {
			pages = append(pages, p.Vertex)
		}
	}
	slices.Sort(pages)
	answers, err := sitegraph.Oracle{Graph: g, Supply: sitegraph.AsIs, Sequences: true}.Out(ctx, pages)
	if err != nil {
		return nil, err
	}
	touching := map[Vertex][]oracle.Edge{}
	for i, answer := range answers {
		for _, to := range answer.Targets {
			if edge := (oracle.Edge{From: pages[i], To: to}); !g.Allowed(to) {
				touching[edge.From], touching[to] = append(touching[edge.From], edge), append(touching[to], edge)
			}
		}
	}
	maps.DeleteFunc(touching, func(_ Vertex, edges []oracle.Edge) bool { return len(edges) < 3 })

	var faults []rules.Fault
	for _, centre := range slices.SortedFunc(maps.Keys(touching), r.byPath) {
		star, seen := []Vertex{centre}, map[Vertex]bool{centre: true}
		for _, edge := range touching[centre] {
			for _, other := range [...]Vertex{edge.From, edge.To} {
				if !seen[other] {
					seen[other], star = true, append(star, other)
				}
			}
		}
		if len(star) > 3 {
			faults = append(faults, rules.Fault{URL: g.URL(centre), Vertex: centre, Pages: star})
		}
	}
	f := r.newFinding(forks, mostPagesFirst(faults))
	f.witness = func(star rules.Fault) *result.Witness {
		witness := &result.Witness{Vertices: r.urls(star.Pages)}
		for _, edge := range touching[star.Vertex] {
			witness.Edges = append(witness.Edges, [2]string{g.URL(edge.From), g.URL(edge.To)})
		}
		return witness
	}
	return f, nil
}
