package urllist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

func (t *layout) width() int {
	width := max(len(t.header.Cells), 1)
	for _, row := range t.data {
		width = max(width, len(row.Cells))
	}
	return width
}

// takeColumn uses the column that the user named.
func (t *layout) takeColumn(column string) (err error) {
	t.column, err = t.named(column, "--url-column")
	return err
}

// named returns the index of a column that the user gave to a flag, by name or number.
func (t *layout) named(column, flag string) (int, error) {
	at := slices.Index(t.header.Cells, column)
	if at < 0 {
		at = slices.IndexFunc(t.header.Cells, func(cell string) bool { return sameName(cell, column) })
	}
	if n, err := strconv.Atoi(column); err == nil && (at < 0 || n <= t.width()) { // a heading may be a year
		at = n - 1
	}
	if at >= 0 && at < t.width() {
		return at, nil
	}
	all := make([]int, t.width())
	for i := range all {
		all[i] = i
	}
	return 0, fmt.Errorf("it has no column %s; give %s one of %s", textfile.Quote(column), flag, t.describe(all))
}

// count returns how many cells of a column are filled, and how many of those are of a kind.
func (t *layout) count(column int, is func(cell string) bool) (matching, filled int) {
	for _, row := range t.data {
		if cell := row.Cell(column); !isBlank(cell) {
			filled++
			if is(cell) {
				matching++
			}
		}
	}
	return matching, filled
}

// holds reports whether most of a column's filled cells are of a kind.
func (t *layout) holds(column int, is func(cell string) bool) bool {
	matching, filled := t.count(column, is)
	return 2*matching > filled
}

// isBlank knows what exports write for a missing value.
func isBlank(cell string) bool {
	switch cell {
	case "", "-", "--", "–", "—", "n/a", "N/A", "NA", "#N/A", "null", "NULL":
		return true
	}
	return false
}

// findColumn takes the only column of URLs, or else the only one of them whose
// name says that it is the row's own page.
func (t *layout) findColumn() error {
	counts := make([]int, t.width())
	for _, row := range t.data {
		for i, cell := range row.Cells {
			if isURL(cell) {
				counts[i]++
			}
		}
	}
	var candidates, known []int
	for i, most := 0, slices.Max(counts); i < len(counts); i++ {
		isKnown := counts[i] > 0 && isURLName(t.header.Cell(i))
		if isKnown {
			known = append(known, i)
		}
		// A sparse column counts too: "Current URL" may be empty where "Previous URL" is full.
		if isKnown || 2*counts[i] > most || t.header.Cell(i) != "" && counts[i] > 0 && t.holds(i, isURL) {
			candidates = append(candidates, i)
		}
	}
	switch {
	case len(candidates) == 0: // reading will show what is there instead
		t.column = max(slices.IndexFunc(t.header.Cells, isURLName), 0)
	case len(candidates) == 1:
		t.column = candidates[0]
	case len(known) == 1:
		t.column = known[0]
		t.note = fmt.Sprintf("columns %s hold URLs, and %s was read: --url-column chooses another",
			t.describe(candidates), t.describe(known))
	default:
		return fmt.Errorf("columns %s all hold URLs; choose one with --url-column", t.describe(candidates))
	}
	return nil
}

func (t *layout) describe(columns []int) string {
	const most = 12
	var names []string
	for _, i := range columns[:min(len(columns), most)] {
		name := strconv.Itoa(i + 1)
		if cell := t.header.Cell(i); cell != "" {
			name += " (" + textfile.Quote(cell) + ")"
		}
		names = append(names, name)
	}
	if len(columns) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}
