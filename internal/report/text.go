package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report/audit"
)

var _ = register(&Format{Name: "text", Commands: Crawl, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
	return Text(out, s.Result, nil)
}})

// These keep the text to about one screen.
const (
	findingsShown, groupsShown = 4, 3
	// suspectsGrouped is how many of the likeliest suspects are looked at for patterns.
	suspectsGrouped = 100
	// nameWidth is the longest name of a group that the others are aligned with.
	nameWidth = 48
)

// Text writes a survey's result for a person. If truth is not nil, its counts
// stand beside the measures. The run's cache must still be open.
func Text(w io.Writer, r *findings.Run, truth map[string]int) error {
	run := audit.NewRun(r)
	all, err := run.Findings(suspectsGrouped)
	if err != nil {
		return err
	}
	words := wording{Run: run, quote: clip}
	if !filepath.IsAbs(r.Run.Directory) { // an editor can then open it, and the line stays short
		words.folder = r.Run.Directory
	}
	chief, others := chiefFindings(all, findingsShown)
	var p printer
	p.paragraph(causes(run))
	p.paragraph([]string{headline(r), words.summary(chief)})
	p.measures(r, truth)
	for _, f := range chief {
		p.finding(words, f)
	}
	p.calledOut(words, others)
	if others = slices.DeleteFunc(others, (*audit.Finding).Idle); len(others) > 0 {
		p.line("Also: %s.", listOfFindings(others, findingsShown))
	}
	p.gap()
	p.paragraph(trafficLines(r))
	p.paragraph(outcomes(r))
	p.paragraph(slices.Concat(warnings(run), guesses(run), caveats(r)))
	p.nextSteps(r)
	if err := run.Err(); err != nil {
		return err
	}
	return p.flush(w)
}

func (p *printer) finding(words wording, f *audit.Finding) {
	p.line("%s: %s. %s", f.Rule.Title, extentText(f), f.Rule.Remedy)
	groups, rest := words.Preview(f, groupsShown)
	lines := make([]groupLine, len(groups))
	for i, g := range groups {
		lines[i] = words.group(f, g)
	}
	if p.groups(lines); rest.Count > 0 && f.Kind != audit.Suspects {
		p.line("  and %s", restText(f, rest))
	}
}

func (p *printer) groups(lines []groupLine) {
	width := 0
	for _, line := range lines {
		if n := utf8.RuneCountInString(line.Name); n <= nameWidth {
			width = max(width, n)
		}
	}
	for _, line := range lines {
		p.line("%s", strings.TrimRight(fmt.Sprintf("  %-*s   %s", width, line.Name, line.Text), " "))
	}
}

// calledOut names the sections that stand out for a finding which got no lines of its own.
func (p *printer) calledOut(words wording, all []*audit.Finding) {
	var lines []groupLine
	for i := range words.Result.Sections { // the most affected come first
		s := &words.Result.Sections[i]
		for _, f := range all {
			if cell, _ := s.Cell(f.Rule.Name); cell.CalledOut && f.Severity != result.Notice {
				g := audit.Group{Pattern: s.Pattern, Section: s, Pages: cell.Certain.Low}
				lines = append(lines, groupLine{words.pattern(g), midSentence(f.Rule.Title) + ": " + sectionText(f, g)})
			}
		}
	}
	if len(lines) > 0 {
		p.line("Sections where a fault is commoner than elsewhere:")
		p.groups(first(lines, groupsShown))
	}
}

// headline says what was crawled, and how much of it.
func headline(r *findings.Run) string {
	text := siteName(r)
	if platform := r.Graph.Platform(); platform != "" {
		text += " (" + platform + ")"
	}
	if text += ": " + counted(r.Consulted, "URL") + " fetched"; r.Complete {
		text += ", which is all of them"
	}
	if r.Listed == 0 {
		return text + "; no sitemap or list"
	}
	return text + "; " + number(r.Listed) + " listed"
}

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

func (p *printer) nextSteps(r *findings.Run) {
	if r.Run.Cache == "" {
		return
	}
	p.line("Next: linksonde report %s --output report.html", shellWord(r.Run.Cache))
	if len(r.Outlook) > 0 && !r.Run.Interrupted && len(r.Gates) == 0 {
		p.line("For narrower answers, crawl again with --continue --budget %d", r.Outlook[0].Consulted)
	}
}

// shellWord quotes a file name if a shell would need that.
func shellWord(name string) string {
	if strings.ContainsAny(name, " \t'\"$&;|<>()*?`#") {
		return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return name
}

func (p *printer) measures(r *findings.Run, truth map[string]int) {
	rows, shown := measureRows(r.History[len(r.History)-1].Measures, r.Listed, r.Confidence), measures(r.Measures)
	if truth != nil && len(rows) > len(shown) {
		rows[0] = append(rows[0], "planted")
	}
	var footnotes []string
	marks := 0
	for i, rule := range shown {
		row := &rows[len(rows)-len(shown)+i]
		if count, ok := truth[rule.Name]; ok {
			*row = append(*row, exactText(rule, count, r.Listed))
		}
		if notes := measureNotes(r.Measures[rule.Name], r); len(notes) > 0 {
			mark := strings.Repeat("*", marks+1)
			(*row)[slices.IndexFunc((*row)[1:], func(cell string) bool { return cell != "" })+1] += " " + mark
			for _, note := range notes {
				footnotes = append(footnotes, mark+" "+note)
			}
			marks++
		}
	}
	p.table(rows)
	p.paragraph(footnotes)
}
