package survey_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

var (
	trafficSeeds = flag.Int("traffic-seeds", 2, "the seeds for each kind of traffic in TestBoundsOnVisitsHold")
	trafficPages = flag.Int("traffic-pages", 20_000, "the size of the shop in TestBoundsOnVisitsHold")
)

// A visitedShop has traffic, and the true visits to each kind of fault.
type visitedShop struct {
	*sites.Site
	traffic []visits.Page
	truth   map[string]int
	// busyBroken are the broken URLs among the 100 busiest.
	busyBroken []string
}

// newVisitedShop gives the listed pages, in random order, the visits of their ranks.
// The 2nd, 51st and 100th busiest are broken.
func newVisitedShop(pages int, visitsOf func(rank int) int) visitedShop {
	s := visitedShop{truth: map[string]int{"broken": 0, "unreachable": 0}, Site: sites.Shop(sites.ShopPlan{
		Pages: pages, Orphans: 0.02, Broken: 0.01, Related: 4, PerPage: 25, Window: 4, Sorted: true, Seed: 7,
	})}
	reached := map[string]bool{s.Start: true}
	for queue := []string{s.Start}; len(queue) > 0; queue = queue[1:] {
		for _, to := range s.Targets(queue[0]) {
			if !reached[to] {
				reached[to], queue = true, append(queue, to)
			}
		}
	}
	order := rand.New(rand.NewPCG(3, 3)).Perm(s.Listed)
	for _, rank := range []int{1, 50, 99} {
		broken := 100 + slices.IndexFunc(order[100:], func(i int) bool { return s.Page(s.ListedPath(i)).Outcome == crawl.Broken })
		order[rank], order[broken] = order[broken], order[rank]
	}
	for rank, i := range order {
		path, count := s.ListedPath(i), visitsOf(rank)
		s.traffic = append(s.traffic, visits.Page{URL: sites.Origin + path, Visits: count})
		outcome := s.Page(path).Outcome
		for name, has := range map[string]bool{"broken": outcome == crawl.Broken, "unreachable": !reached[path]} {
			if has {
				s.truth[name] += count
			}
		}
		if outcome == crawl.Broken && rank < 100 && count > 0 {
			s.busyBroken = append(s.busyBroken, sites.Origin+path)
		}
	}
	return s
}

