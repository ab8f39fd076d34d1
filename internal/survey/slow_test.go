package survey_test

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

var slowSeeds = flag.Int("slow-seeds", 0, "run the long studies of slow sites, with so many seeds")

// A slowSite answers after a delay, on a simulated clock. So its tests take no real time, and the machine's speed does not count.
type slowSite struct {
	*sites.Site
	budget, connections int
	// gap is the least time between the starts of two requests.
	gap   time.Duration
	delay func(page crawl.Page) time.Duration
}

func hashed(url string) float64 { return float64(xxhash.Sum64String(url)%10_000) / 10_000 }

// mostlyQuick takes 0.1 to 0.3 s, and 2 to 5 s for one page in 50.
func mostlyQuick(page crawl.Page) time.Duration {
	if x := hashed(page.URL); x < 0.02 {
		return 2*time.Second + time.Duration(x*150*float64(time.Second))
	}
	return 100*time.Millisecond + time.Duration(hashed(page.URL+"#")*float64(200*time.Millisecond))
}

// crawl returns a run, its source, and how many times as long it took as one that kept every connection busy.
func (s slowSite) crawl(t *testing.T, seed uint64, asTheyCome bool) (r *findings.Run, source feed.Source, ofIdeal float64) {
	synctest.Test(t, func(t *testing.T) {
		var mu sync.Mutex
		var busy time.Duration
		start := time.Now()
		next := start
		source = s.Source(s.budget)
		fetch := source.Fetch
		source.Concurrency, source.AsTheyCome = s.connections, asTheyCome
		source.Fetch = func(ctx context.Context, url string) (crawl.Page, error) {
			page, err := fetch(ctx, url)
			mu.Lock()
			turn := slices.MaxFunc([]time.Time{next, time.Now()}, time.Time.Compare)
			next, busy = turn.Add(s.gap), busy+s.delay(page)
			mu.Unlock()
			time.Sleep(time.Until(turn) + s.delay(page))
			return page, err
		}
		r = run(t, s.Site, source, seed, "")
		ofIdeal = float64(time.Since(start)) / float64(max(busy/time.Duration(s.connections), time.Duration(r.Consulted)*s.gap))
	})
	return r, source, ofIdeal
}

func kind(name string, pages int) *sites.Site {
	kinds := sites.Kinds()
	return kinds[slices.IndexFunc(kinds, func(k sites.Kind) bool { return k.Name == name })].Build(pages)
}

func TestASlowPageHoldsUpNoOtherAndTheReplayIsExact(t *testing.T) {
	site := slowSite{Site: kind("windowed shop", 100_000), budget: 1000, connections: 16, gap: time.Second / 20, delay: mostlyQuick}
	crawled, source, ofIdeal := site.crawl(t, 1, true)
	if _, _, inOrder := site.crawl(t, 1, false); ofIdeal > 1.25 || inOrder < ofIdeal {
		t.Errorf("it took %.2f times the ideal, and %.2f in the order asked", ofIdeal, inOrder)
	}
	source.Fetch, source.AsTheyCome = nil, false
	if replayed := run(t, site.Site, source, 1, ""); asJSON(t, replayed) != asJSON(t, crawled) {
		t.Errorf("replayed\n%.2000s\ncrawled\n%.2000s", asJSON(t, replayed), asJSON(t, crawled))
	}
}

