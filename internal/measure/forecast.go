package measure

import (
	"math"

	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/sitegraph"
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
		if pages := closing(ts.Site.Graph); pages > 0 {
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
	for budget := f.Consulted + f.Consulted/4 + 1; budget < f.WholeSite; budget += budget/4 + 1 {
		at, misses := f.At(budget), 0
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

// closing forecasts the pages of a complete crawl. Each page that is read may name
// new unlisted URLs, as the latest half did. If those breed about as fast as they
// are read, as pagers and facets do, no end can be seen, and it returns zero.
func closing(g *sitegraph.Graph) int {
	const (
		mostBreeding = 0.8
		// margin covers the fetches that are no pages, such as assets.
		margin = 1.15
	)
	var read, named, unread [2]float64 // by whether the page is unlisted
	kind := func(v sitegraph.Vertex) int {
		if g.IsListed(v) {
			return 0
		}
		return 1
	}
	known := sitegraph.Vertex(g.Listed() - 1)
	var all [2]int
	for _, page := range g.Pages() {
		all[kind(page.Vertex)]++
	}
	left := all
	for _, page := range g.Pages() {
		before := known
		for _, to := range page.Targets {
			known = max(known, to)
		}
		k := kind(page.Vertex)
		if left[k]--; 2*left[k] < all[k] {
			read[k]++
			named[k] += float64(known - before)
		}
	}
	for v := range sitegraph.Vertex(g.Len()) {
		if g.Page(v) == nil && !g.TooDeep(v) {
			unread[kind(v)]++
		}
	}
	unlisted := 0.0
	if g.Len() > g.Listed() {
		atMost := func(k int) float64 { return (named[k] + 2*math.Sqrt(named[k]) + 1) / (read[k] + 1) }
		if atMost(1) > mostBreeding && unread[1]+named[0] > 0 {
			return 0
		}
		unlisted = (unread[1] + unread[0]*atMost(0)) / (1 - min(atMost(1), mostBreeding))
	}
	return int(margin * (float64(len(g.Pages())) + unread[0] + unlisted))
}

// RoundUp keeps two digits of an estimate.
func RoundUp(estimate int) int {
	unit := 1
	for estimate/unit >= 100 {
		unit *= 10
	}
	return (estimate + unit - 1) / unit * unit
}
