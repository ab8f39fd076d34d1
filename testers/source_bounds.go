package testers

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// mostHits is the highest number of hits that has a count of its own.
const mostHits = 7

// A hitCounts describes how a sample, which took each vertex with probability
// rate, hit some disjoint units: vertices, or groups of them. A unit with j
// in-neighbours is hit Binomial(j, rate) times, and a source never.
type hitCounts struct {
	rate  float64
	units int
	cells [mostHits + 1]float64 // cells[k] units were hit k times

	fanOut int // the most units that one vertex can hit
	fanIn  int // the most in-neighbours of a unit, or zero for no bound
	unseen int // sampled vertices whose edges are unknown

	// outDegrees holds the number of units that each sampled vertex hit, if the
	// units are all the vertices.
	outDegrees meanSample
}

// sourcesAtLeast bounds from below the share of the units that have no in-neighbour.
func (h hitCounts) sourcesAtLeast(delta float64) float64 {
	if h.fanIn == 0 {
		return 0 // one unread hub may lead to them all
	}
	return h.shareAtLeast(true, delta)
}

// sourcesAtMost bounds that share from above.
func (h hitCounts) sourcesAtMost(delta float64) float64 {
	h.unseen = 0 // edges that were missed can only raise this bound
	unhit := h.cells[0] / float64(h.units)
	if h.fanIn == 2 && h.outDegrees.draws > 0 {
		// There are then n − m sources, and one more for each vertex with two in-edges.
		// The out-degrees give m with far less noise than the hits do.
		const forEdges = 0.2
		_, hitTwice := h.band(2, delta*(1-forEdges))
		return min(max(1-h.outDegrees.low(delta*forEdges)+hitTwice/(h.rate*h.rate), 0), unhit)
	}
	return min(1-h.shareAtLeast(false, delta), unhit)
}

// shareAtLeast is the least share of sources, or of other units, over all the
// in-degree histograms whose expected counts lie in confidence bands around
// those observed. It fails with probability delta at most.
//
// It solves the dual linear program: weights for the counts such that a unit's
// expected weight is at most 1 if it is of the kind sought, and 0 if not. The
// weights are then checked against every in-degree, so the bound does not
// depend on the solver's accuracy.
func (h hitCounts) shareAtLeast(sources bool, delta float64) float64 {
	cells := mostHits + 1
	if h.fanIn > 0 {
		cells = min(cells, h.fanIn+1)
	}
	low, high := make([]float64, cells), make([]float64, cells)
	for k := range cells {
		low[k], high[k] = h.band(k, delta/float64(2*cells))
	}
	sought := func(degree int) float64 {
		if (degree == 0) == sources {
			return 1
		}
		return 0
	}
	// Beyond this in-degree, the chance of landing in any cell is negligible and falls.
	last := int(4*mostHits/h.rate) + 32
	unbounded := h.fanIn == 0 || h.fanIn > last
	if !unbounded {
		last = h.fanIn
	}
	weights := h.weights(last, sought, low, high)

	bound, excess := 0.0, math.Inf(-1)
	for k, w := range weights {
		bound += min(w*low[k], w*high[k])
	}
	chances := make([]float64, cells)
	for degree := 0; degree <= last; degree++ {
		hitChances(chances, degree, h.rate)
		mean, reach := 0.0, 0.0
		for k, w := range weights {
			mean, reach = mean+w*chances[k], reach+math.Abs(w)*chances[k]
		}
		if degree == last && unbounded {
			mean = reach
		}
		excess = max(excess, mean-sought(degree))
	}
	return min(max(bound-excess, 0), 1)
}

// weights solves the dual program over a grid of in-degrees up to last. They
// are all zero if it has no solution.
func (h hitCounts) weights(last int, sought func(int) float64, low, high []float64) []float64 {
	var degrees []int
	for degree := 0; degree < last; degree += 1 + degree/5 {
		degrees = append(degrees, degree)
	}
	degrees = append(degrees, last)

	// Each weight, and a constant, is the difference of two variables. Slacks follow.
	cells, rows := len(low), len(degrees)
	firstSlack := 2*cells + 2
	a, limits, basis := mat.NewDense(rows, firstSlack+rows, nil), make([]float64, rows), make([]int, rows)
	costs, scales, chances := make([]float64, firstSlack+rows), make([]float64, cells), make([]float64, cells)
	for _, degree := range degrees {
		hitChances(chances, degree, h.rate)
		for k, chance := range chances {
			scales[k] = max(scales[k], chance, 1e-12)
		}
	}
	for row, degree := range degrees {
		hitChances(chances, degree, h.rate)
		for k, chance := range append(chances[:cells:cells], 1) {
			if k < cells {
				chance /= scales[k]
			}
			a.Set(row, 2*k, chance)
			a.Set(row, 2*k+1, -chance)
		}
		a.Set(row, firstSlack+row, 1)
		// Distinct limits keep the simplex method off degenerate corners.
		limits[row], basis[row] = sought(degree)+1e-8*math.Sqrt(float64(row+2)), firstSlack+row
	}
	for k, scale := range scales {
		costs[2*k], costs[2*k+1] = -low[k]/scale, high[k]/scale
	}
	costs[2*cells], costs[2*cells+1] = -1, 1+1e-9

	weights := make([]float64, cells)
	if _, x, err := lp.Simplex(costs, a, limits, 1e-7, basis); err == nil {
		for k, scale := range scales {
			weights[k] = (x[2*k] - x[2*k+1]) / scale
		}
	}
	return weights
}

