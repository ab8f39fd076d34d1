package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/verdict"
)

var _ = register(&Format{Name: "text", Commands: Crawl, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
	return Text(out, s.Result, nil)
}})

// examplesShown is how many URLs a line of text names.
const examplesShown = 3

// A printer collects lines for a terminal. All that it is given stays text.
type printer struct{ strings.Builder }

func (p *printer) line(format string, args ...any) {
	p.WriteString(Plain(fmt.Sprintf(format, args...)) + "\n")
}

// gap ends a paragraph.
func (p *printer) gap() {
	if !strings.HasSuffix(p.String(), "\n\n") {
		p.WriteString("\n")
	}
}

func (p *printer) table(rows [][]string) {
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(columns, strings.Join(row, "\t")) // a Builder never fails
	}
	_ = columns.Flush()
	for row := range strings.Lines(aligned.String()) {
		p.line("%s", strings.TrimRight(row, " \n"))
	}
}

func (p *printer) flush(w io.Writer) error {
	_, err := io.WriteString(w, strings.TrimRight(p.String(), "\n")+"\n")
	return err
}

// Text writes a survey's result for a person. If truth is not nil, its counts
// stand beside the measures.
func Text(w io.Writer, r *survey.Result, truth map[string]int) error {
	var p printer
	p.line("%s", headline(r))
	p.gap()
	p.measures(r, truth)
	p.gap()
	p.verdicts(r)
	p.gap()
	p.examples(r)
	p.gap()
	p.gates(r)
	p.gap()
	p.caveats(r)
	p.gap()
	p.nextSteps(r)
	return p.flush(w)
}

func headline(r *survey.Result) string {
	text := fmt.Sprintf("%s: %s fetched", siteName(r), counted(r.Consulted, "URL"))
	if r.Complete {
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

func (p *printer) verdicts(r *survey.Result) {
	for _, name := range verdict.Names() {
		if t, ok := r.Tests[name]; ok {
			p.line("%s", verdictText(name, t, shortener(r)))
			p.assumptions(t.Assumes)
		}
	}
}

func (p *printer) assumptions(assumes []string) {
	for _, assumption := range assumes {
		p.line("  Assuming: %s.", strings.TrimSuffix(assumption, "."))
	}
}

// some names the first few of count URLs.
func some(urls []string, count int, short func(string) string) string {
	var names []string
	for _, url := range urls[:min(len(urls), examplesShown)] {
		names = append(names, short(url))
	}
	if count > len(names) {
		return fmt.Sprintf("%s and %s more", strings.Join(names, ", "), number(count-len(names)))
	}
	return strings.Join(names, ", ")
}

func (p *printer) gates(r *survey.Result) {
	for _, gate := range r.Gates {
		switch {
		case gate.State == result.Passed:
			p.line("Gate %s: passed.", gate.Gate)
		case gate.State == result.Failed:
			p.line("Gate %s: FAILED.", gate.Gate)
		case gate.Needs > 0:
			p.line("Gate %s: undecided. A budget of about %s should decide it.", gate.Gate, number(gate.Needs))
		default:
			p.line("Gate %s: undecided.", gate.Gate)
		}
	}
}

// caveats returns all that limits a result, a sentence each.
func caveats(r *survey.Result) []string {
	short := shortener(r)
	var lines []string
	if r.Run.Interrupted && r.Run.Cache == "" {
		lines = append(lines, "The crawl was stopped early.")
	} else if r.Run.Interrupted {
		lines = append(lines, "The crawl was stopped early. The same crawl command resumes it.")
	}
	if r.Run.Missing > 0 {
		lines = append(lines, fmt.Sprintf("These questions called for %s that this run does not have.", counted(r.Run.Missing, "page")))
	}
	if r.Unknown.Count > 0 {
		withReason := func(url string) string {
			if reason := r.Unknown.Reasons[url]; reason != "" {
				return clip(short(url)) + " (" + reason + ")"
			}
			return clip(short(url))
		}
		lines = append(lines, fmt.Sprintf("Could not be read, which widens the answers: %s. crawl --continue tries again.", some(r.Unknown.URLs, r.Unknown.Count, withReason)))
	}
	if r.Blocked.Count > 0 {
		lines = append(lines, fmt.Sprintf("Linked but forbidden by robots.txt, and so perhaps hiding paths: %s.", some(r.Blocked.URLs, r.Blocked.Count, short)))
	}
	if r.OutOfScope.Count > 0 {
		lines = append(lines, fmt.Sprintf("Listed but out of scope, and not counted: %s.", some(r.OutOfScope.URLs, r.OutOfScope.Count, short)))
	}
	return append(lines, "All answers are within scope. Not checked: "+strings.Join(r.NotChecked, ", ")+".")
}

func (p *printer) caveats(r *survey.Result) {
	for _, warning := range r.Warnings {
		p.line("Warning: %s", warning)
	}
	for _, caveat := range caveats(r) {
		p.line("%s", caveat)
	}
}

func (p *printer) nextSteps(r *survey.Result) {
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

func (p *printer) measures(r *survey.Result, truth map[string]int) {
	rows, shown := measureRows(r.History[len(r.History)-1].Measures, r.Listed, r.Confidence), measures(r.Measures)
	if truth != nil && len(rows) > len(shown) {
		rows[0] = append(rows[0], "planted")
	}
	var footnotes []string
	for i, rule := range shown {
		row := &rows[len(rows)-len(shown)+i]
		if count, ok := truth[rule.Name]; ok {
			*row = append(*row, exactText(rule, count, r.Listed))
		}
		if note := measureNote(r.Measures[rule.Name]); note != "" {
			(*row)[1], footnotes = (*row)[1]+" *", append(footnotes, note)
		}
	}
	p.table(rows)
	for _, note := range footnotes {
		p.line("* %s", note)
	}
}

func (p *printer) examples(r *survey.Result) {
	short := shortener(r)
	for _, t := range r.Tallies.All {
		if m := result.Of(&r.Result, t.Rule().Name); len(m.Suspects) > 0 {
			p.line("Suspects, with no path found yet: %s", some(m.Suspects, m.Certain.High, short))
		} else if len(m.URLs) > 0 {
			p.line("%s: %s", t.Rule().Title, some(m.URLs, m.Certain.Low, short))
		}
	}
}
