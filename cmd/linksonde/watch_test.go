package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/findings"
)

// failing answers 404 for the paths that start with a prefix.
func failing(prefix string, rest http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, prefix) {
			http.NotFound(w, r)
		} else {
			rest.ServeHTTP(w, r)
		}
	})
}

// watcher returns what crawls a site for one more night.
func watcher(t *testing.T, url, cache string, flags ...string) func() outcome {
	seed := 0
	return func() outcome {
		seed++
		return crawlJSON(t, url, cache, append([]string{"--fail-on", "regression", "--budget", "200", "--seed", fmt.Sprint(seed)}, flags...)...)
	}
}

func historyOf(t *testing.T, cache string) history.History {
	t.Helper()
	printed := invoke(t, "history", cache, "--format", "json").exits(0)
	conforms(t, "history", printed)
	return decode[history.History](printed)
}

func TestARegressionIsRaisedOnceAndOutlivesTheRunBeforeIt(t *testing.T) {
	t.Parallel()
	generated, cache := shop(3000), newCache(t)
	s := serveHandler(t, generated)
	night := watcher(t, s.URL, cache, "--keep", "1")
	if r := night().exits(0).result(); r.Regressions == nil || r.Earlier != nil || r.Consulted != 200 {
		t.Errorf("the first night: %v, %v, %d consulted", r.Regressions, r.Earlier, r.Consulted)
	}
	holdsAll(t, invoke(t, "diff", cache, "--fail-on", "regression").exits(0).stdout, "no earlier run")
	night().exits(0)

	s.set("*", failing("/p/", generated))
	s.takePages()
	alarm := night().exits(exitFailed)
	conforms(t, "result", alarm)
	if r, asked := alarm.result(), len(slices.Compact(slices.Sorted(slices.Values(s.takePages())))); len(r.Regressions) != 1 || r.Regressions[0].Kind != "section" || asked > 200 {
		t.Errorf("after %d URLs: %v", asked, r.Regressions)
	}
	replayJSON(t, cache).exits(exitFailed).sameAs(alarm)
	holdsAll(t, invoke(t, "replay", cache).exits(exitFailed).stdout, "1 regression since run 2", "/p/* now answer with the error 404")
	invoke(t, "replay", cache, "--run", "2").refuses("--keep", "run 2")
	invoke(t, "diff", cache, "--fail-on", "regression").refuses("--keep", "run 2")

	if r := night().exits(0).result(); r.Run.Number != 4 {
		t.Errorf("the fourth run has the number %d", r.Run.Number)
	}
	h := historyOf(t, cache)
	if len(h.Runs) != 4 || !h.Runs[2].Dropped || h.Runs[3].Dropped || len(h.Runs[2].Regressions) != 1 || h.Runs[0].Listed != 3000 {
		t.Errorf("the runs are %+v", h.Runs)
	}
	if !slices.ContainsFunc(h.Open, func(f history.Dated) bool { return f.Rule == "broken" && f.FirstRun == 3 && f.LastRun == 4 }) {
		t.Error("no page that broke in run 3 was confirmed in run 4")
	}
	holdsAll(t, invoke(t, "history", cache, "--format", "prometheus").exits(0).stdout, "# TYPE linksonde_faults gauge", `rule="broken-links",interval="certain",end="high"} +Inf`)
	holdsAll(t, invoke(t, "history", cache, "--format", "markdown").exits(0).stdout, "## Regressions", "first seen")
}

func TestKnownFaultsAreCheckedAgainUntilTheyAreFixed(t *testing.T) {
	t.Parallel()
	generated, cache := shop(3000), newCache(t)
	s := serveHandler(t, generated)
	night := watcher(t, s.URL, cache)
	first := night().exits(0).result().Measures["broken"].URLs
	if len(first) < 2 {
		t.Fatalf("the first night found only %q", first)
	}
	s.set(strings.TrimPrefix(first[0], s.URL), linksTo("/"))
	second := night().exits(0).result().Measures["broken"].URLs
	if slices.Contains(second, first[0]) || !slices.Contains(second, first[1]) {
		t.Errorf("the first night found %q, and the second %q", first, second)
	}
	if slices.ContainsFunc(historyOf(t, cache).Open, func(f history.Dated) bool { return f.Rule == "broken" && f.URL == first[0] }) {
		t.Errorf("%s was fixed, and is still open", first[0])
	}
}

