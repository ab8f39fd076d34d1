package sitestudy

import (
	"context"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/internal/gate"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

const million = 1_000_000

func millionShop(broken float64) *sites.Site {
	return sites.Shop(sites.ShopPlan{Pages: million, Orphans: 0.05, DeadEnds: 0.01, Broken: broken, Redirected: 0.005, Related: 4, Facets: true})
}

// millionTables runs on a shop of a million pages, with fewer seeds as each run is long.
func (s Study) millionTables(ctx context.Context) error {
	seeds, shop := max(s.Seeds/2, 1), millionShop(0.02)
	widths, misses := map[string][]int{}, map[string]int{}
	for seed := range uint64(seeds) {
		r, err := surveyOf(ctx, shop, shop.Graph(allLinks), million/20, survey.Questions{Seed: seed + 1})
		if err != nil {
			return err
		}
		for name, truth := range truthOf(shop) {
			likely := r.Measures[name].Likely
			if widths[name] = append(widths[name], likely.High-likely.Low); !likely.Holds(truth) {
				misses[name]++
			}
		}
	}
	s.heading(fmt.Sprintf("A shop of a million pages on a budget of 5%%, %d runs", seeds), "Measure", "Truth, %", "Widest likely interval, points", "Misses")
	for _, name := range sharedMeasures {
		s.row(name, points(truthOf(shop)[name], million), fmt.Sprintf("%.2f", 100*float64(slices.Max(widths[name]))/million), comma(misses[name]))
	}

	s.heading(fmt.Sprintf("The gate broken>5%% on that shop with a budget of 1,000, %d runs", seeds), "Broken", "Passed", "Failed", "Undecided", "Median fetches")
	for _, broken := range [...]float64{0.02, 0.1} {
		if err := s.gateRow(ctx, millionShop(broken), seeds); err != nil {
			return err
		}
	}
	return nil
}

func (s Study) gateRow(ctx context.Context, shop *sites.Site, seeds int) error {
	gates, err := gate.Parse("broken>5%", rules.All())
	if err != nil {
		return err
	}
	outcomes, fetches := map[result.GateState]int{}, make([]int, seeds)
	for seed := range seeds {
		r, err := surveyOf(ctx, shop, shop.Graph(allLinks), 1000, survey.Questions{Seed: uint64(seed + 1), Gates: gates})
		if err != nil {
			return err
		}
		outcomes[result.Outcome(r.Gates)]++
		fetches[seed] = r.Consulted
	}
	slices.Sort(fetches)
	s.row(points(shop.Truth.Broken, million)+"%", comma(outcomes[result.Passed]), comma(outcomes[result.Failed]), comma(outcomes[result.Undecided]), comma(fetches[seeds/2]))
	return nil
}
