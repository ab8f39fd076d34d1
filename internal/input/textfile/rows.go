package textfile

import (
	"io"
	"strings"
	"unicode"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// maxCellLines bounds how far a stray quote makes us look for its partner.
const maxCellLines = 200

// A Row is a line of a table, or several if a quoted cell spans them.
type Row struct {
	Line // the first
	// Cells are trimmed and without their quotes. At least one is not empty.
	Cells []string
}

// Comment reports whether the row starts with #.
func (r Row) Comment() bool { return strings.HasPrefix(Trim(r.Text), "#") }

// Cell returns cell i, or "" if the row has no such cell.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// Filled is the number of cells that are not empty.
func (r Row) Filled() int {
	n := 0
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// Rows splits lines at sep, to let a caller try a separator on a sample.
func Rows(lines []Line, sep byte) []Row {
	var rows []Row
	r, row := Reader{unread: lines, err: io.EOF}, Row{}
	for r.NextRow(&row, sep) {
		rows, row = append(rows, row), Row{}
	}
	return rows
}

// NextRow reads a row whose cells are parted by sep, reusing row.Cells. It
// passes over empty rows, Markdown's code fences and Excel's "sep=" line.
//
// encoding/csv will not do here. It either refuses a stray quote, or lets it
// swallow the rest of the file without a word.
func (r *Reader) NextRow(row *Row, sep byte) bool {
	for {
		line, ok := r.Next()
		if !ok {
			return false
		}
		if isDecoration(Trim(line.Text)) {
			continue
		}
		row.Line, row.Cells = line, row.Cells[:0]
		for rest, more := line.Text, true; more; {
			var cell string
			cell, rest, more = r.cutCell(rest, sep, !row.Comment())
			row.Cells = append(row.Cells, Trim(cell))
		}
		if row.Filled() > 0 {
			return true
		}
	}
}

func isDecoration(line string) bool {
	return strings.TrimLeft(line, ",;\t ") == "" || strings.HasPrefix(line, "```") ||
		len(line) <= len(`"sep=;"`) && strings.HasPrefix(strings.TrimPrefix(line, `"`), "sep=")
}

// cutCell returns the first cell of text. A quote that nothing closes is an
// ordinary character.
func (r *Reader) cutCell(text string, sep byte, maySpan bool) (cell, rest string, more bool) {
	if sep == Blanks {
		text = Trim(text)
	}
	if inside, quoted := strings.CutPrefix(strings.TrimLeft(text, " "), `"`); quoted {
		if cell, rest, ok := r.cutQuoted(inside, sep, maySpan && sep != Blanks); ok {
			after, rest, more := cutAt(rest, sep)
			return cell + after, rest, more
		}
	}
	return cutAt(text, sep)
}

func cutAt(text string, sep byte) (before, after string, found bool) {
	i := strings.IndexByte(text, sep)
	if sep == Blanks {
		i = strings.IndexAny(text, " \t\u00a0")
	}
	switch {
	case i < 0:
		return text, "", false
	case sep == Blanks:
		after = strings.TrimLeftFunc(text[i:], unicode.IsSpace)
		return text[:i], after, after != ""
	}
	return text[:i], text[i+1:], true
}

// cutQuoted reads up to the quote that ends a cell, taking more lines if it may.
func (r *Reader) cutQuoted(text string, sep byte, maySpan bool) (cell, rest string, ok bool) {
	var taken []Line
	var before []string
	for size := 0; ; {
		if end := closingQuote(text); end >= 0 {
			if after, _, _ := cutAt(text[end+1:], sep); Trim(after) == "" {
				cell = strings.Join(append(before, text[:end]), "\n")
				return strings.ReplaceAll(cell, `""`, `"`), text[end+1:], true
			}
			break
		}
		if size += len(text); !maySpan || len(taken) == maxCellLines || size > MaxLine {
			break
		}
		line, more := r.Next()
		if !more {
			break
		}
		taken, before, text = append(taken, line), append(before, text), line.Text
	}
	if len(taken) > 0 {
		r.Unread(taken)
	}
	return "", "", false
}

// closingQuote finds the first quote that is not doubled.
func closingQuote(text string) int {
	for i := 0; ; i += 2 {
		next := strings.IndexByte(text[i:], '"')
		if next < 0 {
			return -1
		}
		if i += next; !strings.HasPrefix(text[i:], `""`) {
			return i
		}
	}
}

// ColumnName reduces a header cell to its letters and digits in lower case, so
// that "Page URL" and "page_url" are one name.
func ColumnName(cell string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
}

// Markup names the format of a file that starts with line: "XML", "HTML",
// "JSON", or "" for none of those.
func Markup(line string) string {
	line = strings.ToLower(Trim(line))
	starts := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if strings.HasPrefix(line, prefix) {
				return true
			}
		}
		return false
	}
	switch {
	case starts("<?xml", "<urlset", "<sitemapindex", "<graphml", "<gexf"):
		return "XML"
	case starts("<!doctype", "<html", "<head", "<table", "<!--"):
		return "HTML"
	case line == "[", line == "{", starts(`["`, `[ "`, `[{`, `[[`, `{"`, `{ "`):
		return "JSON"
	}
	return ""
}