func TestAnOutageIsNoRegressionAndIsNotComparedWith(t *testing.T) {
	t.Parallel()
	generated := shop(3000)
	notice := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<!doctype html><title>Back soon</title><h1>Back soon</h1>")
	})
	for name, outage := range map[string]func() http.Handler{
		"a notice for every URL": func() http.Handler { return notice },
		"server errors behind a cached home page": func() http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if strings.Count(r.URL.Path, "/") > 1 {
					w.WriteHeader(http.StatusInternalServerError)
				} else {
					generated.ServeHTTP(w, r)
				}
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, cache := serveHandler(t, generated), newCache(t)
			night := watcher(t, s.URL, cache, "--keep", "1")
			night().exits(0)
			s.set("*", outage())
			holdsAll(t, night().exits(exitCannotRun).stderr, "the site was down")
			if h := historyOf(t, cache); h.Runs[1].State != findings.Down || slices.ContainsFunc(h.Open, func(f history.Dated) bool { return f.LastRun == 2 }) {
				t.Errorf("after the outage: %+v", h)
			}
			s.set("*", failing("/p/", generated))
			if r := night().exits(exitFailed).result(); r.Earlier.Number != 1 || r.Run.Number != 3 {
				t.Errorf("run %d was compared with run %d", r.Run.Number, r.Earlier.Number)
			}
		})
	}
}

func TestASiteThatDoesNotAnswerIsSaidToBeDown(t *testing.T) {
	t.Parallel()
	s := serveHandler(t, shop(300))
	night := watcher(t, s.URL, newCache(t))
	night().exits(0)
	s.Close()
	night().refuses("the site was down")
}

func TestDiffTakesAnyTwoRunsAndSaysLittleOfAQuietNight(t *testing.T) {
	t.Parallel()
	generated, cache := shop(3000), newCache(t)
	s := serveHandler(t, generated)
	night := watcher(t, s.URL, cache)
	night().exits(0)
	night().exits(0)
	s.set("/robots.txt", plainText("User-agent: Googlebot\nDisallow: /p/\nSitemap: "+s.URL+"/sitemap.xml"))
	night().exits(exitFailed)
	holdsAll(t, invoke(t, "diff", cache, "--fail-on", "regression").exits(exitFailed).stdout, "robots.txt now shuts Googlebot")
	if quiet := invoke(t, "diff", cache, "--from", "1", "--to", "2", "--fail-on", "regression").exits(0).stdout; strings.Count(quiet, "\n") != 1 {
		t.Errorf("a quiet night is not one line:\n%s", quiet)
	}

	s.set("/robots.txt", plainText("User-agent: *\nDisallow: /"))
	holdsAll(t, night().exits(exitCannotRun).stderr, "robots.txt forbids the start page")
}

func TestTheRunsOfOlderReleasesHaveAHistory(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"format1-budget", "format2-budget", "format2-complete"} {
		cache, stored := newCache(t), readFile(t, "../../cache/testdata/runs/"+name+".linksonde")
		must(t, os.WriteFile(cache, []byte(stored), 0o600))
		h, r := historyOf(t, cache), replayJSON(t, cache).result()
		if last := h.Latest(); last.Listed != r.Listed || last.Bounds["broken"] != r.Measures["broken"].Bounds || len(h.Open) < r.Measures["broken"].Certain.Low {
			t.Errorf("%s: %+v", name, h)
		}
		if readFile(t, cache) != stored {
			t.Errorf("%s: history has changed the file", name)
		}
	}
}
