package main

import (
	"context"
	"math"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"gonum.org/v1/plot/plotter"
)

func quickly(seeds int) options { return options{seeds: seeds, only: regexp.MustCompile("")} }

// checkRate fails if so many misses are too many for a row that misses at the given rate.
func checkRate(t *testing.T, name string, misses, runs int, rate float64) {
	t.Helper()
	if misses > 0 && (distuv.Binomial{N: float64(runs), P: rate}).Survival(float64(misses-1)) < 0.01 {
		t.Errorf("%s: %d of %d runs", name, misses, runs)
	}
}

func checkRow(t *testing.T, row verdictRow, n, seeds int) trials {
	t.Helper()
	ts, err := quickly(seeds).measureAt(t.Context(), "", row, n)
	if err != nil {
		t.Fatal(err)
	}
	right, wrong, _ := ts.counts()
	checkRate(t, row.name+": wrong", wrong, seeds, 0.05)
	checkRate(t, row.name+": not right", seeds-right, seeds, 0.1)
	if right == 0 {
		t.Errorf("%s: never right", row.name)
	}
	return ts
}

func TestStarRowsHoldAtSmallSizes(t *testing.T) {
	for exponent, rows := range map[float64][]verdictRow{1.0 / 2: promisedStarRows(), 2.0 / 3: unpromisedStarRows()} {
		for i, row := range rows {
			var costs plotter.XYs
			for _, n := range row.sizes[:2] {
				costs = append(costs, plotter.XY{X: float64(n), Y: float64(checkRow(t, row, n, 12).medianCost())})
			}
			if got := costExponent(costs); i == 0 && math.Abs(got-exponent) > 0.07 {
				t.Errorf("%s: the cost grows as n^%.2f", row.name, got)
			}
		}
	}
}

func TestConnectivityRowsHold(t *testing.T) {
	for _, row := range connectivityRows(1e6)[:6] {
		checkRow(t, row, row.sizes[0], 2)
	}
	for _, row := range hardConnectivityRows(2e4) {
		checkRow(t, row, row.sizes[0], 2)
	}
}

func TestAnAlternatingCycleIsAcceptedWithinTheBudgetWhereThatIsTightest(t *testing.T) {
	checkRow(t, promisedStarRows()[1], 25_000, 40)
}

func TestOverHTTPTheServerCountsWhatIsConsulted(t *testing.T) {
	got, err := promisedStarRows()[1].overHTTP(t.Context(), "3-star-free", 10_000, 1)
	if err != nil || !got.Right || got.Value != 0 || got.Cost > 1850 { // as few as from an edge list
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestPaperRowsHold(t *testing.T) {
	for _, row := range paperRows() {
		checkRow(t, row, min(row.sizes[0], 1e5), 1)
	}
}

func TestEstimatesCoverTheTruthAndAreUnbiased(t *testing.T) {
	const seeds = 12
	for _, row := range slices.DeleteFunc(intervalRows(3e4), func(r intervalRow) bool { return r.params.Degree > 2 }) {
		ts, err := quickly(seeds).measure(t.Context(), row.name, row.trial)
		if err != nil {
			t.Fatal(err)
		}
		_, wrong, _ := ts.counts()
		checkRate(t, row.name, wrong, seeds, 0.05)
		if mean, noise := ts.meanValue(); math.Abs(mean-row.truth) > 4*noise {
			t.Errorf("%s: the mean is %v ± %v, and the truth %v", row.name, mean, noise, row.truth)
		}
	}
}

func TestKeptRowsAreNotRunAgain(t *testing.T) {
	o, runs := quickly(3), 0
	o.keep = t.TempDir()
	for _, seeds := range []int{3, 2, 5} {
		o.seeds = seeds
		ts, err := o.measure(t.Context(), "row", func(_ context.Context, seed uint64) (trial, error) {
			runs++
			return trial{Cost: int(seed)}, nil
		})
		if err != nil || len(ts) != seeds || ts[seeds-1].Cost != seeds {
			t.Fatalf("got %v, %v", ts, err)
		}
	}
	if runs != 5 {
		t.Errorf("ran %d seeds, not 5", runs)
	}
}
