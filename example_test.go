package linksonde_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/testers"
)

// exampleSite serves three pages on loopback: the start, a page that it links
// to, and an orphan. One link is broken. It also names a cache in a new folder.
func exampleSite() (url, cache string, stop func()) {
	pages := map[string]string{
		"/":       `<a href="/about">About</a> <a href="/gone">Old news</a>`,
		"/about":  `<a href="/">Home</a>`,
		"/orphan": `<a href="/">Home</a>`,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/sitemap.xml" {
			fmt.Fprintf(w, "http://%[1]s/\nhttp://%[1]s/about\nhttp://%[1]s/orphan\n", r.Host)
		} else if page, ok := pages[r.URL.Path]; ok {
			fmt.Fprint(w, "<!DOCTYPE html>", page)
		} else {
			http.NotFound(w, r)
		}
	}))
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	return server.URL, filepath.Join(dir, "example.linksonde"), func() {
		server.Close()
		os.RemoveAll(dir)
	}
}

func Example() {
	url, cache, stop := exampleSite()
	defer stop()

	ctx := context.Background()
	site, err := linksonde.Open(ctx, url, linksonde.Options{Budget: 2000, Cache: cache})
	if err != nil {
		panic(err)
	}
	defer site.Close()
	result, err := site.Survey(ctx)
	if err != nil {
		panic(err)
	}
	orphans := result.Measures["unreachable"]
	fmt.Println(orphans.Certain.Low, "of", result.Listed, strings.TrimPrefix(orphans.URLs[0], url))
	// Output: 1 of 3 /orphan
}

func ExampleReplay() {
	url, cache, stop := exampleSite()
	defer stop()
	ctx := context.Background()
	site, err := linksonde.Open(ctx, url, linksonde.Options{Cache: cache})
	if err == nil {
		_, err = site.Survey(ctx)
		err = errors.Join(err, site.Close())
	}
	if err != nil {
		panic(err)
	}

	// A new question, with no network.
	stored, err := linksonde.Replay(ctx, cache, linksonde.Options{
		FailOn: "unreachable>0,broken-links>0",
		Configure: func(s *configs.Settings) error {
			s.Allow = []string{"/orphan"}
			return nil
		},
	})
	if err != nil {
		panic(err)
	}
	defer stored.Close()
	result, err := stored.Survey(ctx)
	if err != nil {
		panic(err)
	}
	for _, gate := range result.Gates {
		fmt.Println(gate.Gate, gate.State)
	}
	// Output:
	// unreachable>0 pass
	// broken-links>0 fail
}

func ExampleSite_Graph() {
	url, cache, stop := exampleSite()
	defer stop()

	ctx := context.Background()
	site, err := linksonde.Open(ctx, url, linksonde.Options{Cache: cache})
	if err != nil {
		panic(err)
	}
	defer site.Close()
	tested, err := testers.StrongConnectivity(ctx, site.Graph(), testers.Params{})
	if err != nil {
		panic(err)
	}
	fmt.Println(tested.Verdict)
	// Output: reject
}
