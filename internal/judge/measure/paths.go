package measure

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A pathTally counts a fault that paths decide, such as being too deep. A path
// can clear a page that was never read, so the tally judges the whole list.
type pathTally struct{ *PageTally }

func (t pathTally) Bounds(confidence float64) result.Bounds {
	var counts counts
	for v := range sitegraph.Vertex(t.graph.Listed()) {
		counts[t.TruthOf(v)]++
	}
	certain := result.Interval{Low: counts[rules.Yes], High: counts[rules.Yes] + counts[rules.Maybe]}
	if certain.Exact() {
		return result.Bounds{Certain: certain, Likely: certain}
	}
	high, _ := t.sample.BestPrefix(func(v sitegraph.Vertex) bool { return t.TruthOf(v) != rules.No }, 1-confidence)
	t.likely = t.likely.Within(result.Interval{High: high}.Within(certain))
	return result.Bounds{Certain: certain, Likely: t.likely}
}

func (t pathTally) Conclude(confidence float64) result.Measure {
	pages, _ := t.Faults()
	return describe(t.rule, t.Bounds(confidence), firstURLs(t.graph, slices.Values(pages)))
}

func (t pathTally) Forecast(Effort, float64) (result.Interval, bool) { return result.Interval{}, false }

func (t pathTally) Faults() (pages []sitegraph.Vertex, _ []rules.Fault) {
	for v := range sitegraph.Vertex(t.graph.Listed()) {
		if t.TruthOf(v) == rules.Yes {
			pages = append(pages, v)
		}
	}
	return pages, nil
}
