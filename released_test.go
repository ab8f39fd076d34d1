package linksonde_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// The caches in cache/testdata/runs are partial runs of a shop, and a complete run of a small site
// with each kind of reference. Each was made by the release that brought in its format,
// and beside it is what that release's replay answered. Nothing listens on their port now.
const releasedShop = "http://127.0.0.1:19"

// forEachReleasedRun gives a test a copy of each cache, and the answer beside it.
func forEachReleasedRun(t *testing.T, test func(t *testing.T, cache string, released linksonde.Result)) {
	names, err := filepath.Glob(filepath.Join("cache", "testdata", "runs", "*.linksonde"))
	if must(t, err); len(names) < 7 {
		t.Fatalf("found only %q", names)
	}
	for _, name := range names {
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			var released linksonde.Result
			must(t, json.Unmarshal(readFile(t, strings.TrimSuffix(name, ".linksonde")+".json"), &released))
			cache := newCache(t)
			must(t, os.WriteFile(cache, readFile(t, name), 0o644))
			test(t, cache, released)
		})
	}
}

func readFile(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(name)
	must(t, err)
	return content
}

func storedURLs(t *testing.T, path string) []string {
	t.Helper()
	c, err := cache.OpenReadOnly(path)
	must(t, err)
	defer c.Close()
	run, err := c.Run(1)
	must(t, err)
	var urls []string
	for url, err := range run.URLs() {
		must(t, err)
		urls = append(urls, strings.Clone(url))
	}
	return urls
}

func isNoWider(t *testing.T, got *linksonde.Result, released linksonde.Result) {
	t.Helper()
	inside := func(a, b linksonde.Interval) bool {
		return b.Holds(a.Low) && (b.High == linksonde.Unbounded || a.High >= 0 && a.High <= b.High)
	}
	for name, was := range released.Measures {
		is, ok := got.Measures[name]
		if !ok || !inside(is.Certain, was.Certain) || !inside(is.Likely, was.Likely) {
			t.Errorf("%s is %+v, and was %+v", name, is.Bounds, was.Bounds)
		}
		if released.Complete && !slices.Equal(is.URLs, was.URLs) {
			t.Errorf("%s has %q, and had %q", name, is.URLs, was.URLs)
		}
	}
}

func TestAReleasedRunReplaysWhole(t *testing.T) {
	t.Parallel()
	forEachReleasedRun(t, func(t *testing.T, cache string, released linksonde.Result) {
		before := readFile(t, cache)
		site, err := linksonde.Replay(t.Context(), cache, linksonde.Options{})
		must(t, err)
		r, err := site.Survey(t.Context())
		must(t, errors.Join(err, site.Close()))
		if stored := len(storedURLs(t, cache)); r.Consulted != stored || r.Sampled < released.Sampled || !slices.Equal(r.Gates, released.Gates) {
			t.Errorf("read %d of %d pages, with a sample of %d and gates %v; released: %d and %v", r.Consulted, stored, r.Sampled, r.Gates, released.Sampled, released.Gates)
		}
		if isNoWider(t, r, released); !bytes.Equal(before, readFile(t, cache)) {
			t.Error("reading changed the cache")
		}
	})
}

// A shopInMemory answers for the shop of the released runs, and logs the URLs.
type shopInMemory struct {
	*sites.Site
	mu      sync.Mutex
	fetched []string
}

func (s *shopInMemory) Fetch(_ context.Context, r crawl.Request) (crawl.Response, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fetched = append(s.fetched, r.URL)
	answer := httptest.NewRecorder()
	s.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, r.URL, nil))
	if answer.Code != http.StatusOK {
		return crawl.Response{Page: crawl.Page{URL: r.URL, Outcome: crawl.Broken, Status: http.StatusNotFound}}, nil
	}
	page, err := crawl.ReadPage(r.URL, answer.Body.Bytes(), "")
	return crawl.Response{Page: page}, err
}

func TestContinuingAReleasedRunFetchesNoneOfItsPagesAgain(t *testing.T) {
	t.Parallel()
	forEachReleasedRun(t, func(t *testing.T, cache string, released linksonde.Result) {
		stored := storedURLs(t, cache)
		shop := &shopInMemory{Site: sites.Shop(sites.ShopPlan{Pages: 3000, Orphans: 0.05, DeadEnds: 0.01, Broken: 0.02, Redirected: 0.005, Related: 4, Seed: 1})}
		r, err := open(t, releasedShop, linksonde.Options{
			Cache: cache, Continue: true, Budget: len(stored) + 50,
			Configure: func(s *configs.Settings) error {
				s.FailOn, s.Rate, s.NATS = "", nil, "in memory"
				return nil
			},
			Via: func(context.Context, string, configs.Settings, crawl.Options) (crawl.Fetcher, error) {
				return shop, nil
			},
		}).Survey(t.Context())
		must(t, err)
		if again := slices.IndexFunc(shop.fetched, func(url string) bool { return slices.Contains(stored, url) }); again >= 0 {
			t.Errorf("%s was fetched again", shop.fetched[again])
		}
		more := 50
		if released.Complete {
			more = 0
		}
		if len(shop.fetched) != more || r.Consulted != len(stored)+more {
			t.Errorf("fetched %d and consulted %d, after %d", len(shop.fetched), r.Consulted, len(stored))
		}
		isNoWider(t, r, released)
		// Pages of format 1 have no references, and new pages beside them must not hide that.
		for _, name := range []string{"broken-assets", "broken-fragments"} {
			_, was := released.Measures[name]
			if _, is := r.Measures[name]; is != was {
				t.Errorf("%s is answered: %v, and was: %v", name, is, was)
			}
		}
	})
}

func TestAReleasedRunKeepsThePlacesOfItsFaults(t *testing.T) {
	t.Parallel()
	cache, baseline := newCache(t), filepath.Join(t.TempDir(), "empty")
	must(t, os.WriteFile(cache, readFile(t, filepath.Join("cache", "testdata", "runs", "format2-complete.linksonde")), 0o644))
	const facts = "#: format 1\n#: links all\n#: list yes\n#: pages all\n#: rules broken-links broken-assets broken-fragments broken-external\n#: end\n"
	must(t, os.WriteFile(baseline, []byte(facts), 0o644))
	site, err := linksonde.Replay(t.Context(), cache, linksonde.Options{Configure: func(s *configs.Settings) error {
		s.Baseline = baseline
		return nil
	}})
	must(t, err)
	r, err := site.Survey(t.Context())
	must(t, errors.Join(err, site.Close()))
	var got []string
	for _, f := range r.Baseline.New {
		for _, at := range f.Places {
			got = append(got, strings.ReplaceAll(fmt.Sprintf("%s %s:%d:%d", f.URL, at.Page, at.Line, at.Column), releasedShop, ""))
		}
	}
	want := []string{"/typo /a:2:28", "/lost.png /:3:48", "/paper.png /a.css:2:21", "/a#Usage /:2:49", "http://127.0.0.1:17/gone /:4:51"}
	if !slices.Equal(got, want) {
		t.Errorf("the faults are at %q, want %q", got, want)
	}
}
