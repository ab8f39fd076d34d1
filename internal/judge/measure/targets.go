package measure

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A targetTally counts the faults in what pages refer to. Those are no sample
// of anything, so nothing is likely but what is certain.
type targetTally struct {
	rule *rules.Rule
	rules.Finder
}

func (t targetTally) Rule() *rules.Rule { return t.rule }

func (t targetTally) Bounds(float64) result.Bounds {
	count, all := t.Count()
	certain := result.Interval{Low: count, High: result.Unbounded}
	if all {
		certain.High = count + t.unknown().Count
	}
	return result.Bounds{Certain: certain, Likely: certain}
}

func (t targetTally) Conclude(confidence float64) result.Measure {
	_, faults := t.Faults()
	urls := []string{}
	for _, f := range faults[:min(len(faults), result.MaxURLs)] {
		urls = append(urls, f.URL)
	}
	m := describe(t.rule, t.Bounds(confidence), urls)
	m.Unknown = t.unknown()
	return m
}

// unknown returns the targets that gave no clear answer, if the finder knows of any.
func (t targetTally) unknown() result.Examples {
	if finder, ok := t.Finder.(interface{ Unknown() result.Examples }); ok {
		return finder.Unknown()
	}
	return result.Examples{}
}

func (t targetTally) Forecast(Effort, float64) (result.Interval, bool) {
	return result.Interval{}, false
}

func (t targetTally) Faults() ([]sitegraph.Vertex, []rules.Fault) {
	faults := slices.Clone(t.Finder.Faults())
	slices.SortFunc(faults, func(a, b rules.Fault) int { return strings.Compare(a.URL, b.URL) })
	return nil, faults
}
