package urllist

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/input/archive"
	"github.com/linksonde/linksonde/internal/input/textfile"
)

// readFile calls read for the text in r. In an archive or a workbook that is
// the one table of URLs, or else each of the logs.
func readFile(r io.Reader, o Options, read func(*list) error) (Summary, error) {
	l, buffered := &list{Options: o}, bufio.NewReader(r)
	start, err := buffered.Peek(len(archive.Magic))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
	case string(start) == archive.Magic:
		err = archive.Read(buffered, func(parts []archive.Part) error { return l.readParts(parts, read) })
	default:
		err = l.readText(buffered, read)
	}
	if err != nil {
		return Summary{}, err
	}
	return l.finish()
}

func (l *list) readText(r io.Reader, read func(*list) error) error {
	text, err := textfile.NewReader(r)
	if err != nil {
		return err
	}
	if err := l.start(text); err != nil {
		return err
	}
	if err := read(l); err != nil {
		return err
	}
	return text.Err()
}

func (l *list) readPart(part archive.Part, read func(*list) error) error {
	r, err := part.Open()
	if err == nil {
		err = l.readText(r, read)
		_ = r.Close() // only read
	}
	if err != nil {
		return fmt.Errorf("in %s: %w", textfile.Quote(part.Name), err)
	}
	return nil
}

// readParts goes by what the parts hold, since their names depend on the language.
func (l *list) readParts(parts []archive.Part, read func(*list) error) error {
	var chosen []archive.Part
	var failure error
	tables := 0
	for _, part := range parts {
		err := new(list).readPart(part, func(probe *list) error {
			if probe.log == nil && !isTableOfURLs(probe.sample) {
				return nil
			}
			if probe.log == nil {
				tables++
			}
			chosen = append(chosen, part)
			return nil
		})
		if err != nil && !errors.Is(err, errEmpty) {
			failure = err
			l.Notes = append(l.Notes, "a part was not read: "+err.Error())
		}
	}
	switch {
	case len(parts) == 1:
		chosen = parts
	case len(chosen) == 0 && failure != nil:
		return failure
	case len(chosen) == 0:
		return fmt.Errorf("none of its parts (%s) is a table of URLs or a log; export the pages", partNames(parts))
	case len(chosen) > 1 && tables > 0:
		return fmt.Errorf("its parts %s all hold URLs; save the one that you mean as CSV, and give that file", partNames(chosen))
	}
	for _, part := range chosen {
		if err := l.readPart(part, read); err != nil {
			return err
		}
	}
	return nil
}

// isTableOfURLs is false for a table that has a URL here and there, as those of
// search queries and of filters do.
func isTableOfURLs(sample []textfile.Line) bool {
	for _, sep := range separators {
		t := split(sample, sep, "")
		rows := slices.DeleteFunc(textfile.Rows(sample, sep), func(row textfile.Row) bool {
			return isComment(row) || row.Number <= t.header.Number || isTotal(row, "", false)
		})
		if 2*len(t.data) > len(rows) {
			return true
		}
	}
	return false
}

func partNames(parts []archive.Part) string {
	const most = 12
	var names []string
	for _, part := range parts[:min(len(parts), most)] {
		names = append(names, textfile.Quote(part.Name))
	}
	if len(parts) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}
