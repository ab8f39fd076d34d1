package main

import "testing"

func TestEveryBreakageIsCaughtAndNoQuietNightAlarms(t *testing.T) {
	t.Parallel()
	a, err := studyAlarms(t.Context(), size{pages: 10_000, nights: 3, seeds: 1})
	if err != nil {
		t.Fatal(err)
	}
	if len(a.caught) != len(breakages) || len(a.falseAlarms) > 0 {
		t.Error(a.table())
	}
}

func TestRememberedPathsNarrowTheBoundAndProveNothingByThemselves(t *testing.T) {
	t.Parallel()
	b := &bounds{byNight: make([][]float64, 5), fresh: make([][]float64, 5)}
	if err := b.watch(t.Context(), shopOf(50_000, false, 2), 1); err != nil {
		t.Fatal(err)
	}
	if first, fifth := b.byNight[0][0], b.byNight[4][0]; first < 30 || fifth > 10 || b.rebuilt[0] < 30 || b.misses > 0 {
		t.Error(b.row())
	}
}
