package sites_test

import (
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func TestShopHasWhatWasPlanted(t *testing.T) {
	for _, plan := range []sites.ShopPlan{
		{Pages: 100, Orphans: 0.05, DeadEnds: 0.01, Broken: 0.02, Related: 4},
		{Pages: 961, DeadEnds: 0.01},
		{Pages: 3000, Orphans: 0.05, DeadEnds: 0.011, Broken: 0.02, Redirected: 0.005, Related: 4, Facets: true, Seed: 9},
		{Pages: 2000, Orphans: 0.3, PerPage: 2, CategoryPages: 10},
	} {
		shop := sites.Shop(plan)
		// Facets never end, and show only products that the pagination shows too.
		if got := shop.Count(func(path string) bool { return !strings.Contains(path, "filter=") }); got != shop.Truth {
			t.Errorf("%+v: a search finds %+v, and %+v was planted", plan, got, shop.Truth)
		}
	}
}
