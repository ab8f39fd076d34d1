package main

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func TestResultDependsOnlyOnSettingsAndSeed(t *testing.T) {
	t.Parallel()
	for _, generated := range []*sites.Site{shop(1000), sites.Blog(1000, 1), sites.Wiki(1000, 1), sites.Islands(1000, 1)} {
		t.Run(generated.Name, func(t *testing.T) {
			t.Parallel()
			s, cache := serveHandler(t, generated), newCache(t)
			crawl := func(flags ...string) outcome {
				return crawlJSON(t, s.URL+generated.Start, cache, append(flags, "--budget", "150")...).exits(0)
			}
			alone := crawl("--seed", "1", "--concurrency", "1")
			holdsTruth(t, alone.result(), truthOf(generated))
			if asked := len(s.takePages()); asked != 150 || alone.result().Consulted != 150 {
				t.Errorf("a budget of 150 made %d requests, and consulted %d", asked, alone.result().Consulted)
			}
			crawl("--seed", "2") // what else is in the cache must not matter
			crawl("--seed", "1", "--concurrency", "32").sameAs(alone)
			s.Close()
			replayJSON(t, cache).exits(0).sameAs(alone)
			replayJSON(t, cache, "--run", "1").exits(0).sameAs(alone)
		})
	}
}

func TestSmallBudgetsAreNeverExceeded(t *testing.T) {
	t.Parallel()
	generated := shop(100)
	s := serveHandler(t, generated)
	for _, budget := range []int{1, 2, 3, 5, 40, 41, 42, 99} {
		r := crawlJSON(t, s.URL, newCache(t), "--budget", fmt.Sprint(budget), "--seed", "1").exits(0).result()
		holdsTruth(t, r, truthOf(generated))
		if asked := len(s.takePages()); asked != budget || r.Consulted != budget {
			t.Errorf("a budget of %d made %d requests, and consulted %d", budget, asked, r.Consulted)
		}
	}
}

func TestContinueEqualsAnUnbrokenRun(t *testing.T) {
	t.Parallel()
	generated := shop(400)
	s, cache := serveHandler(t, generated), newCache(t)
	crawlJSON(t, s.URL, cache, "--budget", "30", "--seed", "5", "--confidence", "0.9").exits(0)
	asked := s.takePages()
	for _, budget := range []string{"30", "31", "200", "all"} {
		continued := crawlJSON(t, s.URL, cache, "--continue", "--budget", budget).exits(0)
		if run := continued.result().Run; run.Reused != len(asked) || run.Number != 1 {
			t.Errorf("budget %s: run %d reused %d pages of %d", budget, run.Number, run.Reused, len(asked))
		}
		asked = pagesAmong(append(asked, s.takePages()...))
		continued.sameAs(crawlJSON(t, s.URL, newCache(t), "--budget", budget, "--seed", "5", "--confidence", "0.9").exits(0))
		if unbroken := s.takePages(); !slices.Equal(asked, unbroken) {
			t.Errorf("budget %s: %d requests in all, and %d in an unbroken run", budget, len(asked), len(unbroken))
		}
		replayJSON(t, cache).exits(0).sameAs(continued)
	}
	isExact(t, replayJSON(t, cache).result(), truthOf(generated))
}

// after calls act once, when the request of that number arrives, and then leaves it unanswered.
func after(requests int64, act func(), next http.Handler) http.Handler {
	var count atomic.Int64
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if count.Add(1) != requests {
			next.ServeHTTP(w, r)
			return
		}
		act()
		stalls(w, r)
	})
}

// interrupt runs a command on a site, and ends its context at the request of that number.
func interrupt(t *testing.T, s *site, content http.Handler, requests int64, args ...string) outcome {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.set("*", after(requests, cancel, content))
	defer s.set("*", content)
	return invokeWith(ctx, t, "", args...).exits(exitInterrupted)
}

