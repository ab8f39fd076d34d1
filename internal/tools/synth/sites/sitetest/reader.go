// Package sitetest lets a test choose which pages of a generated site are read.
package sitetest

import (
	"testing"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// A Reader adds pages to a graph one at a time.
type Reader struct {
	t     testing.TB
	graph *sitegraph.Graph
	feed  *feed.Feed
	visit func(feed.Arrival)
}

// Start reads the home page into a new graph of the site. Each page is shown to visit.
func Start(t testing.TB, site *sites.Site, g *sitegraph.Graph, visit func(feed.Arrival)) *Reader {
	r := &Reader{t: t, graph: g, feed: feed.New(t.Context(), g, site.Source(feed.NoBudget)), visit: visit}
	t.Cleanup(func() { _ = r.feed.Close() }) // its store is in memory
	if err := r.feed.ReadHome(t.Context(), visit); err != nil {
		t.Fatal(err)
	}
	return r
}

// Vertex is that of a path, or None.
func (r *Reader) Vertex(path string) sitegraph.Vertex { return r.graph.Find(sites.Origin + path) }

// Asked reports whether v has been read.
func (r *Reader) Asked(v sitegraph.Vertex) bool { return r.feed.Asked(v) }

// Read reads paths that have not been read, whether or not any link names them.
func (r *Reader) Read(paths ...string) {
	r.t.Helper()
	for _, path := range paths {
		if v := r.Vertex(path); v == sitegraph.None && !r.feed.AskGuessed(sites.Origin+path) || v != sitegraph.None && !r.feed.Ask(v) {
			r.t.Fatalf("%s cannot be asked for", path)
		}
		arrival, err := r.feed.Next(r.t.Context())
		if err != nil {
			r.t.Fatal(err)
		}
		r.visit(arrival)
	}
}
