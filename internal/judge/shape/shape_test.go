package shape_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func run(t *testing.T, site *sites.Site, budget int, seed uint64) *findings.Run {
	t.Helper()
	questions := survey.Questions{Epsilon: 0.05, Confidence: 0.95, Seed: seed, Rules: []*rules.Rule{rules.Unreachable, rules.Trapped, rules.Broken, rules.Deep}}
	r, err := survey.Run(t.Context(), &rules.Site{Graph: site.Graph(sitegraph.All)}, site.Source(budget), questions)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func build(name string, pages int) *sites.Site {
	kinds := sites.Kinds()
	return kinds[slices.IndexFunc(kinds, func(k sites.Kind) bool { return k.Name == name })].Build(pages)
}

func vertexOf(whole *sites.Structure, url string) int {
	return whole.Find(strings.TrimPrefix(url, sites.Origin))
}

func TestACompleteCrawlIsExact(t *testing.T) {
	for _, name := range []string{"windowed shop", "broken pager", "blog", "islands"} {
		site := build(name, 1500)
		whole, r := site.Structure(), run(t, site, feed.NoBudget, 1)
		shape, equity, linkedFrom := r.Shape, whole.Equity(), whole.LinkedFrom()
		for _, within := range shape.Within {
			if !within.Certain.Exact() || within.Certain.Low != whole.Within(within.Clicks) {
				t.Errorf("%s: %+v, want %d", name, within, whole.Within(within.Clicks))
			}
		}
		if deep := r.Rules["deep"].Certain; !deep.Exact() || deep.Low != whole.Within(math.MaxInt)-whole.Within(5) {
			t.Errorf("%s: deep is %v", name, deep)
		}
		highest, total := slices.Sorted(slices.Values(equity)), shape.Equity.Unlisted
		for i, page := range shape.Equity.Pages {
			if math.Abs(page.Share-equity[vertexOf(whole, page.URL)]) > 1e-7 || math.Abs(page.Share-highest[len(highest)-1-i]) > 1e-7 {
				t.Errorf("%s: place %d is %+v", name, i+1, page)
			}
		}
		for _, section := range shape.Equity.Sections {
			total += section.Share
		}
		if shape.Equity.Basis != "exact" || len(shape.Equity.Pages) != 20 || math.Abs(total-1) > 1e-6 {
			t.Errorf("%s: the equity is %s, and adds up to %v", name, shape.Equity.Basis, total)
		}
		for _, linked := range shape.LinkedFrom {
			if !linked.Likely.Exact() || linked.Likely.Low != linkedFrom[vertexOf(whole, linked.URL)] {
				t.Errorf("%s: %+v", name, linked)
			}
		}
		tie, core := shape.BowTie, 0
		for pivot := 0; pivot < site.Listed; pivot += 50 {
			core = max(core, whole.Core(pivot))
		}
		if tie.Core.Certain.Low != core || tie.Core.Certain.Low+tie.In.Certain.Low+tie.Out.Certain.Low+tie.Detached.Certain.Low != site.Listed {
			t.Errorf("%s: %+v, with a core of %d", name, tie, core)
		}
	}
}

func TestAPartialCrawlHoldsWhatTheCompleteOneShows(t *testing.T) {
	const seeds = 6
	for _, name := range []string{"windowed shop", "40 categories", "wiki", "islands"} {
		site := build(name, 4000)
		whole, misses := run(t, site, feed.NoBudget, 1), 0
		for seed := range uint64(seeds) {
			r := run(t, site, 500, seed+1)
			got, want := r.Shape, whole.Shape
			pairs := [][2]result.Bounds{
				{got.BowTie.Core, want.BowTie.Core}, {got.BowTie.In, want.BowTie.In}, {got.BowTie.Out, want.BowTie.Out}, {got.BowTie.Detached, want.BowTie.Detached},
				{got.Distance.Links, want.Distance.Links}, {got.Distance.CutOff, want.Distance.CutOff}, {r.Rules["deep"].Bounds, whole.Rules["deep"].Bounds},
			}
			for i := range got.Within {
				pairs = append(pairs, [2]result.Bounds{got.Within[i].Bounds, want.Within[i].Bounds})
			}
			for i, pair := range pairs {
				if truth := pair[1].Certain.Low; !pair[0].Certain.Holds(truth) {
					t.Errorf("%s, seed %d: figure %d is %d, and certain is %v", name, seed+1, i, truth, pair[0].Certain)
				} else if !pair[0].Likely.Holds(truth) {
					misses++
				}
			}
			if name == "windowed shop" && (got.Equity.Basis != "model" || math.Abs(got.Equity.Sections[0].Share-want.Equity.Sections[0].Share) > 0.03 || got.BowTie.Core.Likely.Low < 3400) {
				t.Errorf("seed %d: %+v and %+v, want near %+v", seed+1, got.Equity.Sections, got.BowTie.Core, want.Equity.Sections)
			}
		}
		if misses > 3 {
			t.Errorf("%s: %d likely intervals missed", name, misses)
		}
	}
}

func TestFlowsAreMeanLinks(t *testing.T) {
	site := sites.Shop(sites.ShopPlan{Pages: 2000, PerPage: 20, CategoryPages: 5, Seed: 1})
	for _, budget := range []int{200, feed.NoBudget} {
		flows := run(t, site, budget, 1).Shape.Flows
		if !slices.Contains(flows, result.Flow{From: "/p/*", To: "/c/*", Links: 1}) || slices.ContainsFunc(flows, func(f result.Flow) bool { return f.From == "/p/*" && f.To == "/p/*" }) {
			t.Errorf("budget %d: each product links to one category and no product, but the flows are %+v", budget, flows)
		}
	}
}
