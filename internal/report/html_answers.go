package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/report/chart"
)

// answersView is the measures, with any verdict or gate.
type answersView struct {
	Outcomes   []string
	Measures   []measureView
	Ruler      template.HTML
	Estimated  bool
	Confidence string
}

type measureView struct {
	Title, Meaning string
	// Figure is the count at a glance, and Details say how sure it is.
	Figure  string
	Details []string
	Note    string
	Bar     template.HTML
}

func newAnswersView(r *findings.Run) answersView {
	v := answersView{Outcomes: outcomes(r), Confidence: confidenceText(r.Confidence)}
	top := 0.01
	for _, rule := range shareMeasures(r) {
		top = max(top, shares(r.Measures[rule.Name].Likely, r).High)
		v.Estimated = v.Estimated || !r.Measures[rule.Name].Certain.Exact()
	}
	axis := chart.NewAxis(min(1, 1.05*top))
	if r.Listed > 0 {
		v.Ruler = chart.Ruler(axis)
	}
	for _, rule := range measures(r.Measures) {
		v.Measures = append(v.Measures, newMeasureView(rule, r.Measures[rule.Name], r, axis))
	}
	return v
}

// shareMeasures lists the measures that are shares of the list.
func shareMeasures(r *findings.Run) []*rules.Rule {
	return slices.DeleteFunc(measures(r.Measures), func(rule *rules.Rule) bool { return rule.Pages == nil })
}

func shares(i result.Interval, r *findings.Run) chart.Range {
	return chart.Range{Low: float64(i.Low) / float64(r.Listed), High: float64(i.High) / float64(r.Listed)}
}

func newMeasureView(rule *rules.Rule, m result.Measure, r *findings.Run, axis chart.Axis) measureView {
	v := measureView{Title: rule.Title, Note: strings.Join(measureNotes(m, r), " "), Meaning: rule.Meaning}
	if m.Withheld != "" {
		v.Note += " No lower bound yet: " + m.Withheld + "."
	}
	if rule.Targets != nil {
		v.Figure = certainText(rule, m.Bounds, r.Listed)
		return v
	}
	v.Bar = chart.Bar(axis, shares(m.Certain, r), shares(m.Likely, r))
	switch count := m.Certain.Low; {
	case !m.Certain.Exact():
		v.Figure = likelyText(rule, m.Bounds, r.Listed)
		certain, _, _ := strings.Cut(certainText(rule, m.Bounds, r.Listed), " (") // the bar shows its share
		v.Details = []string{fmt.Sprintf("Likely: %s to %s", number(m.Likely.Low), counted(m.Likely.High, "page")), "Certain: " + certain}
	case count == 0:
		v.Figure = "none"
	default:
		v.Figure = counted(count, "page")
		if share := percent(count, r.Listed, math.Round); share != "0%" {
			v.Details = []string{share + " of the list"}
		}
	}
	return v
}

// progressView shows how the intervals narrowed, and how they would go on.
type progressView struct {
	Funnels []figure
	// Outlook is a table whose first row is its heading.
	Outlook [][]string
	// Budget is the next to try.
	Budget string
}

// A figure is a chart with its caption.
type figure struct {
	Title, Note string
	Chart       template.HTML
}

func newProgressView(r *findings.Run) progressView {
	var v progressView
	for _, rule := range shareMeasures(r) {
		steps := func(snapshots []result.Snapshot) []chart.Step {
			var steps []chart.Step
			for _, s := range snapshots {
				if b, ok := s.Measures[rule.Name]; ok {
					steps = append(steps, chart.Step{Fetches: s.Consulted, Certain: shares(b.Certain, r), Likely: shares(b.Likely, r)})
				}
			}
			return steps
		}
		m, top := r.Measures[rule.Name], 1.0
		if !rule.ByPaths {
			top = min(1, max(0.1, 4*shares(m.Likely, r).High))
		}
		label := fmt.Sprintf("%s narrowed to %s after %s.", rule.Title, countText(m.Bounds), counted(r.Consulted, "URL"))
		v.Funnels = append(v.Funnels, figure{Title: rule.Title, Chart: chart.Funnel(label, chart.NewAxis(top), steps(r.History), steps(r.Outlook))})
	}
	if !r.Complete {
		v.Budget = "all"
	}
	if len(r.Outlook) > 0 {
		v.Budget, v.Outlook = fmt.Sprint(r.Outlook[0].Consulted), outlookRows(r)
	}
	return v
}

func outlookRows(r *findings.Run) [][]string {
	row := func(title string, cell func(rule *rules.Rule) string) []string {
		cells := []string{title}
		for _, rule := range measures(r.Outlook[0].Measures) {
			cells = append(cells, cell(rule))
		}
		return cells
	}
	at := func(s result.Snapshot, remark string) []string {
		return row(number(s.Consulted)+remark, func(rule *rules.Rule) string {
			if b := s.Measures[rule.Name]; !b.Certain.Exact() {
				return likelyText(rule, b, r.Listed)
			}
			return "exact"
		})
	}
	rows := [][]string{row("Budget", func(rule *rules.Rule) string { return rule.Title }), at(r.History[len(r.History)-1], " (now)")}
	for _, snapshot := range r.Outlook {
		rows = append(rows, at(snapshot, ""))
	}
	return append(rows, row("all (at least "+number(r.Found)+")", func(*rules.Rule) string { return "exact" }))
}
