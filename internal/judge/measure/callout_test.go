package measure

import (
	"math/rand/v2"
	"testing"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

func TestStandsOut(t *testing.T) {
	of := func(yes, no, maybe int) counts { return counts{rules.Yes: yes, rules.No: no, rules.Maybe: maybe} }
	for _, c := range []struct {
		name           string
		section, whole counts
		chance         float64
		want           bool
	}{
		// Four faults all fall among four of eight pages once in 70 deals.
		{"just rare enough", of(4, 0, 0), of(4, 4, 0), 1.0 / 69, true},
		{"just too common", of(4, 0, 0), of(4, 4, 0), 1.0 / 71, false},
		{"no faults", of(0, 50, 0), of(0, 500, 0), 0.05, false},
		{"faults everywhere", of(50, 0, 0), of(500, 0, 0), 0.05, false},
		{"the only section", of(50, 50, 0), of(50, 50, 0), 0.05, false},
		{"not sampled", of(0, 0, 0), of(50, 50, 0), 0.05, false},
		{"the rest is unjudged", of(50, 0, 0), of(50, 0, 450), 0.05, false},
		{"the section is mostly unjudged", of(1, 0, 49), of(10, 441, 49), 0.05, false},
		{"real, but small", of(1200, 8800, 0), of(10_200, 89_800, 0), 0.05, false},
	} {
		if got := standsOut(c.section, c.whole, c.chance); got != c.want {
			t.Errorf("%s: got %t", c.name, got)
		}
	}
}

func TestACellsIntervalHoldsWhicheverPagesAreUnjudged(t *testing.T) {
	const n, faulty, sampled, runs = 2000, 300, 150, 200
	random := rand.New(rand.NewPCG(1, 2))
	for _, hidden := range []rules.Truth{rules.Maybe, rules.Yes, rules.No} {
		missed := 0
		for range runs {
			truths := make([]rules.Truth, sampled)
			for i, page := range random.Perm(n)[:sampled] {
				if truths[i] = rules.No; page < faulty {
					truths[i] = rules.Yes
				}
				if truths[i] == hidden && page%2 == 0 {
					truths[i] = rules.Maybe
				}
			}
			if likely := prefixBounds(n, truths, 0.95, cellPrefixes); likely.Low > faulty || likely.High < faulty {
				missed++
			}
		}
		if missed > runs/20 {
			t.Errorf("with half of truth %d hidden, %d of %d intervals missed", hidden, missed, runs)
		}
	}
}
