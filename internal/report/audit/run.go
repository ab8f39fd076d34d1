// Package audit lays out a finished run for reports: its faults rule by rule with
// all their evidence, and how the site is built. It leaves out whatever the pages
// read do not support.
package audit

import (
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Vertex is a URL in scope.
type Vertex = sitegraph.Vertex

// A Run gives the findings of a survey. The run's cache must stay open while it
// is used, and it is not safe for concurrent use.
type Run struct {
	Result *findings.Run
	Graph  *sitegraph.Graph
}

func (r *Run) urls(vs []Vertex) []string {
	urls := make([]string, len(vs))
	for i, v := range vs {
		urls[i] = r.Graph.URL(v)
	}
	return urls
}

// Err is the first failure to read a page for evidence. No finding stands after one.
func (r *Run) Err() error { return r.Result.Details.Err() }
