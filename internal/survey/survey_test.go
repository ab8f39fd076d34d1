package survey_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/testers"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type failer interface {
	Fatal(...any)
	Helper()
}

func run(t failer, site *sites.Site, source feed.Source, seed uint64, failOn string) *findings.Run {
	t.Helper()
	gates, err := gate.Parse(failOn, rules.All())
	if err != nil {
		t.Fatal(err)
	}
	r, err := survey.Run(context.Background(), &rules.Site{Graph: site.Graph(sitegraph.All)}, source, survey.Questions{
		Epsilon: 0.05, Confidence: 0.95, Seed: seed, Gates: gates,
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func truthOf(site *sites.Site) map[string]int {
	return map[string]int{
		"unreachable": site.Truth.Unreachable, "trapped": site.Truth.Trapped,
		"broken": site.Truth.Broken, "redirected": site.Truth.Redirected,
	}
}

func asJSON(t failer, r *findings.Run) string {
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func shop(pages int, broken float64) *sites.Site {
	return sites.Shop(sites.ShopPlan{Pages: pages, Orphans: 0.05, DeadEnds: 0.01, Broken: broken, Redirected: 0.005, Related: 2, Facets: true})
}

// randomSite draws a small site with unlisted pages, redirects, errors and files.
func randomSite(t *rapid.T) *sites.Site {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "site"), 0))
	size, degree := rapid.IntRange(1, 260).Draw(t, "size"), rapid.IntRange(1, 4).Draw(t, "degree")
	path := func(i int) string { return "/" + strings.TrimPrefix(strconv.Itoa(i), "0") }
	pick := func() string { return path(random.IntN(size + 2)) }
	listed, pages := []string{"/"}, map[string]crawl.Page{}
	for i := range size {
		page := crawl.Page{URL: path(i), Outcome: crawl.HTML, Status: 200}
		switch kind := random.IntN(12); {
		case i > 0 && kind == 0:
			page.Outcome, page.Status, page.Location = crawl.Redirect, 301, pick()
		case i > 0 && kind == 1:
			page.Outcome = crawl.File
		default:
			for range random.IntN(degree + 2) {
				page.Links = append(page.Links, crawl.Link{URL: pick()})
			}
		}
		if pages[page.URL] = page; i > 0 && random.IntN(4) > 0 {
			listed = append(listed, page.URL)
		}
	}
	return sites.FromPages("random", "/", listed, pages)
}

// stronglyConnected applies the definition directly.
func stronglyConnected(site *sites.Site) bool {
	var pages []string
	for i := range site.Listed {
		if site.Page(site.ListedPath(i)).Outcome == crawl.HTML {
			pages = append(pages, site.ListedPath(i))
		}
	}
	for _, from := range pages {
		seen := map[string]bool{from: true}
		for queue := []string{from}; len(queue) > 0; queue = queue[1:] {
			for _, to := range site.Targets(queue[0]) {
				if !seen[to] {
					seen[to], queue = true, append(queue, to)
				}
			}
		}
		if slices.ContainsFunc(pages, func(page string) bool { return !seen[page] }) {
			return false
		}
	}
	return true
}

func TestCertainClaimsHoldAtAnyBudgetAndWithUnknownPages(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		site := randomSite(t)
		source := site.Source(rapid.OneOf(rapid.IntRange(1, 300), rapid.Just(feed.NoBudget)).Draw(t, "budget"))
		failing, fetch := rapid.SampledFrom([]string{"none", "3", "7"}).Draw(t, "failing"), source.Fetch
		source.Fetch = func(ctx context.Context, url string) (crawl.Page, error) {
			if strings.HasSuffix(url, failing) {
				return crawl.Page{URL: url}, nil
			}
			return fetch(ctx, url)
		}
		r := run(t, site, source, 1, "")
		if r.Consulted > source.Budget || source.Store.Len() != r.Consulted {
			t.Fatalf("consulted %d and fetched %d on a budget of %d", r.Consulted, source.Store.Len(), source.Budget)
		}
		if source.Budget == feed.NoBudget && failing == "none" && !r.Complete {
			t.Fatal("a crawl without a budget is not complete")
		}
		for name, truth := range truthOf(site) {
			for _, snapshot := range r.History {
				b := snapshot.Measures[name]
				if !b.Certain.Holds(truth) || !b.Certain.Holds(b.Likely.Low) || !b.Certain.Holds(b.Likely.High) {
					t.Fatalf("%s after %d: %+v, and the truth is %d", name, snapshot.Consulted, b, truth)
				}
			}
			if m := r.Measures[name]; r.Complete && (!m.Certain.Exact() || len(m.URLs) != truth) {
				t.Fatalf("%s of a complete crawl: %+v, and the truth is %d", name, m, truth)
			}
		}
		test := r.Tests[rules.StrongConnectivity]
		proved := test.Verdict != testers.Undecided && test.Basis != testers.Statistical
		if r.Complete && !proved || proved && (test.Verdict == testers.Accept) != stronglyConnected(site) && (test.Basis != testers.ByBound || test.Verdict == testers.Reject) {
			t.Fatalf("verdict %+v, and the truth is %v", test, stronglyConnected(site))
		}
	})
}

