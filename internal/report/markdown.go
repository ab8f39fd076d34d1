package report

import (
	"bufio"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
)

var _ = register(&Format{Name: "markdown", Extensions: []string{".md", ".markdown"}, Commands: Report, write: onSite(writeMarkdown)})

// markdownRows is the longest list, so that a report fits in a comment on a pull request.
const markdownRows = 10

// alikeShown is how many more fixes of one family follow its first.
const alikeShown = 4

// A markdown is a document being written. Its parts are given as Markdown.
type markdown struct {
	out   *bufio.Writer
	short func(url string) string
}

// markdownText is text with a backslash before all that Markdown, or HTML in it, could act on.
func markdownText(text string) string {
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
func code(text string) string { return sentenceCode(clip(text)) }

// sentenceCode is [code] for a text whose parts have been cut to length already.
func sentenceCode(text string) string {
	text = strings.NewReplacer("<", `\x3c`, "|", `\x7c`, "`", `\x60`).Replace(Plain(text))
	return "`" + text + "`"
}

func (m markdown) url(url string) string { return code(m.short(url)) }

func (m markdown) block(text string) { put(m.out, "\n", text, "\n") }

func (m markdown) list(items []string, count int) {
	if len(items) == 0 {
		return
	}
	if count > len(items) {
		items = append(items, "and "+prose.Number(count-len(items))+" more")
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
			items = append(items, markdownText(text))
		}
	}
	m.list(items, 0)
}

// table writes rows of plain text. The first is the heading.
func (m markdown) table(rows [][]string) {
	put(m.out, "\n")
	for i, row := range rows {
		for _, cell := range row {
			put(m.out, "| ", markdownText(cell), " ")
		}
		if put(m.out, "|\n"); i == 0 {
			put(m.out, strings.Repeat("|---", len(row)), "|\n")
		}
	}
}

func writeMarkdown(_ context.Context, out *bufio.Writer, s *audit.Site) error {
	r := s.Result
	m := markdown{out, r.Short}
	for _, cause := range causes(r) {
		put(out, "> ", markdownText(cause), "\n\n")
	}
	put(out, "# ", markdownText(headline(r)), "\n")
	m.regressions(r)
	m.sentences(slices.Concat(warnings(r), baselineLines(r), verdictLines(r, r.Short), gateLines(r)))
	m.fixes(r)
	m.answers(r)
	if lines := structureLines(r, clip); lines != nil {
		m.block("## Structure")
		m.block(withCode(joinSentences(lines...)))
	}
	m.structure(s)
	if r.Traffic != nil {
		m.block("## Traffic")
		m.sentences(trafficLines(r))
	}
	m.block("## Limits")
	m.sentences(append(limitations(s), "Lists stop at "+prose.Number(markdownRows)+" entries. For all fixes: "+exportCommand(r, "--table fixes --output fixes.csv")))
	return s.Err()
}

// address matches a word that a reader of Markdown might take for a link or a mention.
var address = regexp.MustCompile(`[^\s("]*(/|@|www\.|#\w)\S*?([.,;)"]*)(\s|$)`)

// withCode is [markdownText], with each URL or path in the text as a code span.
func withCode(text string) string {
	var marked strings.Builder
	done := 0
	for _, match := range address.FindAllStringSubmatchIndex(text, -1) {
		start, end := match[0], match[4]
		marked.WriteString(markdownText(text[done:start]) + code(text[start:end]))
		done = end
	}
	return marked.String() + markdownText(text[done:])
}

func (m markdown) fixes(r *findings.Run) {
	words, families := newFixWords(r, clip), r.Families()
	minor := slices.IndexFunc(families, func(f findings.Family) bool { return f[0].Minor })
	if minor < 0 {
		minor = len(families)
	}
	m.block("## What to fix")
	if minor == 0 {
		m.block(nothingToFix(r))
	}
	for i, group := range [][]findings.Family{families[:minor], families[minor:]} {
		if i > 0 && len(group) > 0 {
			m.block("### Smaller fixes")
		}
		var items []string
		for _, family := range prose.First(group, markdownRows) {
			item := withCode(joinSentences(family[0].Do, words.extent(family[:1])))
			for _, fix := range prose.First(family[1:], alikeShown) {
				item += "\n  - " + withCode(joinSentences(fix.Do, words.extent(findings.Family{fix})))
			}
			if more := len(family) - 1 - alikeShown; more > 0 {
				item += fmt.Sprintf("\n  - and %s more like these, for %s in all", prose.Number(more), prose.Counted(family.Seen(), "page"))
			}
			items = append(items, item)
		}
		m.list(items, len(group))
	}
}

func (m markdown) answers(r *findings.Run) {
	m.block("## Totals")
	rows := measureRows(r.History[len(r.History)-1].Measures, r.Listed, r.Confidence)
	if rows[0][0] != "" {
		rows = append([][]string{{"", "certain"}}, rows...)
	}
	m.table(rows)
	for _, rule := range measures(r.Measures) {
		if notes := measureNotes(r.Measures[rule.Name], r); len(notes) > 0 {
			m.block(markdownText(rule.Title + ". " + strings.Join(notes, " ")))
		}
	}
}

func (m markdown) structure(s *audit.Site) {
	st := s.Structure()
	if st.Dominators == nil {
		return
	}
	m.block("### Pages that others hang from")
	m.block(markdownText(dominatorsText(st.Dominators)))
	var items []string
	for _, d := range prose.First(st.Dominators, markdownRows) {
		items = append(items, m.url(d.URL)+": "+prose.Counted(d.Dependants, "page"))
	}
	m.list(items, 0)
}

// clip cuts a text that is too long to read.
func clip(text string) string {
	const longest = 300
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
