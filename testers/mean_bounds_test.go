package testers

import (
	"math/rand/v2"
	"testing"
)

func TestMeanBoundsHoldAtEverySampleSizeAtOnce(t *testing.T) {
	const runs, delta = 300, 0.2
	for _, c := range []struct{ chance, rare, usual, top float64 }{
		{0.5, 1, 0, 1}, {0.02, 1, 0, 1}, {0.01, 100, 1, 100}, {0.05, 0, 3, 4},
	} {
		mean := c.chance*c.rare + (1-c.chance)*c.usual
		rng, tooHigh, tooLow := rand.New(rand.NewPCG(1, 2)), 0, 0
		for range runs {
			var sample meanSample
			above, below := false, false
			for draws := 1; draws <= 600; draws++ {
				if rng.Float64() < c.chance {
					sample.add(c.rare)
				} else {
					sample.add(c.usual)
				}
				if draws&(draws-1) == 0 || draws%100 == 0 {
					above, below = above || sample.low(delta) > mean, below || sample.high(c.top, delta) < mean
				}
			}
			if above {
				tooHigh++
			}
			if below {
				tooLow++
			}
			if width := sample.high(c.top, delta) - sample.low(delta); width > c.top/6 {
				t.Fatalf("%+v: the bounds are %v apart", c, width)
			}
		}
		if max(tooHigh, tooLow) > runs*delta {
			t.Errorf("%+v: of %d runs, the lower bound was ever wrong in %d and the upper in %d", c, runs, tooHigh, tooLow)
		}
	}
}
