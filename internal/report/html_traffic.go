package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/chart"
)

// trafficView is what the visits say matters most.
type trafficView struct {
	Lines    []string
	Rankings []ranking
}

// newTrafficView returns nil for a run without traffic.
func newTrafficView(r *findings.Run, tags []tag) *trafficView {
	if r.Traffic == nil {
		return nil
	}
	return &trafficView{trafficLines(r), []ranking{busiestPages(r, tags), sectionVisits(r)}}
}

func busiestPages(r *findings.Run, tags []tag) ranking {
	v := ranking{Title: "The most visited pages", Note: "Each with its errors and warnings."}
	pages := slices.SortedFunc(maps.Keys(r.Sources.Visited), func(a, b findings.Vertex) int { return cmp.Or(r.Visits(b)-r.Visits(a), cmp.Compare(a, b)) })
	for _, page := range prose.First(pages, barsShown) {
		if r.Visits(page) == 0 {
			break
		}
		v.Bars = append(v.Bars, bar{
			URL: r.Graph.URL(page), Figure: prose.Number(r.Visits(page)), Chart: chart.Share(float64(r.Visits(page))/float64(r.Visits(pages[0])), 0),
			Tags: slices.DeleteFunc(slices.Clone(tags), func(t tag) bool { return !t.isFault() || !t.has(page) }),
		})
	}
	return v
}

func sectionVisits(r *findings.Run) ranking {
	v := ranking{Title: "Visits by section", Note: "Each section's share of the visits, above its share of the link equity."}
	if r.Shape == nil || len(r.Sections) < 2 {
		return v
	}
	v.Estimated = r.Shape.Equity.Basis != "exact"
	equity := map[string]float64{}
	for _, s := range r.Shape.Equity.Sections {
		equity[s.Pattern] = s.Share
	}
	for _, s := range prose.First(r.Traffic.Sections, barsShown) {
		visits := float64(s.Visits) / float64(r.Traffic.Visits)
		v.Bars = append(v.Bars, bar{
			Name:   patternName(r, s.Pattern),
			Figure: equityText(visits) + "; " + equityText(equity[s.Pattern]) + " of equity", Chart: chart.Pair(visits, equity[s.Pattern]),
		})
	}
	return v
}
