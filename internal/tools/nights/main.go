// Command nights watches generated sites night after night, with linksonde's own
// code, and prints the figures of docs/watch.md. The sites are served on loopback.
//
//	go run ./internal/tools/nights -study alarms
//	go run ./internal/tools/nights -study paths
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
)

// A size says how much of a study to run.
type size struct{ pages, nights, seeds int }

func main() {
	study := flag.String("study", "alarms", "alarms, or paths")
	var given size
	flag.IntVar(&given.pages, "pages", 0, "the site's pages (default 100000 for alarms, 50000 for paths)")
	flag.IntVar(&given.nights, "nights", 0, "nights for each seed (default 30 for alarms, 7 for paths)")
	flag.IntVar(&given.seeds, "seeds", 20, "how many times each site is watched")
	flag.Parse()
	var err error
	switch ctx := context.Background(); *study {
	case "alarms":
		var a *alarms
		if a, err = studyAlarms(ctx, size{cmp.Or(given.pages, 100_000), cmp.Or(given.nights, 30), given.seeds}); err == nil {
			_, err = io.WriteString(os.Stdout, a.table())
		}
	case "paths":
		err = studyPaths(ctx, size{cmp.Or(given.pages, 50_000), cmp.Or(given.nights, 7), given.seeds}, os.Stdout)
	default:
		err = errors.New("-study must be alarms or paths")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "nights:", err)
		os.Exit(1)
	}
}

// A watcher crawls one site into one cache.
type watcher struct {
	*site
	server *httptest.Server
	dir    string
	seed   uint64
	night  int
	gate   string
}

func newWatcher(d design, seed uint64, gate string) (*watcher, error) {
	dir, err := os.MkdirTemp("", "nights")
	if err != nil {
		return nil, err
	}
	s := newSite(d, seed)
	return &watcher{site: s, server: httptest.NewServer(s), dir: dir, seed: seed, gate: gate}, nil
}

func (w *watcher) close() {
	w.server.Close()
	_ = os.RemoveAll(w.dir) // it is a temporary directory
}

func (w *watcher) nextNight() {
	w.night++
	w.nextDay()
}

func (w *watcher) crawl(ctx context.Context, cache string) (_ *linksonde.Result, err error) {
	site, err := linksonde.Open(ctx, w.server.URL, linksonde.Options{
		Cache: filepath.Join(w.dir, cache), Seed: 1000*w.seed + uint64(w.night), FailOn: w.gate,
		Configure: func(s *configs.Settings) error {
			s.Keep = 7
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, site.Close()) }()
	return site.Survey(ctx)
}

// watch makes the night's own crawl.
func (w *watcher) watch(ctx context.Context) (*linksonde.Result, error) { return w.crawl(ctx, "site") }

// try crawls into a copy of the cache, so that later nights know nothing of it.
func (w *watcher) try(ctx context.Context) (*linksonde.Result, error) {
	cache, err := os.ReadFile(filepath.Join(w.dir, "site"))
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(w.dir, "copy"), cache, 0o600); err != nil {
		return nil, err
	}
	return w.crawl(ctx, "copy")
}
