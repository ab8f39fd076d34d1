package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/diff"
)

var failureSeeds = flag.Int("failure-seeds", 1, "how many sites have each of their reads fail in turn")

// seededSite has faults of each kind, and a list in two files that only robots.txt names.
func seededSite(seed uint64) routes {
	const pages = 7
	random := rand.New(rand.NewPCG(seed, 15))
	page := func(i int) string { return "/" + strings.TrimPrefix(strconv.Itoa(i), "0") }
	site := routes{
		"/robots.txt":  plainText("User-agent: *\nDisallow: /private\nSitemap: {origin}/maps.xml"),
		"/maps.xml":    sitemapIndex("/sitemap.xml", "/more.xml"),
		"/old":         redirectTo(page(1 + random.IntN(pages-3))),
		"/style.css":   respond(http.StatusOK, "p { background: url(gone.png) }", "Content-Type", "text/css"),
		"/gone":        http.NotFoundHandler(),
		"/gone.png":    http.NotFoundHandler(),
		"/sitemap.xml": sitemapOf("/", "/1", "/2", "/3", "/old"),
		"/more.xml":    sitemapOf("/4", "/5", "/6", "/gone"), // the last two pages are orphans
	}
	for i := range pages {
		links := []string{page(random.IntN(pages - 2)), page(random.IntN(pages - 2))}
		body := []string{`<link rel=stylesheet href=/style.css>`, anchors("/gone"), anchors(fmt.Sprint("/gone", i)), anchors("/#nowhere"), "<img src=/no.png>"}[random.IntN(5)]
		switch i {
		case 0:
			links = append(links, "/1", "/old")
		case pages - 1:
			links = append(links, "/lost") // which no other page shows to be broken
		}
		site[page(i)] = htmlPage(fmt.Sprintf("<html><title>Page %d</title>%s%s</html>", i/2, body, anchors(links...)))
	}
	return site
}

// cutShort promises the whole answer of a handler, and sends half of its body.
func cutShort(whole http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		whole.ServeHTTP(answer, r)
		maps.Copy(w.Header(), answer.Header())
		w.Header().Set("Content-Length", strconv.Itoa(answer.Body.Len()+1))
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes()[:answer.Body.Len()/2])
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	})
}

// crawlWhole serves a site, over HTTP/2 and TLS for an odd seed, and crawls all of it.
func crawlWhole(t *testing.T, r routes, seed uint64, timeout string, flags ...string) (o outcome, cache string) {
	s := newSite(t, r)
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	if s.EnableHTTP2 = seed%2 == 1; s.EnableHTTP2 {
		s.StartTLS()
	} else {
		s.Start()
	}
	cache = newCache(t)
	return crawlJSON(t, s.URL, cache, append(flags, "--budget", "all", "--seed", fmt.Sprint(seed), "--insecure", "--timeout", timeout)...), cache
}

func TestAFailedReadNeverLooksLikeGoodNews(t *testing.T) {
	t.Parallel()
	for seed := uint64(1); seed <= uint64(*failureSeeds); seed++ {
		site := seededSite(seed)
		o, whole := crawlWhole(t, site, seed, "1m")
		truth := o.exits(0).result()
		// Each of these only just fails on the whole site.
		var gates []string
		for _, answers := range []map[string]result.Measure{truth.Measures, truth.Rules} {
			for _, name := range slices.Sorted(maps.Keys(answers)) {
				if count := answers[name].Certain.Low; count > 0 {
					gates = append(gates, fmt.Sprintf("%s>%d", name, count-1))
				}
			}
		}
		if gates = append(gates, "strong-connectivity"); len(gates) < 5 || !truth.Complete {
			t.Fatalf("seed %d: the site has too few faults: %v", seed, gates)
		}
		for i, path := range slices.Sorted(maps.Keys(site)) {
			failures := map[string]http.Handler{
				"dropped": resets, "429": respond(http.StatusTooManyRequests, ""), "cut short": cutShort(site[path]), "timed out": stalls,
				"challenged": respond(http.StatusForbidden, "", "Cf-Mitigated", "challenge"),
			}
			if strings.HasSuffix(path, ".xml") || path == "/robots.txt" { // a page that answers so is broken
				failures["403"], failures["500"] = respond(http.StatusForbidden, ""), respond(http.StatusInternalServerError, "")
			}
			for how, failure := range failures {
				t.Run(fmt.Sprint(seed, " ", path, " ", how), func(t *testing.T) {
					t.Parallel()
					failing, timeout := maps.Clone(site), "1m"
					if failing[path] = failure; how == "timed out" {
						timeout = "150ms"
					}
					if gate := gates[(i+len(how))%len(gates)]; timeout == "1m" {
						if o, _ := crawlWhole(t, failing, seed, timeout, "--fail-on", gate); o.code == 0 {
							t.Errorf("a crawl passes %s", gate)
						}
					}
					var flags []string
					if path == "/robots.txt" && how != "403" { // or there is no crawl
						flags = []string{"--ignore-robots"}
					}
					if o, cache := crawlWhole(t, failing, seed, timeout, flags...); o.code != int(exitCannotRun) {
						checkNoGoodNews(t, whole, cache, gates)
					}
				})
			}
		}
	}
}

// checkNoGoodNews sets a run in which a read failed against one of the whole site.
func checkNoGoodNews(t *testing.T, whole, cache string, gates []string) {
	if o := replayJSON(t, cache, "--fail-on", strings.Join(gates, ",")); o.code != int(exitCannotRun) {
		for _, gate := range o.result().Gates {
			if gate.State == result.Passed {
				t.Errorf("a replay passes %s", gate.Gate)
			}
		}
	}
	if o := invoke(t, "test", "strong-connectivity", cache); o.code == 0 {
		t.Errorf("the test accepts: %s", o.stdout)
	}
	d := decode[diff.Diff](invoke(t, "diff", whole, cache, "--format", "json"))
	for _, answers := range []map[string]diff.Measure{d.Measures, d.Rules} {
		for name, m := range answers {
			if m.Change == diff.Down || len(m.Fixed)+len(m.Delisted) > 0 {
				t.Errorf("diff says of %s: %s, fixed %q, delisted %q", name, m.Change, m.Fixed, m.Delisted)
			}
		}
	}
}

func TestATestDoesNotAcceptAPartOfTheList(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo("/a"), "/a": linksTo("/"), "/sitemap.xml": sitemapIndex("/1.xml", "/2.xml"), "/1.xml": sitemapOf("/", "/a")})
	invoke(t, "test", "strong-connectivity", s.URL, "--cache", newCache(t)).exits(exitUndecided)
	if o := invoke(t, "estimate", "edges", s.URL, "--cache", newCache(t)); strings.Contains(o.stdout, "exact") {
		t.Error(o.stdout)
	}
}
