package references

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cespare/xxhash/v2"
)

func TestKeptTargetsSurviveLaterPages(t *testing.T) {
	var kept keptTargets
	want := map[int][]uint64{}
	// Pages that are read again come out of turn, and some fill a block or overflow one.
	for _, page := range []struct{ turn, targets int }{{3, 0}, {4, 5}, {9, targetBlock - 5}, {1, 2}, {10, 2 * targetBlock}, {0, 1}} {
		names := make([]string, page.targets)
		want[page.turn] = make([]uint64, page.targets)
		for i := range names {
			names[i] = fmt.Sprint(page.turn, "-", i)
			want[page.turn][i] = xxhash.Sum64String(names[i])
		}
		slices.Sort(want[page.turn])
		kept.keep(page.turn, names)
	}
	for turn := range 12 {
		got, isKept := kept.of(turn)
		if hashes, wantKept := want[turn]; isKept != wantKept || !slices.Equal(got, hashes) {
			t.Errorf("turn %d: kept is %v with %d hashes, want %v with %d", turn, isKept, len(got), wantKept, len(hashes))
		}
	}
}