func TestCtrlCSavesPrintsAndResumes(t *testing.T) {
	t.Parallel()
	generated, cache := shop(1000), newCache(t)
	s, halfway := serveHandler(t, generated), make(chan struct{})
	s.set("*", after(100, func() { close(halfway) }, generated))
	p := newProcess(t, "crawl", s.URL, "--cache", cache, "--budget", "200", "--seed", "7", "--format", "json").start()
	<-halfway
	must(t, p.Process.Signal(os.Interrupt))
	interrupted := p.wait().exits(exitInterrupted)
	known := interrupted.result()
	holdsTruth(t, known, truthOf(generated))
	if !known.Run.Interrupted || known.Consulted < 50 || known.Consulted >= 200 {
		t.Errorf("interrupted %v, having consulted %d", known.Run.Interrupted, known.Consulted)
	}
	replayJSON(t, cache).exits(0).sameAs(interrupted)

	s.takePages()
	resumed := crawlJSON(t, s.URL, cache).exits(0)
	if run, asked := resumed.result().Run, len(s.takePages()); run.Number != 1 || run.Reused < known.Consulted || run.Reused+asked != 200 || resumed.stderr == "" {
		t.Errorf("run %d reused %d pages, asked for %d, and said %q", run.Number, run.Reused, asked, resumed.stderr)
	}
	resumed.sameAs(crawlJSON(t, s.URL, newCache(t), "--budget", "200", "--seed", "7").exits(0))
}

func TestCtrlCBeforeTheRunBeginsLeavesNoCache(t *testing.T) {
	t.Parallel()
	for request := range int64(4) { // robots.txt, the start, the index and the sitemap
		s, cache := serve(t, routes{}), newCache(t)
		interrupt(t, s, shop(100), request+1, "crawl", s.URL, "--cache", cache)
		if _, err := os.Stat(cache); err == nil {
			t.Errorf("Ctrl-C at request %d left a cache", request+1)
		}
	}
}

func TestWhatResumesAnUnfinishedRun(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		flags          string
		run, consulted int
	}{
		{"", 1, 80},
		{"--budget 90 --confidence 0.9 --concurrency 2", 1, 90},
		{"--continue", 1, 80},
		{"--budget 80 --fresh", 2, 80},
		{"--budget 80 --exclude /x", 2, 80},
		{"--budget 80 --seed 2", 2, 80},
		{"--budget 10", 2, 10},
	} {
		generated, s, cache := shop(300), serve(t, routes{}), newCache(t)
		interrupt(t, s, generated, 50, "crawl", s.URL, "--cache", cache, "--budget", "80", "--seed", "1")
		r := crawlJSON(t, s.URL, cache, strings.Fields(c.flags)...).exits(0).result()
		if r.Run.Number != c.run || r.Consulted != c.consulted || (r.Run.Reused > 0) != (c.run == 1) {
			t.Errorf("%q: run %d consulted %d and reused %d; want run %d to consult %d", c.flags, r.Run.Number, r.Consulted, r.Run.Reused, c.run, c.consulted)
		}
	}
}

func TestATestLeavesAnUnfinishedCrawlToResume(t *testing.T) {
	t.Parallel()
	s, cache := serve(t, routes{}), newCache(t)
	interrupt(t, s, shop(300), 50, "crawl", s.URL, "--cache", cache, "--budget", "200")
	invoke(t, "estimate", "components", s.URL, "--cache", cache, "--budget", "60").exits(0)
	resumed := crawlJSON(t, s.URL, cache).exits(0)
	if r := resumed.result(); r.Run.Number != 1 || r.Consulted != 200 {
		t.Errorf("run %d consulted %d, where run 1 had a budget of 200", r.Run.Number, r.Consulted)
	}
	replayJSON(t, cache).exits(0).sameAs(resumed)
}

// validated serves a page with an ETag or a date, and counts its full answers.
func validated(body, etag string, modified time.Time, full *atomic.Int64) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if etag != "" {
			w.Header().Set("ETag", etag)
		}
		if r.Header.Get("If-None-Match")+r.Header.Get("If-Modified-Since") == "" {
			full.Add(1)
		}
		http.ServeContent(w, r, "page.html", modified, strings.NewReader(body))
	})
}

