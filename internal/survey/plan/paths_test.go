package plan_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/testers"
)

type run struct {
	budget         int
	seed           uint64
	failOn, assume string
}

func (c run) on(t *testing.T, site *sites.Site) *findings.Run {
	t.Helper()
	measures := []*rules.Rule{rules.Unreachable, rules.Trapped, rules.Broken, rules.Redirected, rules.BrokenLinks}
	gates, err := gate.Parse(c.failOn, measures)
	if err != nil {
		t.Fatal(err)
	}
	known := &rules.Site{Graph: site.Graph(sitegraph.All), Settings: configs.Settings{Assume: c.assume}}
	r, err := survey.Run(t.Context(), known, site.Source(c.budget), survey.Questions{Epsilon: 0.05, Confidence: 0.95, Seed: c.seed, Rules: measures, Gates: gates})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func build(kind string, n int) *sites.Site {
	kinds := sites.Kinds()
	return kinds[slices.IndexFunc(kinds, func(k sites.Kind) bool { return k.Name == kind })].Build(n)
}

func TestTheSearchBoundsAShopThatHubsCannot(t *testing.T) {
	const n = 200_000
	site := build("windowed shop", n)
	r := run{budget: 1000, seed: 1}.on(t, site)
	orphans := r.Measures["unreachable"]
	if !orphans.Likely.Holds(site.Truth.Unreachable) || orphans.Likely.High > n*12/100 || orphans.Certain.High < n*80/100 {
		t.Errorf("%+v", orphans.Bounds)
	}
	if broken := r.Measures["broken"].Likely; broken.High > n*8/100 {
		t.Errorf("the sample was starved: broken is %v", broken)
	}
	inVain, sampled := r.Suspects, r.Sampled
	if len(inVain) == 0 || len(inVain) > sampled/10 {
		t.Fatalf("%d of %d were sought in vain", len(inVain), sampled)
	}
	g := r.Graph
	if first := g.Find(orphans.Suspects[0]); !slices.Contains(inVain, first) {
		t.Errorf("the first suspect, %s, is not one whose search failed", orphans.Suspects[0])
	}
}

func TestAJumpCountsOnlyWhereItIsAssumed(t *testing.T) {
	const n, low, high = 60_000, 9000, 45_000
	site := build("long blog", n)
	apart := run{budget: 1000, seed: 1}.on(t, site).Measures["unreachable"]
	if s := apart.Supposing; apart.Likely.High < high || s.Pagers.High > low || !s.Pagers.Holds(site.Truth.Unreachable) || s.That == "" || len(apart.Assumes) > 0 {
		t.Errorf("by default: %+v, assuming %q", apart.Bounds, apart.Assumes)
	}
	if r := (run{budget: 600, seed: 1, failOn: "unreachable>15%"}).on(t, site); r.Gates[0].State != result.Undecided {
		t.Errorf("by default the gate is %+v", r.Gates[0])
	}
	r := run{budget: 600, seed: 1, failOn: "unreachable>15%", assume: "pagers"}.on(t, site)
	if m := r.Measures["unreachable"]; r.Gates[0].State != result.Passed || m.Certain.High < high || !slices.Contains(m.Assumes, m.Supposing.That) {
		t.Errorf("assuming pagers: %+v, %+v, assuming %q", r.Gates[0], m.Bounds, m.Assumes)
	}
}

func TestNoGatePassesOverABrokenPager(t *testing.T) {
	site := build("broken pager", 8000)
	for seed := range uint64(5) {
		if r := (run{budget: 500, seed: seed, failOn: "unreachable>50%"}).on(t, site); r.Gates[0].State == result.Passed {
			t.Errorf("seed %d: it passed, with %d orphans", seed, site.Truth.Unreachable)
		}
	}
	if s := (run{budget: 1000, seed: 1}).on(t, site).Measures["unreachable"].Supposing; !strings.HasSuffix(s.RefutedAt, "page=5") {
		t.Errorf("the gap is not named: %+v", s)
	}
}

func TestNoGateFailsOnTwoUnreadIndexes(t *testing.T) {
	site := build("wiki with two indexes", 6000)
	for seed := range uint64(8) {
		if r := (run{budget: 6000, seed: seed, failOn: "unreachable>5%"}).on(t, site); r.Gates[0].State != result.Passed {
			t.Errorf("seed %d: %+v after %d fetches, with %+v", seed, r.Gates[0], r.Consulted, r.Measures["unreachable"].Bounds)
		}
	}
}

func TestSampledPathsAcceptStrongConnectivity(t *testing.T) {
	sound := sites.ShopPlan{Pages: 100_000, Related: 2, PerPage: 48, CategoryPages: 5, Window: 4, Sorted: true}
	r := run{budget: 1000, seed: 1, failOn: rules.StrongConnectivity}.on(t, sites.Shop(sound))
	if test := r.Tests[rules.StrongConnectivity]; test.Verdict != testers.Accept || test.Basis != testers.Statistical || len(test.Assumes) > 0 {
		t.Errorf("a sound shop: %+v", test)
	}
	far := sound
	far.Orphans = 0.06
	r = run{budget: 1000, seed: 1, failOn: rules.StrongConnectivity}.on(t, sites.Shop(far))
	if test := r.Tests[rules.StrongConnectivity]; test.Verdict == testers.Accept {
		t.Errorf("a shop that is just far: %+v", test)
	}
}

func TestAFullCrawlIsForecastOnlyWhereItEnds(t *testing.T) {
	plan := sites.ShopPlan{Pages: 3000, PerPage: 10, Related: 2}
	first := run{budget: 200, seed: 1, failOn: "broken-links>0"}
	second := first
	if second.budget = first.on(t, sites.Shop(plan)).Gates[0].Needs; second.budget == 0 || second.budget > 3*plan.Pages {
		t.Fatalf("a shop with pagers needs %d", second.budget)
	}
	if r := second.on(t, sites.Shop(plan)); r.Gates[0].State != result.Passed {
		t.Errorf("a budget of %d gave %+v", second.budget, r.Gates[0])
	}
	plan.Facets = true
	if needs := first.on(t, sites.Shop(plan)).Gates[0].Needs; needs != 0 {
		t.Errorf("a shop with endless facets needs %d", needs)
	}
}
