package measure

import (
	"math"

	"github.com/linksonde/linksonde/crawl/result"
)

// An Effort is a crawl that goes on from this one.
type Effort struct {
	// Growth is how many times larger it is, and Sampled the size that the sample then has.
	Growth  float64
	Sampled int
	// Luck is how many standard deviations more faults it finds than expected.
	Luck float64
}

// hits forecasts the hits of a sample that grows to a larger size. The share so
// far is itself uncertain. On the arcsine scale its spread does not depend on it.
func (e Effort) hits(soFar, size, larger int) int {
	more := float64(larger - size)
	if more <= 0 {
		return soFar
	}
	angle := math.Asin(math.Sqrt((float64(soFar) + 0.375) / (float64(size) + 0.75)))
	angle += e.Luck * math.Sqrt(1/(float64(size)+0.5)+1/more) / 2
	sine := math.Sin(min(max(angle, 0), math.Pi/2))
	return soFar + int(math.Round(sine*sine*more))
}

// A Forecaster says what larger budgets would buy.
type Forecaster struct {
	sample    *Sample
	Consulted int
	// WholeSite is about the budget of a complete crawl, as far as the URLs found
	// show. It is zero if no URL is left that a larger budget would fetch.
	WholeSite int
	// Closing also allows for the URLs yet to be found. It is zero if those cannot be forecast.
	Closing int
}

// Forecaster returns the forecaster for a crawl that has ended.
func (ts *Tallies) Forecaster(consulted int) Forecaster {
	f := Forecaster{sample: ts.Sample, Consulted: consulted}
	if unread := ts.Site.Graph.Unread(); unread > 0 {
		f.WholeSite = RoundUp(consulted + unread)
		if pages := ts.closing(); pages > 0 {
			f.Closing = RoundUp(pages + consulted - len(ts.Site.Graph.Pages()))
		}
	}
	return f
}

// At supposes that the sample keeps its share of the fetches.
func (f Forecaster) At(budget int) Effort {
	growth := float64(budget) / float64(max(f.Consulted, 1))
	return Effort{Growth: growth, Sampled: int(min(growth*float64(f.sample.size+1), float64(f.sample.graph.Listed())))}
}

// Needs returns a budget at which a rule's likely interval would be decisive in 9
// runs of 10, or zero if none can be forecast.
func (f Forecaster) Needs(t Tally, confidence float64, decisive func(result.Interval) bool) int {
	if _, ok := t.Forecast(f.At(f.Consulted), confidence); !ok && t.Rule().Checked != nil {
		return 0 // it takes fetches that the graph does not show, such as those of assets
	}
	return f.Until(func(at Effort) bool {
		likely, ok := t.Forecast(at, confidence)
		return ok && decisive(likely)
	})
}

// Until returns the least budget that would decide a question in 9 runs of 10, or
// else [Forecaster.Closing].
func (f Forecaster) Until(decides func(Effort) bool) int {
	// It tries evenly spread quantiles of luck, and aims at 19 in 20 for a margin.
	const quantiles, mostMisses = 40, 2
	// Where URLs never end, the list still does.
	for budget, last := f.Consulted, false; f.WholeSite > 0 && !last; {
		if budget += budget/4 + 1; f.Closing > 0 && budget >= f.WholeSite {
			break
		}
		at, misses := f.At(budget), 0
		last = at.Sampled == f.sample.graph.Listed() && budget >= f.WholeSite
		for q := quantiles - 1; q >= 0 && misses <= mostMisses; q-- {
			if at.Luck = math.Sqrt2 * math.Erfinv(2*(float64(q)+0.5)/quantiles-1); !decides(at) {
				misses++
			}
		}
		if misses <= mostMisses {
			return RoundUp(budget + budget/8) // checkpoints, and pages under way
		}
	}
	return f.Closing
}

// RoundUp keeps two digits of an estimate.
func RoundUp(estimate int) int {
	unit := 1
	for estimate/unit >= 100 {
		unit *= 10
	}
	return (estimate + unit - 1) / unit * unit
}
