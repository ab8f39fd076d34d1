package sitestudy

import (
	"testing"

	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func TestTheSearchCostsLittleWhereItFails(t *testing.T) {
	const n, budget = 6000, 300
	for _, kind := range sites.Kinds() {
		c, err := compete(t.Context(), kind.Build(n), budget, 3)
		if err != nil {
			t.Fatal(err)
		}
		if with, without := c.with.median(budget, likelyHigh), c.without.median(budget, likelyHigh); with > without+n*5/100 {
			t.Errorf("%s: at most %d orphans with the search, and %d without", kind.Name, with, without)
		}
		if m := c.with.misses(c.site); m.certain > 0 {
			t.Errorf("%s: %d certain intervals missed the truth", kind.Name, m.certain)
		}
	}
}

func TestNeedsDecidesTheGate(t *testing.T) {
	const seeds = 10
	site := sites.Kinds()[0].Build(20_000)
	for _, failOn := range []string{"broken>5%", "unreachable>20%"} {
		a, err := trial{site: site, budget: 100, failOn: failOn}.follow(t.Context(), seeds)
		if err != nil {
			t.Fatal(err)
		}
		if a.forecast == 0 || a.decided < a.forecast-1 {
			t.Errorf("%s: %+v", failOn, a)
		}
	}
}
