// Package urllist reads lists of URLs as people save them: plain text, tables
// exported by other tools, and web servers' access logs.
package urllist

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

const (
	// sampleSize is the number of lines from which the layout is worked out.
	sampleSize  = 1000
	maxExamples = 5
)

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
}

// Read calls visit for each entry of a list, in order and with repeats. An
// entry is an http or https URL, "//host/path" or "/path", as it was written.
//
// column is the name of a table's column of URLs or its number from 1, or ""
// to find it. A list without any entry is an error. Errors do not name the file.
func Read(r io.Reader, column string, visit func(entry string)) (Summary, error) {
	text, err := textfile.NewReader(r)
	if err != nil {
		return Summary{}, err
	}
	return readText(text, column, visit)
}

func readText(text *textfile.Reader, column string, visit func(entry string)) (Summary, error) {
	sample := text.Peek(sampleSize)
	if err := text.Err(); err != nil {
		return Summary{}, err
	}
	if len(sample) == 0 {
		return Summary{}, errors.New("it is empty; give a file with one URL on each line")
	}
	switch kind := textfile.Markup(sample[0].Text); kind {
	case "":
	case "XML":
		return Summary{}, errors.New("it is XML; give a sitemap with --sitemap, and save a workbook as CSV")
	default:
		return Summary{}, fmt.Errorf("it is %s; give CSV, or a file with one URL on each line", kind)
	}

	l := list{text: text, visit: visit}
	if column == "" && isLog(sample) {
		l.readLog()
	} else {
		table, err := findLayout(sample, column)
		if err != nil {
			return Summary{}, err
		}
		l.readTable(table)
	}
	return l.finish()
}

// A list is a reading in progress.
type list struct {
	Summary
	text  *textfile.Reader
	visit func(string)

	entries                   int
	guessed, composed, spaced oddity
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
	if l.Skipped++; len(l.Examples) < maxExamples {
		l.Examples = append(l.Examples, fmt.Sprintf("line %d: %s %s", line, textfile.Quote(text), why))
	}
}

func (l *list) add(line int, text string) {
	entry, problem := parseEntry(text)
	if problem != "" {
		l.skip(line, text, problem)
		return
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
	l.visit(entry)
}

func (l *list) readTable(t layout) {
	if t.note != "" {
		l.Notes = append(l.Notes, t.note)
	}
	var wide oddity
	name := t.header.Cell(t.column)
	for row := (textfile.Row{}); l.text.NextRow(&row, t.sep); {
		cell := row.Cell(t.column)
		// A header comes again where files were joined.
		if row.Number <= t.header.Number || isComment(row) || name != "" && cell == name {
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
		l.add(row.Number, cell)
	}
	l.note(wide, fmt.Sprintf("rows have more cells than the header, so a URL with %q in it may be cut short: put quotes around it", t.sep))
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
