package measure

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/testers"
)

func TestSampleBoundsAreThoseOfTheNarrowestPrefixes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		truths := rapid.SliceOfN(rapid.SampledFrom([]rules.Truth{rules.No, rules.No, rules.No, rules.Yes, rules.Maybe}), 0, 60).Draw(t, "truths")
		n := len(truths) + rapid.IntRange(1, 5000).Draw(t, "unread")
		want, hits, unsure := result.Interval{High: n}, 0, 0
		for i, truth := range truths {
			switch truth {
			case rules.Yes:
				hits++
			case rules.Maybe:
				unsure++
			case rules.No:
			}
			low, _ := testers.ShareBounds(n, i+1, hits, 0.95)
			_, high := testers.ShareBounds(n, i+1, hits+unsure, 0.95)
			want = result.Interval{Low: max(want.Low, low), High: min(want.High, high)}
		}
		if got := SampleBounds(n, truths, 0.95); want.Low <= want.High && got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