func TestNewRunRevalidatesAndSeesAnEdit(t *testing.T) {
	t.Parallel()
	var unconditional atomic.Int64
	day := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	s := siteCase{plain: "/a /b /orphan", list: "/ /a /b /orphan", routes: routes{
		"/":       linksTo("/tagged", "/dated"),
		"/tagged": validated(anchors("/a"), `"1"`, time.Time{}, &unconditional),
		"/dated":  validated(anchors("/b"), "", day, &unconditional),
	}}.serve(t)
	cache, orphaned := newCache(t), expected{listed: 4, unreachable: "/orphan"}
	first := crawlJSON(t, s.URL, cache).exits(0)
	second := crawlJSON(t, s.URL, cache).exits(0).result()
	orphaned.check(t, second, s.URL)
	if unconditional.Load() != 2 || second.Run.Number != 2 || second.Seed == first.result().Seed {
		t.Errorf("%d unconditional requests; run %d, with seed %d", unconditional.Load(), second.Run.Number, second.Seed)
	}

	s.set("/tagged", validated(anchors("/a", "/orphan"), `"2"`, time.Time{}, &unconditional))
	s.set("/dated", validated(anchors("/"), "", day.Add(time.Hour), &unconditional))
	expected{listed: 4, unreachable: "/b"}.check(t, crawlJSON(t, s.URL, cache).exits(0).result(), s.URL)
	replayJSON(t, cache, "--run", "1").exits(0).sameAs(first)

	// Links that were stored without a selector say nothing about one.
	expected{listed: 4, unreachable: "/b"}.check(t, crawlJSON(t, s.URL, cache, "--links", "css:a").exits(0).result(), s.URL)
}

func TestRepeatedSeedIsWarnedOf(t *testing.T) {
	t.Parallel()
	s, cache := serveHandler(t, shop(100)), newCache(t)
	for i, c := range []struct {
		seed   string
		warned bool
	}{{"7", false}, {"8", false}, {"7", true}} {
		if o := crawlJSON(t, s.URL, cache, "--budget", "5", "--seed", c.seed).exits(0); strings.Contains(o.stderr, "--seed") != c.warned {
			t.Errorf("run %d, with seed %s: stderr is %q", i+1, c.seed, o.stderr)
		}
	}
}

func TestReplayWithNewQuestions(t *testing.T) {
	t.Parallel()
	generated := shop(1000)
	s, cache := serveHandler(t, generated), newCache(t)
	crawled := crawlJSON(t, s.URL, cache, "--budget", "200", "--seed", "1").exits(0)
	smaller := crawlJSON(t, s.URL, newCache(t), "--budget", "80", "--seed", "1").exits(0)
	s.Close()
	before := readFile(t, cache)

	replayJSON(t, cache, "--budget", "80").exits(0).sameAs(smaller)
	for _, flags := range []string{"--budget 500", "--budget all", "--seed 2", "--degree 60", "--epsilon 0.2", "--confidence 0.5", "--links follow"} {
		r := replayJSON(t, cache, strings.Fields(flags)...).exits(0).result()
		holdsTruth(t, r, truthOf(generated))
		if r.Complete || r.Consulted > 200 || r.Run.Requests != 0 {
			t.Errorf("%s: complete %v, consulted %d, %d requests", flags, r.Complete, r.Consulted, r.Run.Requests)
		}
		if strings.HasPrefix(flags, "--budget") && r.Run.Missing == 0 {
			t.Errorf("%s: no page was missing", flags)
		}
	}
	// Pages that were fetched for another seed are no sample for this one.
	if r := replayJSON(t, cache, "--seed", "2").result(); r.Sampled >= crawled.result().Sampled/2 || r.Run.Missing == 0 {
		t.Errorf("another seed has a sample of %d, with %d pages missing", r.Sampled, r.Run.Missing)
	}
	if allowed := replayJSON(t, cache, "--allow", "/*").exits(0).result(); allowed.Measures["broken"].Certain.High != 0 {
		t.Errorf("with all allowed, broken is %v", allowed.Measures["broken"].Certain)
	}
	if readFile(t, cache) != before {
		t.Error("a replay changed the cache")
	}
}
