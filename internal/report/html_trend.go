package report

import (
	_ "embed" // for the template
	"fmt"
	"html/template"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report/chart"
)

//go:embed trend.html
var trendTemplate string

type trendChart struct {
	Title string
	Chart template.HTML
}

// trendSection returns the part of the page about earlier runs: what has changed
// since the last, and the trends. It is empty for a cache's first run.
func trendSection(r *findings.Run) (template.HTML, error) {
	var view struct {
		Regressions []string
		Charts      []trendChart
	}
	if r.Earlier != nil {
		for _, line := range regressionLines(r) {
			view.Regressions = append(view.Regressions, Plain(line))
		}
	}
	if len(r.Trend) > 1 {
		view.Charts = trendCharts(r.Trend)
	}
	parsed, err := template.New("trend").Parse(trendTemplate)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = parsed.Execute(&text, view)
	return template.HTML(strings.TrimSpace(text.String())), err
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
			label := fmt.Sprintf("%s, over %s.", title, counted(len(nights), "crawl"))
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
