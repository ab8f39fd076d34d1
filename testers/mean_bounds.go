package testers

import (
	"cmp"
	"math"
	"slices"
)

// meanStakes are the shares of its capital that each bettor stakes on a draw,
// and meanStakeWeights their shares of the starting capital. The boldest has
// most, because it is the one that settles rare events.
var (
	meanStakes       = [...]float64{0.95, 0.6, 0.3, 0.15, 0.07, 0.03, 0.01, 0.003, 0.001}
	meanStakeWeights = [...]float64{0.36, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08}
)

// A meanSample holds independent draws of a variable that is never negative,
// and bounds its mean.
//
// The bounds are confidence sequences by betting: they hold at every sample
// size at once. A bettor who stakes a share b of its capital on x/μ has a fair
// game if μ is the mean, so by Ville's inequality its capital ever grows by
// 1/δ with probability at most δ. The capital is monotone in each draw, so a
// draw known only in part may enter a lower bound at its least, and an upper
// bound at its most.
type meanSample struct {
	counts []valueCount // by ascending value
	draws  float64
}

type valueCount struct{ value, count float64 }

func (t *meanSample) add(x float64) {
	at, found := slices.BinarySearchFunc(t.counts, x, func(c valueCount, x float64) int { return cmp.Compare(c.value, x) })
	if !found {
		t.counts = slices.Insert(t.counts, at, valueCount{value: x})
	}
	t.counts[at].count++
	t.draws++
}

func (t *meanSample) addIf(happened bool) {
	if happened {
		t.add(1)
	} else {
		t.add(0)
	}
}

func (t meanSample) mean() float64 {
	sum := 0.0
	for _, c := range t.counts {
		sum += c.value * c.count
	}
	return sum / max(t.draws, 1)
}

// times is a sample so many times as large, with the same shares.
// It forecasts what a larger budget would show.
func (t meanSample) times(factor float64) meanSample {
	larger := meanSample{counts: slices.Clone(t.counts), draws: t.draws * factor}
	for i := range larger.counts {
		larger.counts[i].count *= factor
	}
	return larger
}

// low is below the mean, but for a chance of delta.
func (t meanSample) low(delta float64) float64 {
	ruledOut, possible := 0.0, t.mean()
	if possible == 0 {
		return 0
	}
	for range 36 {
		if mid := (ruledOut + possible) / 2; t.capital(mid)*delta >= 1 {
			ruledOut = mid
		} else {
			possible = mid
		}
	}
	return ruledOut
}

// high is above the mean of a variable that is at most top, but for a chance of delta.
func (t meanSample) high(top, delta float64) float64 {
	shortfall := meanSample{counts: slices.Clone(t.counts), draws: t.draws}
	for i, c := range t.counts {
		shortfall.counts[i].value = max(0, top-c.value)
	}
	return top - shortfall.low(delta)
}

// capital is what the bettors have made of 1 by betting that the mean exceeds mu.
func (t meanSample) capital(mu float64) float64 {
	total := 0.0
	for i, stake := range meanStakes {
		growth := 0.0
		for _, c := range t.counts {
			growth += c.count * math.Log1p(stake*(c.value/mu-1))
		}
		total += meanStakeWeights[i] * math.Exp(growth)
	}
	return total
}