func TestResultIsTheSameAtAnyConcurrencyAndInReplay(t *testing.T) {
	site := shop(4000, 0.02)
	for _, failOn := range []string{"", "broken>20%,trapped>20%"} {
		want := asJSON(t, run(t, site, site.Source(600), 3, failOn))

		jittery := site.Source(600)
		fetch := jittery.Fetch
		jittery.Concurrency = 32
		jittery.Fetch = func(ctx context.Context, url string) (crawl.Page, error) {
			time.Sleep(rand.N(300 * time.Microsecond))
			return fetch(ctx, url)
		}
		if got := asJSON(t, run(t, site, jittery, 3, failOn)); got != want {
			t.Errorf("gates %q at concurrency 32:\n%s\nwant\n%s", failOn, got, want)
		}
		jittery.Fetch = nil
		if got := asJSON(t, run(t, site, jittery, 3, failOn)); got != want {
			t.Errorf("gates %q in replay:\n%s\nwant\n%s", failOn, got, want)
		}
	}
}

func TestALargerBudgetExtendsASmaller(t *testing.T) {
	site := sites.Blog(3000, 1)
	source := site.Source(1)
	var continued *findings.Run
	for _, source.Budget = range []int{1, 7, 41, 150, 700} {
		continued = run(t, site, source, 5, "")
	}
	if got, want := asJSON(t, continued), asJSON(t, run(t, site, site.Source(700), 5, "")); got != want {
		t.Errorf("continued:\n%s\nunbroken:\n%s", got, want)
	}
}

func TestReplayWithANewSeedKeepsWhatIsCertainButNotTheSample(t *testing.T) {
	site := shop(4000, 0.02)
	source := site.Source(500)
	crawled := run(t, site, source, 1, "")
	source.Fetch = nil
	replayed := run(t, site, source, 2, "")
	for name := range truthOf(site) {
		if got, want := replayed.Measures[name].Certain, crawled.Measures[name].Certain; got != want {
			t.Errorf("%s: certain %v, want %v", name, got, want)
		}
	}
	if replayed.Sampled > 10 {
		t.Errorf("%d sampled: the old sample was taken for the new one", replayed.Sampled)
	}
}

func TestLikelyIntervalsHoldAtEveryCheckpoint(t *testing.T) {
	const seeds, mostMisses = 20, 3 // 4 or more of 20 at 5% has probability 0.016
	site := sites.Shop(sites.ShopPlan{Pages: 3000, Orphans: 0.4, DeadEnds: 0.03, Broken: 0.1, Redirected: 0.02, Related: 1, Facets: true})
	misses, bounded := map[string]int{}, 0
	for seed := range uint64(seeds) {
		r := run(t, site, site.Source(2000), seed, "")
		for name, truth := range truthOf(site) {
			if slices.ContainsFunc(r.History, func(s result.Snapshot) bool { return !s.Measures[name].Likely.Holds(truth) }) {
				misses[name]++
			}
		}
		if m := r.Measures["unreachable"]; m.Likely.Low > 0 && len(m.Assumes) > 0 && len(m.URLs) == 0 && len(m.Suspects) > 0 {
			bounded++
		}
	}
	for name, count := range misses {
		if count > mostMisses {
			t.Errorf("%s missed in %d of %d runs", name, count, seeds)
		}
	}
	if bounded < seeds*3/4 {
		t.Errorf("only %d of %d runs bounded the orphans from below", bounded, seeds)
	}
}

