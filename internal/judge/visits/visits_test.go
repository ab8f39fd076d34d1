package visits

import (
	"slices"
	"testing"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

func TestEachVisitIsDrawnOnce(t *testing.T) {
	counts := make([]int, Busiest+50)
	for page := range counts {
		counts[page] = page // the busiest come last, and page 0 has none
	}
	s, drawn := NewSample(counts, 1), make([]int, 50)
	for i := range s.Drawn(0, func(int) bool { return true }) {
		page, _ := s.Draw(i)
		drawn[page]++
	}
	if !slices.Equal(drawn, counts[:50]) || s.Head()[0] != len(counts)-1 {
		t.Errorf("drew %v, after %v", drawn, s.Head())
	}
}

// The reader stops as soon as an interval misses, which is the worst rule for stopping.
func TestBoundsHoldAtAnyStoppingTime(t *testing.T) {
	const pages, seeds = 5000, 200
	counts, truth := make([]int, pages), 0
	isFaulty := func(page int) bool { return page%7 == 3 }
	for page := range counts {
		if counts[page] = 100_000 / (page + 1); isFaulty(page) {
			truth += counts[page]
		}
	}
	misses := 0
	for seed := range uint64(seeds) {
		s, read := NewSample(counts, seed), map[int]bool{}
		for _, page := range s.Head() {
			read[page] = true
		}
		proved := func(page int) rules.Truth {
			switch {
			case !read[page]:
				return rules.Maybe
			case isFaulty(page):
				return rules.Yes
			}
			return rules.No
		}
		for i := range 200 {
			page, _ := s.Draw(i)
			if read[page] = true; i%50 != 49 {
				continue
			}
			b := s.Bounds(proved, i+1, 0.9)
			if !b.Certain.Holds(truth) || b.Likely.High-b.Likely.Low > s.Total()/4 {
				t.Fatalf("seed %d: %+v, and the truth is %d", seed, b, truth)
			}
			if !b.Likely.Holds(truth) {
				misses++
				break
			}
		}
	}
	if misses > seeds/10 {
		t.Errorf("%d of %d runs missed", misses, seeds)
	}
}
