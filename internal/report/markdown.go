package report

import (
	"bufio"
	"context"
	"fmt"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report/audit"
)

var _ = register(&Format{Name: "markdown", Extensions: []string{".md", ".markdown"}, Commands: Report, write: onSite(writeMarkdown)})

// markdownRows is the longest list, so that a report fits in a comment on a pull request.
const markdownRows = 10

// A markdown is a document being written. Its parts are given as Markdown.
type markdown struct {
	out   *bufio.Writer
	short func(url string) string
}

// prose is text with a backslash before all that Markdown, or HTML in it, could act on.
func prose(text string) string {
	var escaped strings.Builder
	for _, r := range Plain(text) {
		if strings.ContainsRune("\\`*_[]<>&|~#$@!", r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

// code is a site's text as a code span, where not even a URL or a mention is
// acted on. Angle brackets are spelt out, for readers that find HTML first.
func code(text string) string {
	text = strings.NewReplacer("<", `\x3c`, "|", `\x7c`, "`", `\x60`).Replace(Plain(clip(text)))
	return "`" + text + "`"
}

func (m markdown) url(url string) string { return code(m.short(url)) }

func (m markdown) block(text string) { put(m.out, "\n", text, "\n") }

func (m markdown) list(items []string, count int) {
	if len(items) == 0 {
		return
	}
	if count > len(items) {
		items = append(items, "and "+number(count-len(items))+" more")
	}
	m.block("- " + strings.Join(items, "\n- "))
}

// sentences writes a list. A text that starts with two spaces is a site's, and an item of the one before.
func (m markdown) sentences(texts []string) {
	var items []string
	for _, text := range texts {
		if inner, ok := strings.CutPrefix(text, "  "); ok && len(items) > 0 {
			items[len(items)-1] += "\n  - " + code(inner)
		} else {
			items = append(items, prose(text))
		}
	}
	m.list(items, 0)
}

// table writes rows of plain text. The first is the heading.
func (m markdown) table(rows [][]string) {
	put(m.out, "\n")
	for i, row := range rows {
		for _, cell := range row {
			put(m.out, "| ", prose(cell), " ")
		}
		if put(m.out, "|\n"); i == 0 {
			put(m.out, strings.Repeat("|---", len(row)), "|\n")
		}
	}
}

func writeMarkdown(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	all, err := s.Findings(suspectsGrouped)
	if err != nil {
		return err
	}
	r := s.Result
	m, words := markdown{out, s.Short}, wording{Run: s.Run, quote: code}
	for _, cause := range causes(s.Run) {
		put(out, "> ", prose(cause), "\n\n")
	}
	put(out, "# ", prose(headline(r)), "\n")
	chief, _ := chiefFindings(all, findingsShown)
	m.block("**" + prose(words.summary(chief)) + "**")
	m.sentences(warnings(s.Run))
	m.answers(r)
	if len(all) > 0 {
		m.block("## What to fix")
	}
	for _, f := range all {
		if !f.Restates {
			m.finding(words, f)
		}
	}
	m.structure(s)
	m.block("## Limits")
	m.sentences(append(limitations(s), "Lists stop at "+number(markdownRows)+" entries. For all of them: "+reportCommand(r, "--output report.json")))
	return s.Err()
}

func (m markdown) answers(r *findings.Run) {
	m.sentences(outcomes(r))
	rows := measureRows(r.History[len(r.History)-1].Measures, r.Listed, r.Confidence)
	if rows[0][0] != "" {
		rows = append([][]string{{"", "certain"}}, rows...)
	}
	m.table(rows)
	for _, rule := range measures(r.Measures) {
		if notes := measureNotes(r.Measures[rule.Name], r); len(notes) > 0 {
			m.block(prose(rule.Title + ". " + strings.Join(notes, " ")))
		}
	}
}

func (m markdown) finding(words wording, f *audit.Finding) {
	m.block("### " + prose(f.Rule.Title+": "+extentText(f)))
	m.block(prose(strings.Join(strings.Fields(f.Rule.Meaning+" "+f.Rule.Remedy+" "+estimateText(f, words.Result)), " ")))
	groups, rest := words.Preview(f, markdownRows)
	var items []string
	for _, g := range groups {
		line := words.group(f, g)
		items = append(items, strings.TrimSuffix(line.Name+": "+line.Text, ": "))
	}
	if rest.Count > 0 && f.Kind != audit.Suspects {
		items = append(items, "and "+restText(f, rest))
	}
	m.list(items, 0)
}

func (m markdown) structure(s *audit.Site) {
	st := s.Structure()
	if st.Dominators == nil {
		return
	}
	m.block("## Links to add")
	m.block(prose(newLinksText(s, st.NewLinks)))
	var items []string
	for _, link := range first(st.NewLinks, markdownRows) {
		items = append(items, "from "+m.url(link.From)+" to "+m.url(link.To))
	}
	m.list(items, len(st.NewLinks))

	m.block("## Pages that others hang from")
	m.block(prose(dominatorsText(st.Dominators)))
	items = nil
	for _, d := range first(st.Dominators, markdownRows) {
		items = append(items, m.url(d.URL)+": "+counted(d.Dependants, "page"))
	}
	m.list(items, 0)

	if b := st.BowTie; b != nil {
		m.block("## Shape")
		m.block(fmt.Sprintf("%s and %s, in %s. Core: %s. In: %s. Out: %s. Detached: %s.", counted(st.URLs, "URL"), counted(st.Links, "link"),
			counted(st.Components.Count, "strong component"), number(b.Core), number(b.In), number(b.Out), number(b.Detached)))
	}
}

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }

// clip cuts a text that is too long to read.
func clip(text string) string {
	const longest = 300
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
