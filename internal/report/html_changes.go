package report

import (
	"fmt"
	"html/template"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/chart"
)

type trendChart struct {
	Title string
	Chart template.HTML
}

// changesView is how a run stands to the one before it and to its baseline, and the trends.
type changesView struct {
	SinceLast, Baseline []string
	Charts              []trendChart
}

// newChangesView returns nil if there is nothing to compare the run with.
func newChangesView(r *findings.Run) *changesView {
	v := &changesView{Baseline: baselineLines(r), Charts: trendCharts(r.Trend)}
	if r.Earlier != nil {
		v.SinceLast = regressionLines(r)
	}
	if len(v.SinceLast)+len(v.Baseline)+len(v.Charts) == 0 {
		return nil
	}
	return v
}

func trendCharts(runs []findings.Record) (charts []trendChart) {
	add := func(title string, ofShares bool, of func(findings.Record) (chart.Range, bool)) {
		var nights []chart.Night
		top := 0.0
		for _, run := range runs {
			if likely, ok := of(run); ok {
				nights, top = append(nights, chart.Night{Started: run.Started, Likely: likely, Alarm: len(run.Regressions) > 0}), max(top, likely.High)
			}
		}
		if !ofShares {
			top = max(top, 5) // so that the ticks are whole numbers
		}
		if len(nights) > 1 && top > 0 {
			label := fmt.Sprintf("%s, over %s.", title, prose.Counted(len(nights), "crawl"))
			charts = append(charts, trendChart{title, chart.Trend(label, chart.NewAxis(top), ofShares, nights)})
		}
	}
	add("Listed URLs", false, func(run findings.Record) (chart.Range, bool) {
		return chart.Range{Low: float64(run.Listed), High: float64(run.Listed)}, true
	})
	for _, rule := range trendRules(runs) {
		if rule.Pages == nil {
			add(rule.Title+" found", false, func(run findings.Record) (chart.Range, bool) {
				bounds, ok := run.Bounds[rule.Name]
				return chart.Range{Low: float64(bounds.Certain.Low), High: float64(bounds.Certain.Low)}, ok
			})
			continue
		}
		add(rule.Title, true, func(run findings.Record) (chart.Range, bool) {
			bounds, ok := run.Bounds[rule.Name]
			likely, listed := bounds.Likely, float64(run.Listed)
			return chart.Range{Low: float64(likely.Low) / listed, High: float64(likely.High) / listed}, ok && run.Listed > 0 && likely.High != result.Unbounded
		})
	}
	return charts
}
