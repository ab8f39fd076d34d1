package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/linksonde/linksonde/internal/prose"
)

// examplesShown is how many URLs a line of text names.
const examplesShown = 3

// A printer collects lines for a terminal. All that it is given stays text.
type printer struct {
	strings.Builder
	// width is that of the window, or zero if lines are not to be wrapped.
	width int
}

func (p *printer) line(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	rest := strings.TrimLeft(text, " ")
	if rest == "" {
		p.WriteString("\n")
	}
	p.item(text[:len(text)-len(rest)], rest)
}

// item writes a text after a label. Where it must wrap, the next lines stand clear of the label. An empty text is left out.
func (p *printer) item(label, text string) {
	for text = Plain(text); text != ""; label = strings.Repeat(" ", len(label)) {
		var line string
		line, text = cutToFit(text, p.width-len(label))
		p.WriteString(label + line + "\n")
	}
}

// cutToFit cuts a text at the last space that leaves its start within a width, or else at the first space.
func cutToFit(text string, width int) (start, rest string) {
	const narrowest = 20
	if width < narrowest || utf8.RuneCountInString(text) <= width {
		return text, ""
	}
	cut := strings.LastIndexByte(string([]rune(text)[:width+1]), ' ')
	if cut <= 0 {
		start, rest, _ = strings.Cut(text, " ")
		return start, rest
	}
	return text[:cut], text[cut+1:]
}

// section writes a heading, and under it the lines that are not empty. It leaves out a heading that has none.
func (p *printer) section(heading string, lines []string) {
	if strings.Join(lines, "") != "" {
		p.line("%s", heading)
	}
	for _, line := range lines {
		p.item("  ", line)
	}
}

// command writes a command after a few words. It is never wrapped, so that it can be copied.
func (p *printer) command(words, command string) {
	separator := " "
	if p.width > 0 && len(words)+len(command)+2 > p.width {
		separator = "\n  "
	}
	p.WriteString(Plain(words) + ":" + separator + Plain(command) + "\n")
}

// paragraph writes lines, and a gap after them.
func (p *printer) paragraph(lines []string) {
	for _, line := range lines {
		p.line("%s", line)
	}
	p.gap()
}

// gap ends a paragraph.
func (p *printer) gap() {
	if p.Len() > 0 && !strings.HasSuffix(p.String(), "\n\n") {
		p.WriteString("\n")
	}
}

func (p *printer) table(rows [][]string) {
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = Plain(cell)
		}
		_, _ = fmt.Fprintln(columns, strings.Join(cells, "\t")) // a Builder never fails
	}
	_ = columns.Flush()
	for row := range strings.Lines(aligned.String()) {
		p.WriteString(strings.TrimRight(row, " \n") + "\n")
	}
}

func (p *printer) flush(w io.Writer) error {
	_, err := io.WriteString(w, strings.TrimRight(p.String(), "\n")+"\n")
	return err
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
		return fmt.Sprintf("%s and %s more", strings.Join(names, ", "), prose.Number(count-len(names)))
	}
	return strings.Join(names, ", ")
}