// misses counts the runs in which a likely interval misses, where the pages that matter are slow or quick.
func misses(t *testing.T, site *sites.Site, budget, seeds int, isSlow func(crawl.Page) bool) (missed map[string]int, lowerBounds int) {
	slow := slowSite{Site: site, budget: budget, connections: 16, delay: func(page crawl.Page) time.Duration {
		if isSlow(page) {
			return 3 * time.Second
		}
		return 50 * time.Millisecond
	}}
	truth := map[string]int{"unreachable": site.Truth.Unreachable, "trapped": site.Truth.Trapped, "broken": site.Truth.Broken, "redirected": site.Truth.Redirected}
	missed = map[string]int{}
	for seed := range seeds {
		r, source, _ := slow.crawl(t, uint64(seed+1), true)
		for name, count := range truth {
			if m := r.Measures[name]; !m.Certain.Holds(count) {
				t.Errorf("seed %d: %s is %d, and certain is %v", seed+1, name, count, m.Certain)
			} else if !m.Likely.Holds(count) {
				missed[name]++
			}
		}
		if r.Measures["unreachable"].Likely.Low > 0 {
			lowerBounds++
		}
		source.Fetch, source.AsTheyCome = nil, false
		if seed == 0 && asJSON(t, run(t, site, source, 1, "")) != asJSON(t, r) {
			t.Error("the replay differs")
		}
	}
	return missed, lowerBounds
}

// go test ./internal/survey -run WhenFaultyPagesAreSlow -v -slow-seeds 200
func TestIntervalsHoldWhenFaultyPagesAreSlow(t *testing.T) {
	seeds := max(*slowSeeds, 8)
	for _, name := range []string{"neglected shop", "wiki with two indexes"} {
		site := kind(name, 3000)
		whole := site.Structure()
		isFaulty := func(page crawl.Page) bool {
			v := whole.Find(strings.TrimPrefix(page.URL, sites.Origin))
			return page.Outcome != crawl.HTML || len(page.Links) == 1 || v >= 0 && whole.Depths[v] < 0
		}
		isHub := func(page crawl.Page) bool { return len(page.Links) > 30 }
		for slow, isSlow := range map[string]func(crawl.Page) bool{"faulty pages": isFaulty, "hubs": isHub} {
			missed, lowerBounds := misses(t, site, 1200, seeds, isSlow)
			t.Logf("%s, slow %s: misses in %d runs: %v; runs with a lower bound: %d", name, slow, seeds, missed, lowerBounds)
			for measure, count := range missed {
				if count > 1+seeds/20 {
					t.Errorf("%s, slow %s: %s missed in %d of %d runs", name, slow, measure, count, seeds)
				}
			}
		}
	}
}

// go test ./internal/survey -run SlowSiteFigures -v -slow-seeds 9
func TestSlowSiteFigures(t *testing.T) {
	if *slowSeeds == 0 {
		t.Skip("give -slow-seeds")
	}
	shop := kind("windowed shop", 1_000_000)
	even := func(crawl.Page) time.Duration { return 50 * time.Millisecond }
	for _, site := range []slowSite{
		{shop, 1000, 16, time.Second / 20, mostlyQuick}, {shop, 1000, 8, 0, even},
		{shop, 1000, 32, 0, even},
		{shop, 20_000, 32, 0, func(page crawl.Page) time.Duration {
			if hashed(page.URL) < 0.01 {
				return 2 * time.Second
			}
			return even(page)
		}},
	} {
		line := fmt.Sprintf("%d fetches, %d connections, a gap of %v:", site.budget, site.connections, site.gap)
		for _, asTheyCome := range []bool{false, true} {
			var times, bounds []float64
			for seed := range max(1, *slowSeeds*1000/site.budget) {
				r, _, ofIdeal := site.crawl(t, uint64(seed+1), asTheyCome)
				times, bounds = append(times, ofIdeal), append(bounds, 100*float64(r.Measures["unreachable"].Likely.High)/float64(r.Listed))
				if !r.Measures["unreachable"].Certain.Holds(shop.Truth.Unreachable) {
					t.Errorf("seed %d: the certain bound is wrong", seed+1)
				}
			}
			slices.Sort(times)
			slices.Sort(bounds)
			line += fmt.Sprintf(" as they come %v, %.2f times the ideal, orphans at most %.1f%%;", asTheyCome, times[len(times)/2], bounds[len(bounds)/2])
		}
		t.Log(line)
	}
}
