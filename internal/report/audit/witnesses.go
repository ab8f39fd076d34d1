package audit

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/oracle"
)

// traps makes one case of the trapped pages that lead to one another.
func (s *Site) traps(limits Limits) Finding {
	trapped := s.marked(Trapped)
	leader := make(map[Vertex]Vertex, len(trapped))
	for _, v := range trapped {
		leader[v] = v
	}
	find := func(v Vertex) Vertex {
		for leader[v] != v {
			leader[v] = leader[leader[v]]
			v = leader[v]
		}
		return v
	}
	for _, v := range trapped {
		for _, u := range s.Graph.Near(v) {
			if s.marks[u]&Trapped != 0 {
				leader[find(u)] = find(v)
			}
		}
	}
	var groups [][]Vertex
	place := map[Vertex]int{}
	for _, v := range trapped {
		root := find(v)
		if _, ok := place[root]; !ok {
			place[root], groups = len(groups), append(groups, nil)
		}
		groups[place[root]] = append(groups[place[root]], v)
	}
	slices.SortStableFunc(groups, func(a, b []Vertex) int { return cmp.Compare(len(b), len(a)) })

	f := Finding{Kind: Traps, Pages: len(trapped), Count: len(groups)}
	for _, group := range first(groups, limits.Cases) {
		f.Cases = append(f.Cases, s.trapCase(group))
	}
	return f
}

// trapCase gives all that a group of trapped pages leads to, breadth first from
// the page that is nearest to the start, and the ways in to that page.
func (s *Site) trapCase(group []Vertex) Case {
	const waysIn = 3
	g := s.Graph
	slices.SortStableFunc(group, s.ByDepth)
	var vertices []Vertex
	inside, witness := map[Vertex]bool{}, &result.Witness{Edges: [][2]string{}}
	enter := func(v Vertex) {
		if !inside[v] {
			inside[v], vertices = true, append(vertices, v)
		}
	}
	for _, entrance := range group {
		next := len(vertices)
		for enter(entrance); next < len(vertices); next++ {
			for _, to := range g.Targets(vertices[next]) {
				witness.Edges = append(witness.Edges, [2]string{g.URL(vertices[next]), g.URL(to)})
				enter(to)
			}
		}
	}
	witness.Vertices = s.urls(vertices)
	c := Case{URL: g.URL(group[0]), Pages: len(group), Witness: witness}
	for _, from := range s.In.Targets(group[0]) {
		if !inside[from] && len(c.Carriers) < waysIn {
			c.Carriers = append(c.Carriers, Carrier{URL: g.URL(from), Redirects: g.Page(from).Location == group[0]})
		}
	}
	return c
}

// forks finds the pages that have three neighbours or more in rel=next sequences.
func (s *Site) forks(ctx context.Context, limits Limits) (Finding, error) {
	g := s.Graph
	var pages []Vertex
	for v := range s.Vertices() {
		if len(g.NextTargets(v)) > 0 && !g.Allowed(v) {
			pages = append(pages, v)
		}
	}
	answers, err := sitegraph.Oracle{Graph: g, Supply: sitegraph.AsIs, Sequences: true}.Out(ctx, pages)
	if err != nil {
		return Finding{}, err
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

	f := Finding{Kind: Forks}
	affected := map[Vertex]bool{}
	for _, centre := range slices.SortedFunc(maps.Keys(touching), s.byPath) {
		star, seen, witness := []Vertex{centre}, map[Vertex]bool{}, &result.Witness{}
		for _, edge := range touching[centre] {
			witness.Edges = append(witness.Edges, [2]string{g.URL(edge.From), g.URL(edge.To)})
			other := edge.From
			if other == centre {
				other = edge.To
			}
			if !seen[other] {
				seen[other], star = true, append(star, other)
			}
		}
		if len(star) > 3 {
			maps.Copy(affected, seen)
			affected[centre], witness.Vertices = true, s.urls(star)
			f.Cases = append(f.Cases, Case{URL: g.URL(centre), Pages: len(star), Witness: witness})
		}
	}
	slices.SortStableFunc(f.Cases, func(a, b Case) int { return cmp.Compare(b.Pages, a.Pages) })
	f.Pages, f.Count, f.Cases = len(affected), len(f.Cases), first(f.Cases, limits.Cases)
	return f, nil
}
