// Package audit works out what the pages of one run show: what to fix, and how
// the site is built. It leaves out whatever those pages do not support, and
// knows no rule by name.
package audit

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Vertex is a URL in scope.
type Vertex = sitegraph.Vertex

// A Run gives the findings of a survey, and reads few of its pages to do so.
// It is not safe for concurrent use.
type Run struct {
	Result *findings.Run
	Graph  *sitegraph.Graph

	paths    func() analysis.Paths
	sections map[string]*result.Section // by the beginning that their paths share
	lengths  []int                      // of those beginnings, the longest first
}

// NewRun costs next to nothing. The run's cache must stay open while it is used.
func NewRun(r *findings.Run) *Run {
	g := r.Graph
	run := &Run{Result: r, Graph: g, sections: map[string]*result.Section{}}
	run.paths = sync.OnceValue(func() analysis.Paths { return analysis.ShortestPaths(g, g.Home()...) })
	for i := range r.Sections {
		prefix := strings.TrimSuffix(r.Sections[i].Pattern, "*")
		run.sections[prefix], run.lengths = &r.Sections[i], append(run.lengths, len(prefix))
	}
	slices.Sort(run.lengths)
	run.lengths = slices.Compact(run.lengths)
	slices.Reverse(run.lengths)
	return run
}

// Unpublished reports whether the site's URLs are made up, as those of a
// directory are without --base-url.
func (r *Run) Unpublished() bool { return r.Result.Unpublished() }

// Short leaves the site's own origin out of a URL.
func (r *Run) Short(url string) string { return r.Result.Short(url) }

// sectionOf returns the section of a listed vertex, and nil for any other.
func (r *Run) sectionOf(v Vertex) *result.Section {
	if v == sitegraph.None || !r.Graph.IsListed(v) {
		return nil
	}
	path := r.Graph.Path(v)
	for _, length := range r.lengths {
		if section := r.sections[path[:min(length, len(path))]]; section != nil {
			return section
		}
	}
	return nil
}

// ByDepth orders URLs by their depth, and then by path. Those with no known path come last.
func (r *Run) ByDepth(a, b Vertex) int {
	depth := r.paths().Depth
	return cmp.Or(cmp.Compare(uint32(depth[a]), uint32(depth[b])), r.byPath(a, b))
}

func (r *Run) byPath(a, b Vertex) int { return strings.Compare(r.Graph.Path(a), r.Graph.Path(b)) }

func (r *Run) urls(vs []Vertex) []string {
	urls := make([]string, len(vs))
	for i, v := range vs {
		urls[i] = r.Graph.URL(v)
	}
	return urls
}

// Err is the first failure to read a page for evidence. No finding stands after one.
func (r *Run) Err() error { return r.Result.Details.Err() }

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }
