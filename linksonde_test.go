package linksonde_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newCache(t *testing.T) string { return filepath.Join(t.TempDir(), "site.linksonde") }

// serveShop serves a generated shop, and counts the requests for its pages.
func serveShop(t *testing.T, pages int) (url string, fetched *atomic.Int64) {
	shop, fetched := sites.Shop(sites.ShopPlan{Pages: pages, Orphans: 0.05, Broken: 0.02, Related: 2, Seed: 1}), new(atomic.Int64)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/robots.txt" && !strings.HasPrefix(r.URL.Path, "/sitemap") {
			fetched.Add(1)
		}
		shop.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, fetched
}

func open(t *testing.T, target string, o linksonde.Options) *linksonde.Site {
	t.Helper()
	site, err := linksonde.Open(t.Context(), target, o)
	must(t, err)
	t.Cleanup(func() { must(t, site.Close()) })
	return site
}

// answers is a result as JSON, less what may differ between a crawl and its replay.
func answers(t *testing.T, r *linksonde.Result) string {
	t.Helper()
	kept := *r
	kept.Run = linksonde.RunFacts{}
	text, err := json.Marshal(kept)
	must(t, err)
	return string(text)
}

func TestATesterAndASurveyShareOneBudget(t *testing.T) {
	t.Parallel()
	url, fetched := serveShop(t, 2000)
	site := open(t, url, linksonde.Options{Budget: 150, Cache: newCache(t)})
	first, err := site.Graph().Out(t.Context(), []oracle.Vertex{500, 501, 502})
	must(t, err)
	r, err := site.Survey(t.Context())
	must(t, err)
	_, err = testers.StrongConnectivity(t.Context(), site.Graph(), testers.Params{Seed: 9})
	must(t, err)
	again, err := site.Graph().Out(t.Context(), []oracle.Vertex{500, 501, 502})
	must(t, err)
	if r.Consulted != 150 || fetched.Load() != 150 || !reflect.DeepEqual(first, again) {
		t.Errorf("consulted %d and fetched %d on a budget of 150; the answers were %v, then %v", r.Consulted, fetched.Load(), first, again)
	}
}

func TestTheSpellingsOfHomeAreOneVertex(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/sitemap.xml":
			fmt.Fprintf(w, "http://%[1]s/\nhttp://%[1]s/index.html\nhttp://%[1]s/a\n", r.Host)
		case "/", "/index.html", "/a":
			fmt.Fprint(w, `<!DOCTYPE html><a href="/a">a</a><a href="/index.html">home</a>`)
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()
	g := open(t, server.URL, linksonde.Options{Cache: newCache(t)}).Graph()
	tested, err := testers.StrongConnectivity(t.Context(), g, testers.Params{})
	if must(t, err); tested.Verdict != testers.Accept || g.URL(2) != server.URL+"/a" || g.URL(3) != "" {
		t.Errorf("%+v; the last vertex is %q, and the next %q", tested, g.URL(2), g.URL(3))
	}
}

// One dead end in 1,200 pages is not far from strongly connected, so a sample alone may accept.
func TestAfterACompleteSurveyATesterGivesItsVerdict(t *testing.T) {
	t.Parallel()
	const pages = 1200
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var page int
		if r.URL.Path == "/sitemap.xml" {
			for i := range pages {
				fmt.Fprintf(w, "http://%s/%d\n", r.Host, i)
			}
		} else if _, err := fmt.Sscanf(r.URL.Path, "/%d", &page); err != nil {
			http.NotFound(w, r)
		} else if fmt.Fprint(w, "<!DOCTYPE html>"); page != 700 {
			fmt.Fprint(w, `<a href="/0">home</a>`)
			for i := 0; page == 0 && i < pages; i++ {
				fmt.Fprintf(w, `<a href="/%d">page</a>`, i)
			}
			for step := range 10 {
				fmt.Fprintf(w, `<a href="/%d">near</a>`, (page+step)%pages)
			}
		}
	}))
	defer server.Close()
	site := open(t, server.URL+"/0", linksonde.Options{Budget: 2000, Seed: 7, Cache: newCache(t)})
	r, err := site.Survey(t.Context())
	must(t, err)
	for seed := range uint64(10) {
		tested, err := testers.StrongConnectivity(t.Context(), site.Graph(), testers.Params{Seed: seed})
		if must(t, err); tested.Verdict != testers.Reject || r.Tests["strong-connectivity"].Verdict != testers.Reject {
			t.Errorf("seed %d: %+v, and the survey has %+v", seed, tested, r.Tests)
		}
	}
}

func TestATesterIsRefusedWithoutAList(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<!DOCTYPE html><p>Hello") }))
	defer server.Close()
	tested, err := testers.StrongConnectivity(t.Context(), open(t, server.URL, linksonde.Options{Cache: newCache(t)}).Graph(), testers.Params{})
	if err == nil || !strings.Contains(err.Error(), "list") {
		t.Errorf("%+v, with error %v", tested, err)
	}
}

func TestACancelledCallLeavesTheSiteUsable(t *testing.T) {
	t.Parallel()
	url, _ := serveShop(t, 2000)
	want, err := open(t, url, linksonde.Options{Budget: 300, Seed: 4, Cache: newCache(t)}).Survey(t.Context())
	must(t, err)

	ctx, cancel := context.WithCancel(t.Context())
	site := open(t, url, linksonde.Options{Budget: 300, Seed: 4, Cache: newCache(t), Progress: func(p linksonde.Progress) {
		if p.Consulted == 100 {
			cancel()
		}
	}})
	partial, err := site.Survey(ctx)
	if !errors.Is(err, context.Canceled) || !partial.Run.Interrupted || partial.Consulted < 100 || partial.Consulted >= 300 {
		t.Fatalf("error %v, with %+v", err, partial)
	}
	if _, err := site.Graph().Out(ctx, []oracle.Vertex{7}); !errors.Is(err, context.Canceled) {
		t.Errorf("a query after the end of its context gave %v", err)
	}
	resumed, err := site.Survey(t.Context())
	if must(t, err); answers(t, resumed) != answers(t, want) {
		t.Errorf("resumed:\n%s\nunbroken:\n%s", answers(t, resumed), answers(t, want))
	}
}

func TestBadOptionsAreNamed(t *testing.T) {
	t.Parallel()
	url, _ := serveShop(t, 100)
	for word, o := range map[string]linksonde.Options{
		"budget":  {Budget: -1},
		"fail-on": {FailOn: "broken"},
		"Fetcher": {Configure: func(s *configs.Settings) error { s.Render = true; return nil }},
	} {
		o.Cache = newCache(t)
		if site, err := linksonde.Open(t.Context(), url, o); site != nil || err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("%s: error %v", word, err)
		}
	}
}

func TestTheLibraryLinksNeitherABrowserNorAQueue(t *testing.T) {
	t.Parallel()
	packages, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	must(t, err)
	if found := regexp.MustCompile(`.*(chromedp|nats-io).*`).Find(packages); found != nil || !bytes.Contains(packages, []byte("bbolt")) {
		t.Errorf("it imports %q", found)
	}
}

type countingFetcher struct {
	crawl.Fetcher
	fetched atomic.Int64
}

func (f *countingFetcher) Fetch(ctx context.Context, r crawl.Request) (crawl.Response, error) {
	f.fetched.Add(1)
	return f.Fetcher.Fetch(ctx, r)
}

func TestAProgramsOwnFetcherReadsEveryPage(t *testing.T) {
	url, served := serveShop(t, 200)
	plain, err := crawl.NewFetcher(crawl.Options{})
	must(t, err)
	own := &countingFetcher{Fetcher: plain}
	site, err := linksonde.Open(t.Context(), url, linksonde.Options{Cache: newCache(t), Budget: 50, Fetcher: own})
	must(t, err)
	r, err := site.Survey(t.Context())
	must(t, errors.Join(err, site.Close()))
	if r.Consulted != 50 || own.fetched.Load() != served.Load() {
		t.Errorf("%d URLs consulted; the fetcher made %d of the %d requests for pages", r.Consulted, own.fetched.Load(), served.Load())
	}
}
