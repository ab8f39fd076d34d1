package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
)

const (
	sectionsShown = 20
	cellExamples  = 5
)

// gridView is the picture of sections against the rules that found something.
type gridView struct {
	Columns []*audit.Finding
	Rows    []gridRow
	// More is the number of sections that have no row.
	More                  int
	Estimated, AnyCallOut bool
}

type gridRow struct {
	Name, Size string
	Cells      []gridCell
}

type gridCell struct {
	ID, Figure string
	Bar        template.HTML
	CalledOut  bool

	Finding  *audit.Finding
	Section  string
	Details  []string
	Examples []string
}

func newGridView(s *audit.Site, all []*audit.Finding) gridView {
	sections := s.Result.Sections
	v := gridView{More: max(0, len(sections)-sectionsShown)}
	if len(sections) < 2 {
		return v
	}
	var examples []map[*result.Section][]string
	for _, f := range all {
		if _, ok := sections[0].Cell(f.Rule.Name); ok && !f.ByLink {
			v.Columns, examples = append(v.Columns, f), append(examples, s.ExamplesBySection(f, cellExamples))
		}
	}
	for i := range first(sections, sectionsShown) {
		section := &sections[i]
		row := gridRow{Name: sectionName(readable(section.Pattern), section.Rest), Size: counted(section.Listed, "page")}
		if section.Sampled < section.Listed {
			row.Size += ", " + number(section.Sampled) + " sampled"
		}
		for j, f := range v.Columns {
			cell, _ := section.Cell(f.Rule.Name)
			c := newGridCell(cell, section, s.Result.Confidence)
			c.ID, c.Finding, c.Section, c.Examples = fmt.Sprintf("cell-%d-%d", i, j), f, row.Name, examples[j][section]
			row.Cells = append(row.Cells, c)
			v.Estimated, v.AnyCallOut = v.Estimated || !cell.Certain.Exact(), v.AnyCallOut || cell.CalledOut
		}
		v.Rows = append(v.Rows, row)
	}
	return v
}

func newGridCell(cell result.Cell, section *result.Section, confidence float64) gridCell {
	whole := section.Listed
	c := gridCell{CalledOut: cell.CalledOut, Bar: chart.Share(chart.Range{Low: float64(cell.Likely.Low) / float64(whole), High: float64(cell.Likely.High) / float64(whole)})}
	// Whole percentages fit in a cell. They are rounded outwards.
	low, high := 100*cell.Likely.Low/whole, (100*cell.Likely.High+whole-1)/whole
	switch count := cell.Certain.Low; {
	case cell.Certain.Exact() && count == 0:
		c.Figure, c.Bar = "none", ""
	case cell.Certain.Exact():
		c.Figure = number(count)
		c.Details = []string{fmt.Sprintf("%s of its %s (%s).", number(count), counted(whole, "page"), percent(count, whole, math.Floor))}
	default:
		switch {
		case low > 0:
			c.Figure = fmt.Sprintf("%d–%d%%", low, high)
		case count > 0:
			c.Figure = number(count) + " found"
		default:
			c.Figure = fmt.Sprintf("≤ %d%%", high)
		}
		c.Details = []string{
			fmt.Sprintf("Likely (%s): %s of its %s.", confidenceText(confidence), sharesText(cell.Likely, whole), counted(whole, "page")),
			fmt.Sprintf("Certain: %s to %s.", number(count), counted(cell.Certain.High, "page")),
			fmt.Sprintf("Of %s sampled, %s proved faulty and %s could not be judged.", number(section.Sampled), number(cell.Faulty), number(cell.Unjudged)),
		}
	}
	if cell.CalledOut {
		c.Details = append(c.Details, "This is commoner here than in the rest of the list, by more than chance explains.")
	}
	return c
}

// passedText names the rules, measures aside, that found nothing.
func passedText(s *audit.Site) string {
	var names []string
	for _, t := range s.Result.Checks {
		if rule := t.Rule; rule.Measure == 0 && rule.Carries == nil && s.Result.Rules[rule.Name].Certain.Low == 0 {
			names = append(names, rule.Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}
