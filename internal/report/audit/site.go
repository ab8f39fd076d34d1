// Package audit works out what the pages of one run show: what to fix, and how
// the site is built. It leaves out whatever those pages do not support.
package audit

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/analysis"
	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/oracle"
)

// A Vertex is a URL in scope.
type Vertex = sitegraph.Vertex

// unpublished is the origin of a directory that was given no address.
const unpublished = "http://dir.invalid"

// A Reader returns a run's version of a URL.
type Reader func(url string) (page crawl.Page, ok bool, err error)

// A Site is a surveyed site, analysed. It is not safe for concurrent use.
type Site struct {
	Result *survey.Result
	Graph  *sitegraph.Graph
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

	// ForeignCanonicals counts the pages of an unpublished directory whose
	// canonical is an address that may or may not be their own.
	ForeignCanonicals int

	read       Reader
	marks      []Marks
	flags      map[Vertex][]string
	dominators analysis.Dominators
	anchors    map[oracle.Edge]string // of the links to broken URLs and redirect chains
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
func New(ctx context.Context, r *survey.Result) (*Site, error) {
	g, read := r.Tallies.Site.Graph, r.Tallies.Site.Read
	s := &Site{Result: r, Graph: g, read: read, In: analysis.Reverse(g), Paths: analysis.ShortestPaths(g, g.Home()...)}
	for _, p := range g.Pages() {
		s.Links += len(p.Targets)
	}
	if err := s.mark(ctx); err != nil {
		return nil, err
	}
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
	w := &Whole{Components: analysis.StrongComponents(out), Ranks: analysis.PageRank(s.Graph, s.In)}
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

// Unpublished reports whether the site's URLs are made up, as those of a
// directory are without --base-url.
func (s *Site) Unpublished() bool { return s.Result.Origin == unpublished }

// Page returns all that was stored for v, which is nothing if it was not consulted.
func (s *Site) Page(v Vertex) (crawl.Page, error) {
	if s.Graph.Page(v) == nil {
		return crawl.Page{}, nil
	}
	page, _, err := s.read(s.Graph.URL(v))
	return page, err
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

func (s *Site) urls(vs []Vertex) []string {
	urls := make([]string, len(vs))
	for i, v := range vs {
		urls[i] = s.Graph.URL(v)
	}
	return urls
}

// ByDepth orders URLs by their depth, and then by path. Those with no known path come last.
func (s *Site) ByDepth(a, b Vertex) int {
	return cmp.Or(cmp.Compare(uint32(s.Paths.Depth[a]), uint32(s.Paths.Depth[b])), s.byPath(a, b))
}

func (s *Site) byPath(a, b Vertex) int { return strings.Compare(s.Graph.Path(a), s.Graph.Path(b)) }

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }
