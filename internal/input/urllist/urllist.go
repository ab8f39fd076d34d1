// Package urllist reads lists of URLs as people save them: plain text, tables
// exported by other tools, and web servers' access logs. A list may also give
// each URL's visits, or where it has moved to.
package urllist

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/linksonde/linksonde/internal/input/accesslog"
	"github.com/linksonde/linksonde/internal/input/textfile"
)

const (
	// sampleSize is the number of lines from which the layout is worked out.
	sampleSize  = 1000
	maxExamples = 5
)

var errEmpty = errors.New("it is empty; give a file with one URL on each line")

// A Summary says how a list was read.
type Summary struct {
	// Rows counts the rows of data: all but headers, titles, comments and empty rows.
	Rows int
	// Skipped counts those of them that could not be read.
	Skipped int
	// Examples describes the first few of those, as "line 7: ...".
	Examples []string
	// Notes tell the user what was guessed, and which requests of a log name no page.
	Notes []string
	// Log is set for an access log.
	Log bool
	// Counted is the heading of the column from which [ReadTraffic] took the visits, if it has one.
	Counted string
}

// Options are the user's choices for a file. The zero Options find everything out.
type Options struct {
	// URLColumn and VisitsColumn are a column's name, or its number from 1.
	URLColumn, VisitsColumn string
	// Agent keeps only the requests of a log whose user agent matches it.
	Agent string
}

// Read calls visit for each entry of a list, in order and perhaps with repeats.
// An entry is an http or https URL, "//host/path" or "/path", as it was written.
// A list without any entry is an error. Errors do not name the file.
func Read(r io.Reader, o Options, visit func(entry string)) (Summary, error) {
	return readFile(r, o, func(l *list) error { return l.readEntries(visit) })
}

func (l *list) readEntries(visit func(entry string)) error {
	if l.log != nil && l.URLColumn == "" {
		return l.readLog(l.log, visit)
	}
	table, err := findLayout(l.sample, l.URLColumn)
	if err != nil {
		return err
	}
	return l.readTable(table, func(entry string, _ textfile.Row) error {
		visit(entry)
		return nil
	})
}

// A list holds the state of one file while it is read.
type list struct {
	Summary
	Options
	text   *textfile.Reader
	sample []textfile.Line
	log    accesslog.Format // nil unless the text is a log
	// keepsUnread, if set, sees each row that cannot be read, and reports whether it has dealt with it.
	keepsUnread func(line int, text, why string) bool

	entries                   int
	guessed, composed, spaced oddity
}

// start makes text the file or part to read, and finds out what it holds.
func (l *list) start(text *textfile.Reader) error {
	l.text, l.sample = text, text.Peek(sampleSize)
	if err := text.Err(); err != nil {
		return err
	}
	if len(l.sample) == 0 {
		return errEmpty
	}
	if l.log = accesslog.Detect(l.sample); l.log != nil {
		return nil
	}
	switch kind := textfile.Markup(l.sample[0].Text); kind {
	case "":
		return nil
	case "XML":
		return errors.New("it is XML; give a sitemap with --sitemap, and save a workbook as .xlsx or CSV")
	case "JSON":
		return errors.New("it is JSON, but no log with a URL and a status on each line; give CSV, or a file with one URL on each line")
	default:
		return fmt.Errorf("it is %s; give CSV, or a file with one URL on each line", kind)
	}
}

// An oddity counts entries of a kind that the user should hear of.
type oddity struct {
	count int
	first string
}

func (o *oddity) add(line int, text string) {
	if o.count++; o.count == 1 {
		o.first = fmt.Sprintf("line %d: %s", line, textfile.Quote(text))
	}
}

func (l *list) note(o oddity, what string) {
	if o.count > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf("%s (%d in all; %s)", what, o.count, o.first))
	}
}

func (l *list) skip(line int, text, why string) {
	if l.keepsUnread != nil && l.log == nil && l.keepsUnread(line, text, why) {
		return
	}
	l.skipUnquoted(line, textfile.Quote(text)+" "+why)
}

func (l *list) skipUnquoted(line int, why string) {
	if l.Skipped++; len(l.Examples) < maxExamples {
		l.Examples = append(l.Examples, fmt.Sprintf("line %d: %s", line, why))
	}
}

// entry returns the entry in text, or else counts the line as skipped.
func (l *list) entry(line int, text string) (string, bool) {
	entry, problem := parseEntry(text)
	if problem != "" {
		l.skip(line, text, problem)
		return "", false
	}
	if utf8.RuneCountInString(entry) < len(entry) {
		if l.text.Guessed() != "" {
			l.guessed.add(line, entry)
		}
		if !norm.NFC.IsNormalString(entry) {
			entry = norm.NFC.String(entry)
			l.composed.add(line, entry)
		}
	}
	if strings.Contains(entry, " ") {
		l.spaced.add(line, entry)
	}
	l.entries++
	return entry, true
}

func (l *list) readTable(t layout, visit func(entry string, row textfile.Row) error) error {
	if t.note != "" {
		l.Notes = append(l.Notes, t.note)
	}
	var wide oddity
	name := t.header.Cell(t.column)
	for row := (textfile.Row{}); l.text.NextRow(&row, t.sep); {
		cell := row.Cell(t.column)
		// A header comes again where files were joined.
		if row.Number <= t.header.Number || isComment(row) || name != "" && cell == name || isTotal(row, cell, l.entries == 0) {
			continue
		}
		l.Rows++
		if cell == "" {
			l.skip(row.Number, row.Text, fmt.Sprintf("has nothing in column %d", t.column+1))
			continue
		}
		if t.sep != '\t' && t.sep != textfile.Blanks && t.header.Cells != nil && row.Filled() > len(t.header.Cells) {
			wide.add(row.Number, row.Text)
		}
		entry, ok := l.entry(row.Number, cell)
		if !ok {
			continue
		}
		if err := visit(entry, row); err != nil {
			return err
		}
	}
	l.note(wide, fmt.Sprintf("rows have more cells than the header, so a URL with %q in it may be cut short: put quotes around it", t.sep))
	return nil
}

// isTotal reports whether a row is the row of sums that analytics tools add. If it
// stands above the data, it may have no label.
func isTotal(row textfile.Row, urlCell string, first bool) bool {
	if strings.Contains(urlCell, "/") {
		return false
	}
	figures := 0
	for _, cell := range row.Cells {
		switch textfile.ColumnName(cell) {
		case "total", "totals", "grandtotal", "sum", "summe", "gesamt", "gesamtsumme", "totale", "totaal", "totalgénéral", "totalgeneral", "合計", "总计":
			return true
		}
		if isCount(cell) {
			figures++
		}
	}
	return first && urlCell == "" && figures > 0
}

func (l *list) finish() (Summary, error) {
	l.note(l.guessed, "the list is not UTF-8, and was read as "+l.text.Guessed()+": save it as UTF-8 if its letters come out wrong")
	l.note(l.composed, "accents stored apart from their letters were joined to them: percent-encode a URL to keep it as it is")
	l.note(l.spaced, "spaces inside an entry were taken as part of its URL")
	switch {
	case l.text.Err() != nil:
		return l.Summary, l.text.Err()
	case l.entries > 0:
		return l.Summary, nil
	}
	const remedy = "give full URLs, or paths that start with /"
	if reasons := slices.Concat(l.Notes, l.Examples); len(reasons) > 0 {
		return l.Summary, fmt.Errorf("it lists no URL (%s); %s", reasons[0], remedy)
	}
	return l.Summary, errors.New("it lists no URL; " + remedy)
}
