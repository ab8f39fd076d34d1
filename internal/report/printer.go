package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// examplesShown is how many URLs a line of text names.
const examplesShown = 3

// A printer collects lines for a terminal. All that it is given stays text.
type printer struct{ strings.Builder }

func (p *printer) line(format string, args ...any) {
	p.WriteString(Plain(fmt.Sprintf(format, args...)) + "\n")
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
		p.line("%s", strings.TrimRight(row, " \n"))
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
		return fmt.Sprintf("%s and %s more", strings.Join(names, ", "), number(count-len(names)))
	}
	return strings.Join(names, ", ")
}
