package measure

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

func TestATruthRecordActsAsASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var record truthRecord
		want := slices.Repeat([]rules.Truth{rules.No}, 200)
		for range rapid.IntRange(0, 300).Draw(t, "changes") {
			turn := rapid.IntRange(0, len(want)-1).Draw(t, "turn")
			want[turn] = rapid.SampledFrom([]rules.Truth{rules.Maybe, rules.No, rules.Yes}).Draw(t, "truth")
			record.set(turn, want[turn])
		}
		var faulty []int
		for turn, truth := range want {
			if got := record.at(turn); got != truth {
				t.Fatalf("turn %d has %v, want %v", turn, got, truth)
			}
			if truth == rules.Yes {
				faulty = append(faulty, turn)
			}
		}
		if got := slices.Collect(record.faulty()); !slices.Equal(got, faulty) {
			t.Fatalf("the faulty turns are %v, want %v", got, faulty)
		}
	})
}
