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
func (t *layout) takeColumn(column string) error {
	t.column = slices.Index(t.header.Cells, column)
	if t.column < 0 {
		t.column = slices.IndexFunc(t.header.Cells, func(cell string) bool { return sameName(cell, column) })
	}
	if n, err := strconv.Atoi(column); err == nil {
		t.column = n - 1
	}
	if t.column >= 0 && t.column < t.width() {
		return nil
	}
	all := make([]int, t.width())
	for i := range all {
		all[i] = i
	}
	return fmt.Errorf("it has no column %s; give --url-column one of %s", textfile.Quote(column), t.describe(all))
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
		if isKnown || 2*counts[i] > most {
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
