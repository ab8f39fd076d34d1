package edgelist

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 20

// A layout says how a file's rows are to be read.
type layout struct {
	sep                    byte
	header                 textfile.Row // without cells if there is none
	source, target, weight int          // columns; weight is -1 if there is none
	foreign                string       // the separators that no name in the sample's edges holds
}

// findLayout takes the separator that gives a header, or else the most edges.
func findLayout(sample []textfile.Line) (layout, error) {
	separators := []byte{'\t', ';', ',', textfile.Blanks}
	best, most := layout{sep: textfile.Blanks, target: 1, weight: 2}, 0
	var firstRows []textfile.Row
	for _, sep := range separators {
		t := layout{sep: sep, target: 1, weight: 2}
		rows := slices.DeleteFunc(textfile.Rows(sample, sep), t.passesOver)
		t.foreign = unusedSeparators(rows, separators)
		if t.findHeader(rows) {
			return t, nil
		}
		if score := t.score(rows); score > most {
			best, most, firstRows = t, score, rows
		}
	}
	if len(firstRows) > 0 && isHalfHeader(firstRows) {
		row := firstRows[0]
		return best, fmt.Errorf("line %d: the header %s lacks a source or a target; name both columns",
			row.Number, textfile.Quote(row.Text))
	}
	return best, nil
}

// score counts 2 for a row that reads as an edge, and 1 for one that at least divides.
func (t *layout) score(rows []textfile.Row) int {
	score := 0
	for _, row := range rows {
		if len(row.Cells) == 1 {
			continue
		}
		score++
		source, target, _, err := t.fields(row)
		// "a, b" divides at its space too, but leaves a stump.
		if err == nil && target != "" && strings.TrimRight(source, ",;") == source {
			score++
		}
	}
	return score
}

func unusedSeparators(rows []textfile.Row, separators []byte) string {
	return string(slices.DeleteFunc(slices.Clone(separators), func(sep byte) bool {
		return slices.ContainsFunc(rows, func(row textfile.Row) bool {
			return len(row.Cells) > 1 && strings.IndexByte(row.Cells[0]+row.Cells[1], sep) >= 0
		})
	}))
}

// looksLikeEdge reports whether a lone name joins a known vertex to something
// by a separator that the file's other names do not hold.
func (t *layout) looksLikeEdge(b *builder, row textfile.Row) bool {
	parts := strings.FieldsFunc(row.Cells[0], func(r rune) bool { return strings.ContainsRune(t.foreign, r) })
	return len(row.Cells) == 1 && len(parts) > 1 && !strings.Contains(row.Text, `"`) &&
		slices.ContainsFunc(parts, func(name string) bool { _, known := b.numbers[name]; return known })
}

func isSource(cell string) bool {
	return slices.Contains([]string{"source", "src", "from", "sourceurl", "sourceid", "fromurl", "fromnodeid", "node1"},
		textfile.ColumnName(cell))
}

func isTarget(cell string) bool {
	return slices.Contains([]string{"target", "dst", "dest", "destination", "to", "targeturl", "targetid",
		"destinationurl", "tourl", "tonodeid", "node2"}, textfile.ColumnName(cell))
}

func isWeight(cell string) bool { return textfile.ColumnName(cell) == "weight" }

func (t *layout) findHeader(rows []textfile.Row) bool {
	for at, row := range rows[:min(len(rows), maxTitleRows)] {
		source, target := slices.IndexFunc(row.Cells, isSource), slices.IndexFunc(row.Cells, isTarget)
		if source < 0 || target < 0 || t.sep == textfile.Blanks && source+target > 1 {
			continue
		}
		// Vertices may have these names too, so only the plainest header is
		// believed outright, or allowed a title.
		plain := strings.EqualFold(row.Cells[source], "source") && strings.EqualFold(row.Cells[target], "target")
		unique := !namesRecur(rows, row, row.Cells[source], row.Cells[target])
		if plain && unique || at == 0 && (plain || unique) {
			t.header, t.source, t.target, t.weight = row, source, target, slices.IndexFunc(row.Cells, isWeight)
			if len(row.Cells) == 2 { // a third field can only be a weight
				t.header.Cells, t.weight = []string{row.Cells[0], row.Cells[1], "weight"}, 2
			}
			return true
		}
	}
	return false
}

// namesRecur reports whether a row other than header holds one of names.
func namesRecur(rows []textfile.Row, header textfile.Row, names ...string) bool {
	return slices.ContainsFunc(rows, func(row textfile.Row) bool {
		return row.Text != header.Text && slices.ContainsFunc(row.Cells, func(cell string) bool { return slices.Contains(names, cell) })
	})
}

// isHalfHeader is true of a first row such as "target,weight".
func isHalfHeader(rows []textfile.Row) bool {
	first := rows[0]
	return slices.ContainsFunc(first.Cells, isWeight) && !namesRecur(rows, first, first.Cells...) &&
		slices.ContainsFunc(first.Cells, func(cell string) bool { return isSource(cell) || isTarget(cell) })
}

// passesOver is true of comments, titles and headers, also where files were joined.
func (t *layout) passesOver(row textfile.Row) bool {
	return row.Number <= t.header.Number || row.Text == t.header.Text ||
		row.Comment() && min(t.source, t.target) == 0 || row.Comment() && len(row.Cells) < len(t.header.Cells) ||
		row.Text == "%" || strings.HasPrefix(row.Text, "% ")
}

// withoutExtras returns the cells of a row, less a comment
// and empty cells at its end.
func (t *layout) withoutExtras(row textfile.Row) []string {
	cells := row.Cells
	if strings.Contains(row.Text, "#") {
		cells = withoutComment(row)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	// NetworkX writes an edge's attributes as a Python dictionary.
	switch {
	case t.sep != textfile.Blanks:
	case len(cells) == 3 && cells[2] == "{}":
		return cells[:2]
	case len(cells) == 4 && cells[2] == "{'weight':":
		return []string{cells[0], cells[1], strings.TrimSuffix(cells[3], "}")}
	}
	return cells
}

// withoutComment cuts at a # that follows white space and is not in quotes.
func withoutComment(row textfile.Row) []string {
	for i, cell := range row.Cells {
		if !strings.Contains(cell, "#") || strings.Contains(row.Text, `"`+cell+`"`) {
			continue
		}
		if cell[0] == '#' && (strings.Contains(row.Text, " "+cell) || strings.Contains(row.Text, "\t"+cell)) {
			return row.Cells[:i]
		}
		if before, _, found := strings.Cut(cell, " # "); found {
			return append(row.Cells[:i:i], textfile.Trim(before))
		}
	}
	return row.Cells
}
