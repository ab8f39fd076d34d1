package report

import (
	"bufio"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings/redirectmap"
	"github.com/linksonde/linksonde/internal/prose"
)

// patternsShown is how many patterns, and faults of the map, are written for people to read.
const patternsShown = 20

var redirectFormats = map[string]func(*bufio.Writer, *redirectmap.Result) error{
	"text": redirectsText, "csv": redirectsCSV, "junit": redirectsJUnit, "markdown": redirectsMarkdown,
	"json": func(out *bufio.Writer, r *redirectmap.Result) error { return JSON(out, r) },
}

// RedirectFormats lists the formats of a checked redirect map.
func RedirectFormats() []string { return slices.Sorted(maps.Keys(redirectFormats)) }

// Redirects writes a checked redirect map in one of [RedirectFormats].
func Redirects(w io.Writer, format string, r *redirectmap.Result) error {
	out := bufio.NewWriter(w)
	if err := redirectFormats[format](out, r); err != nil {
		return err
	}
	return out.Flush()
}

func redirectsHeadline(r *redirectmap.Result) string {
	unknown := r.Counts[redirectmap.Unknown]
	line := fmt.Sprintf("%s: %s right, %s wrong", prose.Counted(len(r.Rows), "row"),
		prose.Number(r.Counts[redirectmap.Right]), prose.Number(len(r.Rows)-unknown-r.Counts[redirectmap.Right]))
	if unknown > 0 {
		line += ", " + prose.Number(unknown) + " not read"
	}
	return line + "."
}

// patternLine passes the words that came from a site or a file through quote.
func patternLine(p redirectmap.Pattern, quote func(string) string) string {
	line := prose.Counted(p.Count, "row")
	if p.Under != "" {
		line += " under " + quote(p.Under)
	}
	if p.Visits > 0 {
		line += ", with " + prose.Counted(p.Visits, "visit")
	}
	return strings.TrimSuffix(fmt.Sprintf("%s (%s): %s. %s.", line, p.Outcome, p.Reason, p.Do), " .")
}

func rowLine(row redirectmap.Row, quote func(string) string) string {
	line := quote(row.From)
	if row.Line > 0 {
		line = fmt.Sprintf("line %d: %s", row.Line, line)
	}
	if row.Hops > 0 {
		line += " ends on " + quote(row.Final)
	}
	if row.To != "" && (row.Outcome == redirectmap.WrongTarget || row.Hops == 0) {
		line += map[bool]string{true: ", and"}[row.Hops > 0] + " is mapped to " + quote(row.To)
	}
	return line
}

func mapFaultLine(f redirectmap.MapFault) string {
	var lines []string
	for _, line := range prose.First(f.Lines, 5) {
		lines = append(lines, strconv.Itoa(line))
	}
	return fmt.Sprintf("lines %s: %s", strings.Join(lines, ", "), f.Says)
}

// outcomeTable has a column of bounds only if some rows are unknown.
func outcomeTable(r *redirectmap.Result) [][]string {
	span := func(i result.Interval, show func(int) string) string {
		if show(i.Low) == show(i.High) {
			return show(i.Low)
		}
		return show(i.Low) + " to " + show(i.High)
	}
	partial := r.Counts[redirectmap.Unknown] > 0
	table := [][]string{{"Outcome", "Rows"}}
	if partial {
		table[0] = append(table[0], "Likely in all")
	}
	if r.Traffic != nil {
		table[0] = append(table[0], "Share of visits")
	}
	for _, outcome := range redirectmap.Outcomes[1:] {
		b := r.Bounds[outcome]
		if r.Counts[outcome] == 0 && r.Unasked == 0 {
			continue
		}
		row := []string{string(outcome), prose.Number(r.Counts[outcome])}
		if partial {
			row = append(row, span(b.Likely, prose.Number))
		}
		if r.Traffic != nil {
			row = append(row, span(b.Visits.Likely, func(n int) string { return fmt.Sprintf("%.1f%%", 100*float64(n)/float64(r.Traffic.Visits)) }))
		}
		table = append(table, row)
	}
	return table
}

func redirectNotes(r *redirectmap.Result) []string {
	notes := slices.Clone(r.Notes)
	if len(r.Patterns) > patternsShown || len(r.Faults) > patternsShown {
		notes = append(notes, "Only the first patterns and faults are shown. --format json has them all.")
	}
	switch {
	case r.Run.Interrupted:
		notes = append(notes, "The run was cut short. Run the same command to resume it.")
	case r.Unasked > 0:
		notes = append(notes, fmt.Sprintf("The budget did not reach %s, so the others are a sample. To read them, add --continue --budget all.", prose.Counted(r.Unasked, "row")))
	}
	return notes
}

// movedRows describes the rows that name no target and are right, though they redirect.
func movedRows(r *redirectmap.Result, quote func(string) string) (lines []string) {
	for _, row := range r.Rows {
		if row.To == "" && row.Outcome == redirectmap.Right && row.Hops > 0 {
			lines = append(lines, rowLine(row, quote))
		}
	}
	return lines
}