func (s visitedShop) run(t *testing.T, source feed.Source, seed uint64, failOn string) *findings.Run {
	t.Helper()
	gates, err := gate.Parse(failOn, rules.All())
	if err != nil {
		t.Fatal(err)
	}
	r, err := survey.Run(t.Context(), &rules.Site{Graph: s.Graph(sitegraph.All)}, source, survey.Questions{
		Epsilon: 0.05, Confidence: 0.95, Seed: seed, Gates: gates, Traffic: s.traffic,
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func zipf(rank int) int { return 1_000_000 / (rank + 1) }

// The manual's figures come from -traffic-seeds 200 -traffic-pages 200000 -v.
func TestBoundsOnVisitsHold(t *testing.T) {
	for kind, visitsOf := range map[string]func(rank int) int{
		"even": func(int) int { return 10 }, "Zipf": zipf, "one page": func(rank int) int { return 1000 * max(0, 1-rank) },
	} {
		t.Run(kind, func(t *testing.T) {
			s, misses := newVisitedShop(*trafficPages, visitsOf), map[string]int{}
			var widths, orphans, orphanVisits []float64
			for seed := range uint64(*trafficSeeds) {
				r := s.run(t, s.Source(1000), seed, "")
				for name, truth := range s.truth {
					if b := r.Rule(name).Visits; !b.Certain.Holds(truth) {
						t.Fatalf("seed %d: %s has %+v, and the truth is %d", seed, name, b, truth)
					} else if !b.Likely.Holds(truth) {
						misses[name]++
					}
				}
				broken, unreachable, total := r.Rule("broken"), r.Rule("unreachable"), float64(r.Traffic.Visits)
				for _, url := range s.busyBroken {
					if !slices.Contains(broken.URLs, url) {
						t.Errorf("seed %d missed %s", seed, url)
					}
				}
				widths = append(widths, 100*float64(broken.Visits.Likely.High-broken.Visits.Likely.Low)/total)
				orphans = append(orphans, 100*float64(unreachable.Likely.High)/float64(r.Listed))
				orphanVisits = append(orphanVisits, 100*float64(unreachable.Visits.Likely.High)/total)
			}
			for _, figures := range [][]float64{widths, orphans, orphanVisits} {
				slices.Sort(figures)
			}
			median, last := len(widths)/2, len(widths)-1
			t.Logf("misses %v; %d busy pages broken; median and greatest: width on broken %.1f, %.1f; bound on orphans %.1f, %.1f; on their visits %.1f, %.1f",
				misses, len(s.busyBroken), widths[median], widths[last], orphans[median], orphans[last], orphanVisits[median], orphanVisits[last])
			narrow, _ := slices.BinarySearch(orphans, 15.001)
			t.Logf("the bound on orphans is at most 15%% in %d runs", narrow)
			for name, count := range misses {
				if count > *trafficSeeds/20 {
					t.Errorf("%d likely intervals of %s missed", count, name)
				}
			}
			if kind == "Zipf" && (widths[last] > 6 || orphans[median] > 15) {
				t.Error("the bounds are too wide")
			}
		})
	}
}

func TestVisitsNeedNoPlanToReplay(t *testing.T) {
	s := newVisitedShop(5000, zipf)
	source := s.Source(400)
	crawled := s.run(t, source, 1, "")
	source.Fetch = nil
	replayed := s.run(t, source, 1, "")
	if replayed.Run = crawled.Run; asJSON(t, replayed) != asJSON(t, crawled) || crawled.Traffic.Sampled == 0 {
		t.Errorf("the replay has %+v, and the crawl had %+v", replayed.Traffic, crawled.Traffic)
	}
}

func TestGatesOnVisitsStopOnceDecided(t *testing.T) {
	s := newVisitedShop(20_000, zipf)
	for failOn, want := range map[string]result.GateState{
		"broken>15% of visits": result.Passed, "broken > 0.2% Of Visits": result.Failed, "broken>1000 visits": result.Failed,
		"unreachable>25% of visits": result.Passed,
	} {
		if r := s.run(t, s.Source(2000), 1, failOn); r.Gates[0].State != want || r.Consulted > 1500 {
			t.Errorf("%s: got %+v after %d fetches; the truth is %v of %d", failOn, r.Gates, r.Consulted, s.truth, r.Traffic.Visits)
		}
	}
}

// After a migration, the busiest URLs are old ones that no list or link names.
func TestTheBusiestAreFollowedThroughTheirRedirects(t *testing.T) {
	s := newVisitedShop(20_000, func(int) int { return 1 })
	shop, truth := s.Page, 0
	s.Page = func(path string) crawl.Page {
		n, isOld := strings.CutPrefix(path, "/old/")
		switch {
		case !isOld:
			return shop(path)
		case strings.HasSuffix(n, "7"):
			return crawl.Page{Outcome: crawl.Redirect, Status: 301, Location: "/lost/" + n}
		}
		i, _ := strconv.Atoi(n)
		return crawl.Page{Outcome: crawl.Redirect, Status: 301, Location: s.ListedPath(i)}
	}
	s.traffic = nil
	for i := range visits.Busiest {
		path := fmt.Sprint("/old/", i)
		s.traffic = append(s.traffic, visits.Page{URL: sites.Origin + path, Visits: 10})
		if shop(s.Page(path).Location).Outcome == crawl.Broken {
			truth += 10
		}
	}
	r := s.run(t, s.Source(1000), 1, "")
	if got := r.Rule("broken").Visits.Certain; got != (result.Interval{Low: truth, High: truth}) || truth < 100 {
		t.Errorf("got %v, want %d", got, truth)
	}
}
