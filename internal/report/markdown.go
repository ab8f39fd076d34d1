package report

import (
	"bufio"
	"context"
	"fmt"
	"strings"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/verdict"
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

func (m markdown) sentences(texts []string) {
	items := make([]string, len(texts))
	for i, text := range texts {
		items[i] = prose(text)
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
	findings, err := s.Findings(ctx, audit.Limits{Cases: markdownRows, Carriers: 3 * markdownRows})
	if err != nil {
		return err
	}
	r := s.Result
	m := markdown{out, shortener(r)}
	put(out, "# ", prose(headline(r)), "\n")
	m.sentences(warnings(s))
	m.answers(r)
	m.block("## What to fix")
	if len(findings) == 0 {
		m.block("The fetched pages show nothing to fix.")
	}
	for _, f := range findings {
		a := adviceOn(f, r)
		m.block("### " + prose(a.Title+": "+a.Extent))
		m.block(prose(strings.TrimSpace(a.Remedy + " " + a.Estimate)))
		var items []string
		for _, c := range f.Cases {
			items = append(items, m.evidence(f.Kind, c))
		}
		m.list(items, f.Count)
	}
	m.structure(s)
	m.block("## Limits")
	m.sentences(append(limitations(s), "Lists stop at "+number(markdownRows)+" entries. For all of them: "+reportCommand(r, "--output report.json")))
	return nil
}

func (m markdown) answers(r *survey.Result) {
	var lines []string
	for _, name := range verdict.Names() {
		if t, ok := r.Tests[name]; ok {
			lines = append(lines, verdictText(name, t, m.short)+assumptionsText(t.Assumes))
		}
	}
	m.sentences(append(lines, gateLines(r)...))
	rows := measureRows(r.History[len(r.History)-1].Measures, r.Listed, r.Confidence)
	if rows[0][0] != "" {
		rows = append([][]string{{"", "certain"}}, rows...)
	}
	m.table(rows)
	for _, rule := range measures(r.Measures) {
		if note := measureNote(r.Measures[rule.Name]); note != "" {
			m.block(prose(rule.Title + ". " + note))
		}
	}
}

func assumptionsText(assumes []string) string {
	text := ""
	for _, assumption := range assumes {
		text += " Assuming: " + strings.TrimSuffix(assumption, ".") + "."
	}
	return text
}

func (m markdown) evidence(kind audit.Kind, c audit.Case) string {
	text := m.url(c.URL)
	for i := 1; i < min(len(c.Chain), markdownRows); i++ {
		text += " → " + m.url(c.Chain[i].URL)
	}
	if len(c.Chain) > markdownRows {
		text += " → …"
	}
	if answer := answerText(c); answer != "" {
		text += " (" + prose(answer) + ")"
	}
	switch {
	case c.Canonical != "":
		text += " names " + m.url(c.Canonical)
	case c.Twin != "":
		text += ", though " + m.url(c.Twin) + " is linked"
	}
	if c.Witness != nil {
		others := c.Witness.Vertices[1:]
		switch {
		case kind == audit.Forks:
			text += " is next to " + some(others, len(others), m.url)
		case len(others) == 0:
			text += " has no links"
		default:
			text += " is shut in with " + some(others, len(others), m.url)
		}
		return text
	}
	for _, carrier := range c.Carriers {
		if text += "\n  - on " + m.url(carrier.URL); carrier.Redirects {
			text += ", as a redirect"
		} else if carrier.Anchor != "" {
			text += ", as " + code(carrier.Anchor)
		}
	}
	if more := c.Pages - len(c.Carriers); len(c.Carriers) > 0 && more > 0 {
		text += "\n  - and " + counted(more, "more page")
	}
	return text
}

func (m markdown) structure(s *audit.Site) {
	st := s.Structure()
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
