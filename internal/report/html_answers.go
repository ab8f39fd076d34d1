package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/report/chart"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/verdict"
	"github.com/linksonde/linksonde/testers"
)

// answersView is the top of the page: the verdicts and the measures.
type answersView struct {
	Verdicts []verdictView
	// Quiet is the verdict that any menu decides.
	Quiet      string
	Gates      []string
	Measures   []measureView
	Ruler      template.HTML
	Estimated  bool
	Confidence string
}

type verdictView struct {
	Verdict               testers.Verdict
	Headline, Text, Basis string
}

type measureView struct {
	Title, Meaning string
	// Figure is the count at a glance, and Details say how sure it is.
	Figure  string
	Details []string
	Note    string
	Bar     template.HTML
}

func newAnswersView(r *survey.Result) answersView {
	v := answersView{Gates: gateLines(r), Confidence: confidenceText(r.Confidence)}
	for _, name := range verdict.Names() {
		t, ok := r.Tests[name]
		if !ok {
			continue
		}
		text := verdictText(name, t, func(url string) string { return clip(shortener(r)(url)) }) + assumptionsText(t.Assumes)
		if name == verdict.ThreeStarFree {
			v.Quiet = text
		} else {
			v.Verdicts = append(v.Verdicts, verdictView{t.Verdict, verdictHeadline(name, t), text, basisText(t, r)})
		}
	}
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

func verdictHeadline(name string, t result.Test) string {
	headline := map[string]map[testers.Verdict]string{
		verdict.StrongConnectivity: {
			testers.Reject: "Some pages are cut off from the rest", testers.Accept: "Every page can reach every other",
			testers.Undecided: "Too early to tell if all pages are connected",
		},
		verdict.Sequences: {
			testers.Reject: "A sequence of pages forks", testers.Accept: "Sequences of pages run straight",
			testers.Undecided: "Too early to tell if sequences fork",
		},
	}[name][t.Verdict]
	if t.Verdict == testers.Accept && t.Basis != testers.Exact {
		return map[string]string{verdict.StrongConnectivity: "Few pages are cut off, if any", verdict.Sequences: "Few sequences fork, if any"}[name]
	}
	return headline
}

func basisText(t result.Test, r *survey.Result) string {
	switch {
	case t.Verdict == testers.Undecided:
		return "Undecided"
	case t.Basis == testers.Statistical:
		return "Likely (" + confidenceText(r.Confidence) + ")"
	case len(t.Assumes) > 0:
		return "Proved, on an assumption"
	}
	return "Certain"
}

// shareMeasures lists the measures that are shares of the list.
func shareMeasures(r *survey.Result) []*rules.Rule {
	return slices.DeleteFunc(measures(r.Measures), func(rule *rules.Rule) bool { return rule.Pages == nil })
}

func shares(i result.Interval, r *survey.Result) chart.Range {
	return chart.Range{Low: float64(i.Low) / float64(r.Listed), High: float64(i.High) / float64(r.Listed)}
}

func newMeasureView(rule *rules.Rule, m result.Measure, r *survey.Result, axis chart.Axis) measureView {
	v := measureView{Title: rule.Title, Note: measureNote(m), Meaning: rule.Meaning}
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

func newProgressView(r *survey.Result) progressView {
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

func outlookRows(r *survey.Result) [][]string {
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
