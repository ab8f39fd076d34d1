package testers

import "math"

// onPromise makes a verdict depend on the degree bound, if there is one.
func (a *undirectedRun) onPromise(r Result) Result {
	switch p := a.p; {
	case p.Degree == 0:
	case a.topDegree > p.Degree:
		return undecided(p.degreeBroken(), 0)
	default:
		r.Assumes = append(r.Assumes, p.neighbourBound())
	}
	return r
}

// cannotTell is the verdict when the evidence supports neither answer. suffices
// says whether a sample so many times as large would decide, if it looked the
// same; typical is the usual number of queries, for when the draws are too few to tell.
func (a *undirectedRun) cannotTell(draws, typical float64, suffices func(times float64) bool) Result {
	unreadable := undecided("Some pages could not be read, and the answer depends on them.", 0)
	if !a.spent {
		if a.unknowns == 0 {
			return undecided("The sample held too few live pages to tell.", 0)
		}
		return unreadable
	}
	cost := float64(len(a.vertices))
	if counted, ok := a.g.(interface{ Consulted() int }); ok {
		cost = max(cost, float64(counted.Consulted()))
	}
	// A view may read several vertices for a query, and a small sample shows too little variance.
	const fewDraws, margin = 64, 1.6
	needs := max(margin*typical*(cost+4)/float64(len(a.vertices)+1), 2*cost)
	if draws > 0 && a.p.Mode == Budgeted {
		times := 1.25
		for times*draws < drawsPerVertex*float64(a.n) && !suffices(times) {
			times *= 1.25
		}
		if a.unknowns > 0 && !suffices(times) {
			return unreadable
		}
		if forecast := margin * times * cost; draws >= fewDraws || forecast > needs {
			needs = forecast
		}
	}
	if whole := float64(a.n); cost < whole && (needs > whole || a.p.Mode == Exhaustive) {
		needs = whole
	}
	return undecided("The budget ended before the sample was large enough to tell.", int(math.Ceil(needs)))
}

// narrowed is the estimate that a sample gives, within the bounds that are certain.
func (r countRange) narrowed(value, low, high float64) Estimate {
	if low > r.high || high < r.low {
		low, high = r.low, r.high // the sample is known to have misled
	}
	low, high = max(low, r.low), min(high, r.high)
	return Estimate{Value: min(max(value, low), high), Low: low, High: high, Exact: r.exact()}
}

// within reports whether the interval lies within tolerance of the value.
func (e Estimate) within(tolerance float64) bool {
	return e.High-e.Value <= tolerance && e.Value-e.Low <= tolerance
}
