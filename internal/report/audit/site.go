package audit

import (
	"context"
	"iter"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/oracle"
)

// A Site is a run with its graph analysed, which takes longer.
type Site struct {
	*Run
	// In has the known in-links, and Paths the shortest known paths from home.
	In    analysis.Graph
	Paths analysis.Paths
	// Links is the number of known edges.
	Links int

	// Dependants counts the listed URLs that only a vertex leads to. It is nil
	// until all that home leads to has been read.
	Dependants []int32
	// Whole is nil unless the crawl is complete.
	Whole *Whole

	dominators analysis.Dominators
	flags      []flag
}

// Whole is what only a complete crawl shows.
type Whole struct {
	Components analysis.Components
	Regions    []analysis.Region
	Ranks      []float64
	// NewLinks are the fewest that would make the site strongly connected.
	NewLinks []oracle.Edge
}

// New analyses the graph that a survey left behind.
func New(ctx context.Context, r *findings.Run) (*Site, error) {
	g := r.Graph
	s := &Site{Run: &Run{r, g}, In: analysis.Reverse(g), Paths: g.Depths().Paths}
	for _, p := range g.Pages() {
		s.Links += len(p.Targets)
	}
	s.setFlags()
	if g.Closed() {
		s.dominators = analysis.FindDominators(g, s.In, g.Home()...)
		s.Dependants = s.dominators.Dependants(s.counts)
	}
	if g.Complete() && len(g.Home()) > 0 {
		s.Whole = s.analyseWhole()
	}
	return s, ctx.Err()
}

func (s *Site) analyseWhole() *Whole {
	home := s.Graph.Home()
	out, in := analysis.Join(s.Graph, home), analysis.Join(s.In, home)
	w := &Whole{Components: analysis.StrongComponents(out), Ranks: analysis.PageRank(s.Graph, s.In, s.Graph.Len())}
	w.Regions = analysis.BowTie(out, in, w.Components.Largest(home[0]))
	hub := analysis.None
	if i := slices.IndexFunc(home, s.Graph.IsPage); i >= 0 {
		hub = home[i]
	}
	w.NewLinks = analysis.Augment(out, in, w.Components, s.Graph.IsPage, hub)
	return w
}

// counts reports whether v is listed and not allowed. With no list, any URL will do.
func (s *Site) counts(v Vertex) bool {
	return s.Graph.Counts(v) || s.Graph.Listed() == 0 && !s.Graph.Allowed(v)
}

// Vertices yields every URL that is listed or linked.
func (s *Site) Vertices() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		for v := range Vertex(s.Graph.Len()) {
			if !yield(v) {
				return
			}
		}
	}
}

// Page returns all that was stored for v, which is nothing if it was not consulted.
func (s *Site) Page(v Vertex) (crawl.Page, error) {
	return *s.Result.Details.Page(v), s.Err()
}

// Outcome says in a word what v answered.
func (s *Site) Outcome(v Vertex) string {
	p := s.Graph.Page(v)
	switch {
	case p == nil:
		return "unfetched"
	case p.Moved:
		return "redirect"
	}
	return [...]string{crawl.Unknown: "unknown", crawl.HTML: "html", crawl.File: "file", crawl.Broken: "broken"}[p.Outcome]
}

// Status is the HTTP status of v, or zero if there is none.
func (s *Site) Status(v Vertex) int {
	if p := s.Graph.Page(v); p != nil {
		return int(p.Status)
	}
	return 0
}

// An Edge is an edge of the graph, with the first link that makes it.
type Edge struct {
	To Vertex
	// Link is nil for a redirect.
	Link *crawl.Link
	// Anchor is the first that any of the edge's links has.
	Anchor string
}

// Edges returns the out-edges of v, given its page.
func (s *Site) Edges(v Vertex, page *crawl.Page) []Edge {
	g := s.Graph
	edges, place := make([]Edge, len(g.Targets(v))), make(map[Vertex]int, len(g.Targets(v)))
	for i, to := range g.Targets(v) {
		if edges[i].To = to; to != g.Page(v).Location {
			place[to] = i
		}
	}
	for i := range page.Links {
		link := &page.Links[i]
		if at, ok := place[g.Find(link.URL)]; ok && g.View().Keeps(page, link) {
			if edges[at].Link == nil {
				edges[at].Link = link
			}
			if edges[at].Anchor == "" {
				edges[at].Anchor = link.Anchor
			}
		}
	}
	return edges
}