// hitChances fills in the probabilities that a unit of some in-degree is hit
// 0, 1, 2, … times.
func hitChances(chances []float64, degree int, rate float64) {
	chance := math.Exp(float64(degree) * math.Log1p(-rate))
	for k := range chances {
		chances[k] = chance
		chance *= float64(max(degree-k, 0)) / float64(k+1) * rate / (1 - rate)
	}
}

// band bounds the expected share of the units that are hit k times. Each end
// fails with probability delta at most, however the edges cluster: as a vertex
// affects at most fanOut units, Chernoff's bound holds with the number of units
// divided by fanOut (by Finner's generalisation of Hölder's inequality).
func (h hitCounts) band(k int, delta float64) (low, high float64) {
	units, doubt := float64(h.units), float64(h.unseen*h.fanOut)
	radius := -math.Log(delta) * float64(h.fanOut) / units
	return divergenceEnd(max(h.cells[k]-doubt, 0)/units, 0, radius), divergenceEnd(min(h.cells[k]+doubt, units)/units, 1, radius)
}

// divergenceEnd finds the share, between seen and limit, from which seen has
// the given Kullback-Leibler divergence. It errs towards limit.
func divergenceEnd(seen, limit, radius float64) float64 {
	term := func(x, y float64) float64 {
		if x == 0 {
			return 0
		}
		return x * math.Log(x/y)
	}
	inside := seen
	for range 50 {
		if mid := (inside + limit) / 2; term(seen, mid)+term(1-seen, 1-mid) < radius {
			inside = mid
		} else {
			limit = mid
		}
	}
	return limit
}

// odds is t, the number of vertices left out for each that is sampled.
func (h hitCounts) odds() float64 { return (1 - h.rate) / h.rate }

// histogram estimates without bias the number of units of each in-degree, which
// is Algorithm 6 on one shared sample. Its first entry is f₀ − t·f₁ + t²·f₂ − ….
// It is nil unless every number of hits has a count.
func (h hitCounts) histogram() []float64 {
	if h.fanIn == 0 || h.fanIn > mostHits {
		return nil
	}
	rates := make([]float64, h.fanIn+1)
	for i := range rates {
		rates[i] = h.rate
	}
	return unthin(h.cells[:h.fanIn+1], rates, float64(h.units))
}

// sumLines are the shares of sources, as multiples of the far share, for which
// the lines of alternatingAtLeast are tightest, each with its share of the error.
var sumLines = [...]struct{ sources, share float64 }{{0.15, 0.04}, {0.75, 0.8}, {2.5, 0.11}, {10, 0.05}}

// alternatingAtLeast bounds the share of sources from below by the sum
// f₀ − t·f₁ + t²·f₂ − …, less a margin that holds at every rate at once.
//
// As the rate falls from 1, the sum is a martingale that starts at the truth. It
// is taken to be normal, so that it ever strays by θ/2 + variance·ln(1/δ)/θ with
// probability δ, for any θ fixed in advance.
//
// The terms of two units are uncorrelated unless they have the same
// in-neighbours. So squares[k] must sum, over the sets of k sampled vertices,
// the square of the number of units hit by just that set: it is cells[k] if no
// edges cluster. The variance also allows for as many clusters of the greatest
// weight as could have gone unseen.
func (h hitCounts) alternatingAtLeast(squares [mostHits + 1]float64, far, delta float64) float64 {
	histogram := h.histogram()
	if histogram == nil {
		return 0
	}
	t, fanOut := h.odds(), float64(h.fanOut)
	heaviest := fanOut * math.Pow(max(t, 1), float64(h.fanIn))
	variance := fanOut*h.cells[0] - 2*math.Log(delta)*heaviest*heaviest
	for k := 1; k <= h.fanIn; k++ {
		variance += squares[k] * math.Pow(t, float64(2*k))
	}
	margin := math.Inf(1)
	for _, line := range sumLines {
		theta := line.sources * min(far, 1) * float64(h.units)
		margin = min(margin, theta/2-variance*math.Log(delta*line.share)/theta)
	}
	return max(histogram[0]-margin-heaviest*float64(1+2*h.unseen), 0) / float64(h.units)
}
