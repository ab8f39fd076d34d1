package feed_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// chain is a site whose start links to /1, and /1 from its footer to /2. Only the start is listed.
func chain() *sites.Site {
	page := func(path string, links ...crawl.Link) crawl.Page {
		return crawl.Page{URL: path, Outcome: crawl.HTML, Status: 200, Links: links}
	}
	return sites.FromPages("chain", "/", []string{"/"}, map[string]crawl.Page{
		"/": page("/", crawl.Link{URL: "/1"}), "/1": page("/1", crawl.Link{URL: "/2", Region: crawl.RegionFooter}),
		"/2": page("/2"), "/guess": page("/guess"), "/outside": page("/outside"),
	})
}

// taken runs a feed, and returns the paths that it took. One outside the graph is in brackets.
func taken(t *testing.T, view sitegraph.View, source feed.Source, asks ...func(*feed.Feed, *sitegraph.Graph) bool) string {
	t.Helper()
	g, paths := chain().Graph(view), []string{}
	visit := func(a feed.Arrival) {
		path := strings.TrimPrefix(a.Page.URL, sites.Origin)
		if a.Vertex == sitegraph.None {
			path = "(" + path + ")"
		}
		paths = append(paths, path)
	}
	f := feed.New(t.Context(), g, source)
	err := f.ReadHome(t.Context(), visit)
	for _, ask := range asks {
		if err == nil && ask(f, g) {
			var a feed.Arrival
			a, err = f.Next(t.Context())
			visit(a)
		}
	}
	if err := errors.Join(err, f.ReadStored(t.Context(), visit), f.Close()); err != nil {
		t.Fatal(err)
	}
	return strings.Join(paths, " ")
}

func linked(path string) func(*feed.Feed, *sitegraph.Graph) bool {
	return func(f *feed.Feed, g *sitegraph.Graph) bool { return f.Ask(g.Find(sites.Origin + path)) }
}

func TestAReplayTakesThePagesAsTheCrawlDid(t *testing.T) {
	source := chain().Source(10)
	// They were stored in another order than they will be taken.
	for _, path := range []string{"/2", "/outside", "/1"} {
		page, _ := source.Fetch(t.Context(), sites.Origin+path)
		if err := source.Store.Put(page); err != nil {
			t.Fatal(err)
		}
	}
	const want = "/ /guess /1 (/outside) /2"
	guess := func(f *feed.Feed, _ *sitegraph.Graph) bool { return f.AskGuessed(sites.Origin + "/guess") }
	outside := func(f *feed.Feed, _ *sitegraph.Graph) bool { return f.AskOutside(sites.Origin + "/outside") }
	if got := taken(t, sitegraph.All, source, guess, linked("/1"), outside, outside, linked("/2")); got != want {
		t.Fatalf("the crawl took %s", got)
	}
	source.Fetch = nil
	unrecorded, smaller := source, source
	unrecorded.Record, smaller.Budget = nil, 3
	for _, c := range []struct {
		name   string
		view   sitegraph.View
		source feed.Source
		want   string
	}{
		{"the same", sitegraph.All, source, want},
		{"a smaller budget", sitegraph.All, smaller, "/ /guess /1"},
		{"a narrower view", sitegraph.Content, source, "/ /guess /1 (/outside) (/2)"},
		{"no record", sitegraph.All, unrecorded, "/ /1 /2 (/outside) (/guess)"},
	} {
		if got := taken(t, c.view, c.source); got != c.want {
			t.Errorf("%s: took %s, want %s", c.name, got, c.want)
		}
	}
}
