package main

import (
	"slices"
	"testing"
)

func started(t *testing.T, s site, budget, seeds int) study {
	t.Parallel()
	served := start(s, budget, seeds)
	t.Cleanup(served.Close)
	return served
}

// unplanted are the rules that the small site has no fault for. Most are not answered from the sample.
var unplanted = []string{
	"trapped", "link-without-base", "page-too-large",
	"pagination-broken", "redirect-chains", "forks", "sitemap-invalid", "sitemap-page-missing", "unlisted",
}

func TestEveryRulesIntervalsHold(t *testing.T) {
	const seeds = 10
	f, err := started(t, newSite(1000, false), 150, seeds).coverage(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	missed := 0
	for name, r := range f.rules {
		if missed += seeds - r.likely; r.certain < seeds {
			t.Errorf("%s: the certain interval held in %d runs", name, r.certain)
		}
		if r.truth == 0 && !slices.Contains(unplanted, name) {
			t.Errorf("no page has %s", name)
		}
	}
	if missed > seeds*len(f.rules)/20 || f.cells-f.cellsHeld > f.cells/20 {
		t.Errorf("too many likely intervals missed:\n%v", f)
	}
}

func TestEvenFaultsCallOutNoSection(t *testing.T) {
	f, err := started(t, newSite(2500, true), 400, 10).callOuts(t.Context())
	if err != nil || f.sections < brands/2 || len(f.calls) > 1 {
		t.Error(f, err)
	}
}

func TestACommonFaultGetsALargerSample(t *testing.T) {
	f, err := started(t, newSite(50_000, false), 2000, 1).widths(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if f.rules["description-missing"][0] > 9 || f.lows[0] < 70 {
		t.Error(f)
	}
}

// A category's products lie in many directories, so no page of its list shows five of one.
func TestTheSearchFindsItsWayInListsOfMixedURLs(t *testing.T) {
	f, err := started(t, newSite(100_000, true), 1000, 1).widths(t.Context())
	if err != nil || f.rules["unreachable"][0] > 25 {
		t.Error(f, err)
	}
}

func TestGatesOnRulesAreDecided(t *testing.T) {
	const seeds = 3
	all, err := started(t, newSite(10_000, false), 1000, seeds).gates(t.Context())
	if err != nil || slices.ContainsFunc(all, func(d *decision) bool { return d.right < seeds }) {
		t.Error(all, err)
	}
}
