package audit

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/oracle"
)

// Marks are a set of the faults that the site's map shows, or that no rule
// counts. An allowed URL has none.
type Marks uint16

// The marks. Only a listed URL can have those that are not said to be for others.
const (
	Orphan Marks = 1 << iota
	Trapped
	// Broken is for any URL, listed or not.
	Broken
	NoIndex
	// Copy is for a page that is canonical to another.
	Copy
	// Unlisted is for a linked page that could be indexed, and is not on the list.
	Unlisted
	// Suspect is no fault: no known path leads to the URL, but there may be one.
	Suspect
)

// Flags names the faults that v is proved to have.
func (s *Site) Flags(v Vertex) []string {
	flags := slices.Clone(s.flags[v])
	for i, name := range [...]string{"noindex", "canonical-elsewhere", "unlisted", "suspect"} {
		if s.marks[v]&(NoIndex<<i) != 0 {
			flags = append(flags, name)
		}
	}
	return flags
}

// flag notes the faults of each rule.
func (s *Site) flag() {
	s.flags = map[Vertex][]string{}
	for _, t := range s.Result.Tallies.All {
		name := cmp.Or(t.Rule().Flag, t.Rule().Name)
		for _, f := range t.Faults() {
			if v := f.Vertex; v != sitegraph.None && !slices.Contains(s.flags[v], name) {
				s.flags[v] = append(s.flags[v], name)
				s.marks[v] |= map[string]Marks{"orphan": Orphan, "trapped": Trapped, "broken": Broken}[name]
			}
		}
	}
}

// marked returns the vertices that have a mark, in order of URL.
func (s *Site) marked(mark Marks) []Vertex {
	var vs []Vertex
	for v, marks := range s.marks {
		if marks&mark != 0 {
			vs = append(vs, Vertex(v))
		}
	}
	slices.SortFunc(vs, s.byPath)
	return vs
}

func (s *Site) mark(ctx context.Context) error {
	s.marks, s.anchors = make([]Marks, s.Graph.Len()), map[oracle.Edge]string{}
	for v := range s.Vertices() {
		if g := s.Graph; g.Counts(v) && !g.Reached(v) && !g.Closed() {
			s.marks[v] = Suspect
		}
	}
	s.flag()
	// The order consulted is the order stored, and so the quickest to read.
	for _, p := range s.Graph.Pages() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if p.Outcome != crawl.HTML && p.Outcome != crawl.File {
			continue
		}
		page, err := s.Page(p.Vertex)
		if err != nil {
			return err
		}
		if !p.Moved && !s.Graph.Allowed(p.Vertex) {
			s.marks[p.Vertex] |= s.judgeIndexing(p.Vertex, &page)
		}
		s.keepAnchors(p.Vertex, &page)
	}
	return nil
}

// judgeIndexing compares what a page tells search engines with what the list does.
func (s *Site) judgeIndexing(v Vertex, page *crawl.Page) Marks {
	g := s.Graph
	var marks Marks
	if page.NoIndex {
		marks |= NoIndex
	}
	switch {
	case page.Canonical == "" || g.Find(page.Canonical) == v:
	case s.Unpublished() && !strings.HasPrefix(page.Canonical, unpublished+"/"):
		s.ForeignCanonicals++
	default:
		marks |= Copy
	}
	switch {
	case g.IsListed(v):
		return marks
	case g.Listed() == 0, marks != 0, page.Outcome != crawl.HTML, len(s.In.Targets(v)) == 0,
		g.IsHome(v) && slices.ContainsFunc(g.Home(), g.IsListed):
		return 0
	}
	return Unlisted
}

func (s *Site) keepAnchors(v Vertex, page *crawl.Page) {
	faulty := func(to Vertex) bool { return s.marks[to]&Broken != 0 || s.redirectsTwice(to) }
	if !slices.ContainsFunc(s.Graph.Targets(v), faulty) {
		return
	}
	for _, edge := range s.Edges(v, page) {
		if faulty(edge.To) {
			s.anchors[oracle.Edge{From: v, To: edge.To}] = strings.Clone(edge.Anchor)
		}
	}
}

// Marks returns the marks of v.
func (s *Site) Marks(v Vertex) Marks { return s.marks[v] }