func TestNoLowerBoundWhilePaginationIsUnfinished(t *testing.T) {
	site := sites.Shop(sites.ShopPlan{Pages: 20_000, PerPage: 2, CategoryPages: 1000, Facets: true})
	r := run(t, site, site.Source(8000), 1, "")
	if m := r.Measures["unreachable"]; m.Certain.High < 2000 || m.Likely.Low != 0 || !strings.Contains(m.Withheld, "pagination") {
		t.Errorf("a shop without orphans gave %+v, %q", m.Bounds, m.Withheld)
	}
}

func TestSeekingFindsTheListPages(t *testing.T) {
	site := shop(20_000, 0.02) // 400 list pages carry all its links
	if got := run(t, site, site.Source(1200), 1, "").Measures["unreachable"].Certain.High; got > 1100 {
		t.Errorf("%d suspects are left, and 1000 are orphans", got)
	}
}

func TestGates(t *testing.T) {
	for _, c := range []struct {
		failOn          string
		broken          float64
		want            result.GateState
		budget, fetches int
	}{
		{"broken>5%", 0.02, result.Passed, 5000, 1000},
		{"broken>5%", 0.1, result.Failed, 5000, 1000},
		{"broken>2%", 0.02, result.Undecided, 300, 300},
		{"broken-links>0", 0.02, result.Failed, 5000, 500},
		{"broken-links>0", 0, result.Undecided, 300, 300},
		{"unreachable>10%,trapped>5%", 0.02, result.Passed, 5000, 1500},
		{"strong-connectivity", 0.02, result.Failed, 5000, 1500},
	} {
		site := shop(20_000, c.broken)
		r := run(t, site, site.Source(c.budget), 1, c.failOn)
		if got := result.Outcome(r.Gates); got != c.want || r.Consulted > c.fetches {
			t.Errorf("%s with %v broken: %s after %d fetches, want %s within %d", c.failOn, c.broken, got, r.Consulted, c.want, c.fetches)
		}
		// Only a full crawl can rule out a broken link, and the shop's facets have no end.
		if endless := c.failOn == "broken-links>0"; c.want == result.Undecided && (r.Gates[0].Needs > r.Consulted) == endless {
			t.Errorf("%s needs %d, after %d fetches", c.failOn, r.Gates[0].Needs, r.Consulted)
		}
	}
}

func TestBadGatesAreNamed(t *testing.T) {
	for _, text := range []string{"orphans>1", "broken", "broken>x", "broken>-1", "broken>101%", "broken>0.5", "broken>NaN", "sequences>0", "broken<5%"} {
		if _, err := gate.Parse("trapped>1%,"+text, rules.All()); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%s: error %v", text, err)
		}
	}
}

func TestEndlessSitesStopAtALimit(t *testing.T) {
	number := func(path string) (n int) {
		_, _ = fmt.Sscanf(path, "/%d", &n) // the start is 0
		return n
	}
	page := func(path string, targets ...int) crawl.Page {
		p := crawl.Page{Outcome: crawl.HTML, Status: 200, URL: path}
		for _, to := range targets {
			p.Links = append(p.Links, crawl.Link{URL: fmt.Sprint("/", to)})
		}
		return p
	}
	for name, c := range map[string]struct {
		answer func(path string) crawl.Page
		most   int
	}{
		"calendar": {func(path string) crawl.Page { return page(path, number(path)+1) }, sitegraph.MaxUnlistedHops + 2},
		"facets":   {func(path string) crawl.Page { return page(path, 2*number(path)+1, 2*number(path)+2) }, 20_012},
		"redirects": {func(path string) crawl.Page {
			if path == "/" {
				return page(path, 1)
			}
			return crawl.Page{Outcome: crawl.Redirect, Status: 302, Location: fmt.Sprint("/", number(path)+1)}
		}, sitegraph.MaxRedirects + 3},
	} {
		site := &sites.Site{Start: "/", Listed: 1, ListedPath: func(int) string { return "/" }, Page: c.answer}
		r := run(t, site, site.Source(feed.NoBudget), 1, "")
		if r.Consulted > c.most || r.Complete || !strings.Contains(strings.Join(r.Warnings, " "), "limit") {
			t.Errorf("%s: consulted %d, complete %v, warnings %q", name, r.Consulted, r.Complete, r.Warnings)
		}
	}
}
