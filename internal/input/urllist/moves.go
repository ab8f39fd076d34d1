package urllist

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// A Move is a row of a redirect map. From and To are entries as in [Read].
type Move struct {
	Line int
	// To is empty if the row names no target.
	From, To string
	// Problem says why the row cannot be checked. From and To are then its cells.
	Problem string
}

// ReadMoves calls visit for each row of a table of old and new URLs, or of a plain
// list. URLColumn may name both columns, as in "old,new".
func ReadMoves(r io.Reader, o Options, visit func(Move)) (Summary, error) {
	return readFile(r, o, func(l *list) error {
		t, to, err := findMoves(l.sample, l.URLColumn)
		switch {
		case l.log != nil || err == nil && to < 0:
			l.keepsUnread = func(line int, text, why string) bool {
				meant := strings.ContainsAny(text, "/.") && (l.entries > 0 || !strings.Contains(text, " ")) // a title is not
				if meant {
					visit(Move{Line: line, From: text, Problem: "it " + why})
				}
				return meant
			}
			return l.readEntries(func(entry string) { visit(Move{From: entry}) })
		case err != nil:
			return err
		}
		named := isOldName(t.header.Cell(t.column)) || isNewName(t.header.Cell(to))
		if l.URLColumn == "" && !named && len(t.header.Cells) > 2 {
			l.Notes = append(l.Notes, fmt.Sprintf("columns %s were read as the old and the new URLs: --url-column chooses others, or one alone",
				t.describe([]int{t.column, to})))
		}
		for row := (textfile.Row{}); l.text.NextRow(&row, t.sep); {
			if row.Number > t.header.Number && !isComment(row) && !slices.Equal(row.Cells, t.header.Cells) && !isOrnament(row, t) {
				l.Rows++
				visit(l.move(row.Number, row.Cell(t.column), strings.TrimSuffix(row.Cell(to), ";")))
			}
		}
		return nil
	})
}

// isOrnament knows titles, footers and the rule under a Markdown table's header.
func isOrnament(row textfile.Row, t layout) bool {
	return !hasURL(row) && (row.Number < t.data[0].Number && t.header.Cells == nil || !strings.ContainsAny(row.Text, "/."))
}

func (l *list) move(line int, from, to string) Move {
	m := Move{Line: line, From: from, To: to}
	if _, problem := parseEntry(from); problem != "" {
		m.Problem = "the old URL " + problem
		return m
	}
	if _, problem := parseEntry(to); problem != "" && !isBlank(to) {
		m.Problem = "the new URL " + problem
		return m
	}
	m.From, _ = l.entry(line, from)
	if m.To = ""; !isBlank(to) {
		m.To, _ = l.entry(line, to)
	}
	return m
}

// findMoves returns the layout of the old URLs and the column of the new ones, which is -1 for a plain list.
func findMoves(sample []textfile.Line, columns string) (t layout, to int, err error) {
	from, target, both := strings.Cut(columns, ",")
	if columns != "" && !both {
		return t, -1, nil
	}
	hasPair := func(row textfile.Row) bool {
		first := slices.IndexFunc(row.Cells, isURL)
		return slices.ContainsFunc(row.Cells[first+1:], isURL)
	}
	most := 0.0
	for _, sep := range separators {
		// Without a header, a few URLs with commas in them must not make a list a table.
		other := split(sample, sep, strings.TrimSpace(from))
		share := other.share(hasPair)
		if pairs := share * float64(len(other.data)); pairs > most+0.5 && (share >= 0.5 || len(other.header.Cells) > 1) {
			t, most = other, pairs
		}
	}
	switch {
	case most == 0 && both:
		return t, 0, errors.New("no row has two URLs; check --url-column, and write each URL in full or as a path from /")
	case most == 0:
		return t, -1, checkNoTargets(sample)
	case both:
		if err := t.takeColumn(strings.TrimSpace(from)); err != nil {
			return t, 0, err
		}
		to, err = t.named(strings.TrimSpace(target), "--url-column")
		return t, to, err
	}
	t.column, to, err = t.findPair()
	return t, to, err
}

// checkNoTargets keeps a map whose new URLs cannot be read from passing as a plain list.
func checkNoTargets(sample []textfile.Line) error {
	t, err := findLayout(sample, "")
	if at := slices.IndexFunc(t.header.Cells, isNewName); err == nil && at >= 0 && slices.ContainsFunc(t.header.Cells, isOldName) {
		return fmt.Errorf("no row has both an old URL and a new one in column %s; write each in full or as a path from /, "+
			"or check one column with --url-column", t.describe([]int{at}))
	}
	return nil
}

func (t *layout) findPair() (from, to int, err error) {
	var all, olds, news []int
	for i := range t.width() {
		matching, _ := t.count(i, isURL)
		if matching == 0 || !t.holds(i, isURL) && !isOldName(t.header.Cell(i)) && !isNewName(t.header.Cell(i)) {
			continue
		}
		all = append(all, i)
		if name := t.header.Cell(i); isOldName(name) {
			olds = append(olds, i)
		} else if isNewName(name) {
			news = append(news, i)
		}
	}
	switch {
	case len(olds) == 1 && len(news) == 1:
		return olds[0], news[0], nil
	case len(all) == 2 && (slices.Equal(olds, all[1:]) || slices.Equal(news, all[:1])):
		return all[1], all[0], nil
	case len(all) == 2:
		return all[0], all[1], nil
	}
	return 0, 0, fmt.Errorf("it is not clear which of columns %s are the old and the new URLs; name them, as in --url-column 1,2", t.describe(all))
}

func isOldName(cell string) bool {
	return hasWord(cell, "old", "from", "source", "src", "origin", "original", "previous", "legacy", "alt", "alte", "von", "quelle", "ancienne", "antigua", "origen")
}

func isNewName(cell string) bool {
	return hasWord(cell, "new", "to", "target", "destination", "dest", "neu", "neue", "nach", "ziel", "nouvelle", "cible", "nueva", "destino")
}

// hasWord takes "Old URL", "old_url" and "OldURL" alike.
func hasWord(cell string, words ...string) bool {
	found := strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(found, func(word string) bool { return slices.Contains(words, strings.TrimSuffix(word, "url")) })
}
