package report

import (
	"cmp"
	"html/template"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const sectionsShown = 200

// sectionsView is the table of sections against the faults found, the worst section first.
type sectionsView struct {
	Columns []tag
	Rows    []sectionRow
	// More is the number of sections that have no row.
	More       int
	AnyCallOut bool
}

type sectionRow struct {
	*result.Section
	Title, Link string
	// Faulty is about the pages with an error or a warning. Cells are those of the columns.
	Faulty sectionCell
	Cells  []sectionCell
}

type sectionCell struct {
	// Value is what the column sorts by.
	Value                       int
	Figure, Detail, Link, Class string
	Bar                         template.HTML
	CalledOut                   bool
}

// sectionName is a section's pattern, but says so if that is the whole site's and the section only holds what is left.
func sectionName(r *findings.Run, s *urlshape.Section) string {
	switch {
	case !s.Rest || s.Pattern != r.Short(r.Root)+"*":
		return readable(s.Pattern)
	case s.Listed == 1 && r.Kinds != nil && slices.ContainsFunc(r.Graph.Home(), func(v findings.Vertex) bool { return r.Graph.IsListed(v) && r.Kinds.Of(v) == s }):
		return "home"
	}
	return "rest of " + readable(s.Pattern)
}

// patternName is the name of the section of the list that has a pattern.
func patternName(r *findings.Run, pattern string) string {
	return sectionName(r, r.Kinds.All[slices.IndexFunc(r.Kinds.All, func(s *urlshape.Section) bool { return s.Pattern == pattern })])
}

func newSectionsView(s *audit.Site, tags []tag) (v sectionsView) {
	r := s.Result
	if len(r.Sections) < 2 {
		return v
	}
	var counts []map[string]int
	faulty, isFaulty := map[string]int{}, make([]bool, s.Graph.Len())
	for _, t := range tags {
		count := map[string]int{}
		for _, page := range t.pages {
			section := s.SectionOf(page)
			if section == nil {
				continue
			}
			count[section.Pattern]++
			if t.isFault() && !isFaulty[page] {
				isFaulty[page] = true
				faulty[section.Pattern]++
			}
		}
		if len(count) > 0 {
			v.Columns, counts = append(v.Columns, t), append(counts, count)
		}
	}
	for i := range r.Sections {
		section := &r.Sections[i]
		row := sectionRow{Section: section, Title: patternName(r, section.Pattern), Link: pagesLink(section.Pattern, "")}
		row.Faulty = newSectionCell(section, tag{Name: "faulty"}, faulty[section.Pattern], r.Whole())
		row.Faulty.Value = max(row.Faulty.Value, section.Affected)
		for j, t := range v.Columns {
			cell := newSectionCell(section, t, counts[j][section.Pattern], r.Whole() || t.rule == nil)
			row.Cells, v.AnyCallOut = append(row.Cells, cell), v.AnyCallOut || cell.CalledOut
		}
		v.Rows = append(v.Rows, row)
	}
	slices.SortStableFunc(v.Rows, func(a, b sectionRow) int { return cmp.Or(b.Faulty.Value-a.Faulty.Value, b.Listed-a.Listed) })
	v.Rows, v.More = prose.First(v.Rows, sectionsShown), max(0, len(v.Rows)-sectionsShown)
	return v
}

func newSectionCell(section *result.Section, t tag, seen int, isAll bool) sectionCell {
	if seen == 0 {
		return sectionCell{}
	}
	cell, bounded := section.Cell(t.Name)
	c := sectionCell{Value: seen, Figure: prose.Number(seen), Link: pagesLink(section.Pattern, t.Name), Class: t.Class, CalledOut: cell.CalledOut}
	whole := float64(section.Listed)
	if isAll || bounded && cell.Certain.Exact() {
		c.Bar = chart.Share(float64(seen)/whole, 0)
		return c
	}
	c.Figure += " seen"
	if bounded && !saysLittle(cell.Likely, section.Listed) {
		c.Value, c.Detail = max(seen, cell.Likely.Low), "likely "+sharesText(cell.Likely, section.Listed)
		c.Bar = chart.Share(float64(cell.Likely.Low)/whole, float64(cell.Likely.High)/whole)
	}
	return c
}
