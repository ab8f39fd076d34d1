package plan

import (
	"math"
	"testing"
)

func TestDividedSharesMakeAWholeAndKeepTheirRatio(t *testing.T) {
	s := Shares{Hubs: 0.6, Breadth: 0.2, Sample: 0.2}.divide(0.4, 0.5)
	for i, off := range []float64{s.Hubs - 0.3, s.Breadth - 0.1, s.Paths - 0.5, s.Sample - 0.1} {
		if math.Abs(off) > 1e-9 {
			t.Errorf("share %d is wrong in %+v", i, s)
		}
	}
}

func TestASearchThatFailsPromisesNothing(t *testing.T) {
	const n = 1e6
	r := searchRecord{ranks: 100, cost: 3}
	now, later, failing := r.forecast(2, 0, n), r.forecast(2, 3000, n), r.forecast(100, 3000, n)
	if !(0.02 < later && later < now && now < 0.15) || failing < 0.99 || (searchRecord{}).forecast(0, 3000, n) != 1 {
		t.Errorf("now %v, later %v, and if all fail %v", now, later, failing)
	}
}
