package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// saysLittle reports whether an interval is so wide that it only means "not known".
func saysLittle(i result.Interval, whole int) bool { return 2*(i.High-i.Low) > whole }

// totalsLine counts each measure but the orphans, which belong to the structure.
func totalsLine(r *findings.Run) string {
	var found, none, rare []string
	ceiling := 0
	for _, rule := range measures(r.Measures) {
		m, plural := r.Measures[rule.Name], findings.MidSentence(rule.Title)
		count := prose.Counted(m.Certain.Low, strings.TrimSuffix(plural, "s"))
		switch {
		case rule.ByPaths:
		case m.Certain.Exact() && m.Certain.Low == 0:
			none = append(none, plural)
		case m.Certain.Exact():
			found = append(found, count)
		case m.Estimate != nil && *m.Estimate > m.Certain.Low && !saysLittle(m.Likely, r.Listed):
			found = append(found, fmt.Sprintf("about %s %s (likely %s)", about(*m.Estimate, math.Round), plural, sharesText(m.Likely, r.Listed)))
		case m.Certain.Low > 0:
			found = append(found, "at least "+count)
		case rule.Pages != nil && !saysLittle(m.Likely, r.Listed):
			rare, ceiling = append(rare, plural), max(ceiling, m.Likely.High)
		}
	}
	var sentences []string
	if len(found) > 0 {
		sentences = append(sentences, sentence(strings.Join(found, ", ")))
	}
	if len(rare) > 0 {
		sentences = append(sentences, fmt.Sprintf("No %s were seen (likely at most %s).", english.WordSeries(rare, "or"), percent(ceiling, r.Listed, math.Ceil)))
	}
	if len(none) > 0 {
		sentences = append(sentences, "No "+english.WordSeries(none, "or")+".")
	}
	return strings.Join(sentences, " ")
}

func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

// measureRows is the table of measures, with a heading unless all are exact.
func measureRows(bounds map[string]result.Bounds, listed int, confidence float64) [][]string {
	estimated := listed > 0 && slices.ContainsFunc(slices.Collect(maps.Values(bounds)), func(b result.Bounds) bool { return !b.Certain.Exact() })
	var rows [][]string
	if estimated {
		rows = append(rows, []string{"", "likely (" + confidenceText(confidence) + ")", "certain"})
	}
	for _, rule := range measures(bounds) {
		if b := bounds[rule.Name]; estimated {
			rows = append(rows, []string{rule.Title, likelyText(rule, b, listed), certainText(rule, b, listed)})
		} else {
			rows = append(rows, []string{rule.Title, certainText(rule, b, listed)})
		}
	}
	return rows
}

// Planted is the truth of a generated site.
type Planted struct {
	// Counts are by the name of a measure.
	Counts map[string]int
	// Within is the number of listed pages within Clicks of home.
	Within, Clicks int
	// Core is the number of listed pages that all lead to one another.
	Core int
}

// plantedRows sets a run's answers beside the truth.
func plantedRows(r *findings.Run, truth *Planted) [][]string {
	rows := [][]string{{"", "estimate", "likely (" + confidenceText(r.Confidence) + ")", "planted"}}
	share := func(count int) string { return percent(count, r.Listed, math.Round) }
	for _, rule := range measures(r.Measures) {
		count, known := truth.Counts[rule.Name]
		if m := r.Measures[rule.Name]; known && rule.Pages != nil {
			row := []string{rule.Title, "", likelyText(rule, m.Bounds, r.Listed), share(count)}
			if m.Estimate != nil {
				row[1] = share(*m.Estimate)
			}
			rows = append(rows, row)
		}
	}
	within := r.Shape.Within[truth.Clicks-1]
	rows = append(rows, []string{"Within " + prose.Counted(truth.Clicks, "click"), "", "at least " + percent(within.Likely.Low, r.Listed, math.Floor), share(truth.Within)})
	return append(rows, []string{"In the linked core", "", "at least " + percent(r.Shape.BowTie.Core.Likely.Low, r.Listed, math.Floor), share(truth.Core)})
}