func redirectsText(out *bufio.Writer, r *redirectmap.Result) error {
	var p printer
	list := func(title string, items []string, count int) {
		if p.line("%s", title); count > len(items) {
			items = append(items, "and "+prose.Number(count-len(items))+" more")
		}
		for _, item := range items {
			p.line("    %s", item)
		}
		p.gap()
	}
	p.paragraph([]string{redirectsHeadline(r)})
	for _, pattern := range prose.First(r.Patterns, patternsShown) {
		var rows []string
		for _, i := range prose.First(pattern.Rows, examplesShown) {
			rows = append(rows, rowLine(r.Rows[i], clip))
		}
		list(patternLine(pattern, clip), rows, pattern.Count)
	}
	if moved := movedRows(r, clip); len(moved) > 0 {
		list("Moved by one permanent redirect:", prose.First(moved, patternsShown), len(moved))
	}
	var faults []string
	for _, f := range prose.First(r.Faults, patternsShown) {
		faults = append(faults, mapFaultLine(f))
	}
	if len(faults) > 0 {
		list("Faults of the map itself:", faults, len(r.Faults))
	}
	if table := outcomeTable(r); len(table) > 2 {
		p.table(table)
		p.gap()
	}
	p.paragraph(redirectNotes(r))
	return p.flush(out)
}

func redirectsMarkdown(out *bufio.Writer, r *redirectmap.Result) error {
	m := markdown{out: out}
	put(out, "# Redirects\n")
	m.block(redirectsHeadline(r))
	m.table(outcomeTable(r))
	for _, pattern := range prose.First(r.Patterns, patternsShown) {
		pattern.Reason = markdownText(pattern.Reason)
		m.block("## " + patternLine(pattern, code))
		var rows []string
		for _, i := range prose.First(pattern.Rows, 10) {
			rows = append(rows, rowLine(r.Rows[i], code))
		}
		m.list(rows, pattern.Count)
	}
	if moved := movedRows(r, code); len(moved) > 0 {
		m.block("## Moved by one permanent redirect")
		m.list(prose.First(moved, patternsShown), len(moved))
	}
	var faults []string
	for _, f := range prose.First(r.Faults, patternsShown) {
		faults = append(faults, code(mapFaultLine(f)))
	}
	if len(faults) > 0 {
		m.block("## Faults of the map itself")
		m.list(faults, len(r.Faults))
	}
	m.sentences(redirectNotes(r))
	return nil
}

func redirectsCSV(out *bufio.Writer, r *redirectmap.Result) error {
	table := sheet{csv.NewWriter(out)}
	defer table.Flush()
	figure := func(n int, known bool) string {
		if !known {
			return ""
		}
		return strconv.Itoa(n)
	}
	table.row("from", "to", "outcome", "hops", "final", "status", "reason", "line", "visits")
	for _, row := range r.Rows {
		table.row(row.From, row.To, string(row.Outcome), strconv.Itoa(row.Hops), row.Final, figure(row.Status, row.Status > 0),
			row.Reason, figure(row.Line, row.Line > 0), figure(row.Visits, r.Traffic != nil))
	}
	return nil
}

// redirectsJUnit has a case for each row, the failures first, up to a number that CI services can load.
func redirectsJUnit(out *bufio.Writer, r *redirectmap.Result) error {
	const maxCases = 10_000
	suite := junitSuite{Name: "redirects"}
	add := func(name string, failure, skipped *junitOutcome) {
		suite.Cases = append(suite.Cases, junitCase{Class: "redirects", Name: Plain(clip(name)), Failure: failure, Skipped: skipped})
		if suite.Tests++; failure != nil {
			suite.Failures++
		} else if skipped != nil {
			suite.Skipped++
		}
	}
	for _, f := range prose.First(r.Faults, maxCases) {
		if f.IsHarmful() {
			add(f.Says, outcomeOf(clip(mapFaultLine(f))), nil)
		}
	}
	left := 0
	for _, outcome := range append(slices.Clone(redirectmap.Outcomes[1:]), redirectmap.Unknown) {
		for _, row := range r.Rows {
			switch {
			case row.Outcome != outcome:
			case suite.Tests >= maxCases || !row.Judged:
				left++
			case outcome == redirectmap.Right:
				add(row.From, nil, nil)
			case outcome == redirectmap.Unknown:
				add(row.From, nil, outcomeOf(row.Reason))
			default:
				add(row.From, outcomeOf(fmt.Sprintf("%s: %s", outcome, row.Reason), rowLine(row, clip)), nil)
			}
		}
	}
	if left > 0 {
		add("other rows", nil, outcomeOf(prose.Counted(left, "more row")+" not read or not shown. "+redirectsHeadline(r)))
	}
	put(out, xml.Header)
	encoder := xml.NewEncoder(out)
	encoder.Indent("", "  ")
	defer put(out, "\n")
	return encoder.Encode(junitSuites{Name: "linksonde", Tests: suite.Tests, Failures: suite.Failures, Suites: []junitSuite{suite}})
}
