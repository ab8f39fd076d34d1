// Package edgelist reads graphs from edge lists and from short patterns.
package edgelist

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// sampleSize is the number of lines from which the layout is worked out.
const sampleSize = 1000

// Read reads lines of "source target [weight]", or of one name for a vertex
// alone. docs/inputs.md has the details. Errors do not name the file.
func Read(r io.Reader) (*Graph, error) {
	text, err := textfile.NewReader(r)
	if err != nil {
		return nil, err
	}
	sample := text.Peek(sampleSize)
	if err := text.Err(); err != nil {
		return nil, err
	}
	if len(sample) > 0 {
		if kind := textfile.Markup(sample[0].Text); kind != "" {
			return nil, fmt.Errorf("it is %s, not an edge list; give a file with 'source target' on each line", kind)
		}
	}
	table, err := findLayout(sample)
	if err != nil {
		return nil, err
	}

	var b builder
	for row := (textfile.Row{}); text.NextRow(&row, table.sep); {
		if err := table.addRow(&b, row); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Number, err)
		}
	}
	if err := text.Err(); err != nil {
		return nil, err
	}
	g := b.graph()
	if len(g.Names) == 0 {
		return nil, errors.New("it holds no edge and no vertex; give a file with 'source target' on each line")
	}
	if guess := text.Guessed(); guess != "" {
		g.Notes = append(g.Notes, "the edge list is not UTF-8, and was read as "+guess+": save it as UTF-8 if its names come out wrong")
	}
	return g, nil
}

func (t *layout) addRow(b *builder, row textfile.Row) error {
	if t.passesOver(row) {
		return nil
	}
	source, target, weight, err := t.fields(row)
	switch {
	case err != nil:
		return err
	case len(b.names) > maxVertices-2:
		return errors.New("the graph reaches the limit of 50 million vertices; give a part of it")
	case target == "" && t.looksLikeEdge(b, row):
		return fmt.Errorf("%s looks like an edge, but with another separator than the other lines; "+
			"use one throughout, or put quotes around it if it is a name", textfile.Quote(row.Text))
	case target == "":
		b.vertex(source)
	default:
		b.edge(source, target, weight)
	}
	return nil
}

// fields returns what a row says. The weight is zero if it gives none.
func (t *layout) fields(row textfile.Row) (source, target string, weight int32, err error) {
	if t.header.Cells == nil || t.sep == textfile.Blanks {
		row.Cells = t.withoutExtras(row)
	}
	if t.header.Cells == nil {
		if len(row.Cells) > 3 {
			return "", "", 0, fmt.Errorf("%s has %d fields; write 'source target [weight]' with quotes around a name "+
				"that holds the separator, or add a header that names source and target", textfile.Quote(row.Text), len(row.Cells))
		}
	} else if last := len(t.header.Cells); len(row.Cells) > last && strings.Join(row.Cells[last:], "") != "" {
		return "", "", 0, fmt.Errorf("%s has more fields than the header; put quotes around a name that holds the separator",
			textfile.Quote(row.Text))
	}
	source, target = row.Cell(t.source), row.Cell(t.target)
	switch text := row.Cell(t.weight); {
	case source == "":
		err = fmt.Errorf("%s has no source; fill it in, or remove the line", textfile.Quote(row.Text))
	case text == "":
	case target == "":
		err = fmt.Errorf("%s has a weight but no target; fill it in, or remove the line", textfile.Quote(row.Text))
	default:
		weight, err = parseWeight(text)
	}
	return source, target, weight, err
}

// parseWeight also takes 2.0 and 2e0, but not 2.000, which may be two thousand.
func parseWeight(text string) (int32, error) {
	w, err := strconv.ParseFloat(text, 64)
	_, decimals, _ := strings.Cut(text, ".")
	if err != nil || w < 1 || w > math.MaxInt32 || w != math.Trunc(w) || decimals == "000" {
		return 0, fmt.Errorf("the weight is %s; write a whole number from 1 to %d in plain digits, "+
			"or quotes around a name that holds the separator", textfile.Quote(text), math.MaxInt32)
	}
	return int32(w), nil
}

// ParsePattern reads a small graph written as "a>b,c>b". A path may be written
// as "a>b>c".
func ParsePattern(text string) (*Graph, error) {
	const remedy = "write links as in 'a>b,c>b'"
	var b builder
	for part := range strings.SplitSeq(text, ",") {
		if part = textfile.Trim(part); part == "" {
			continue
		}
		names := strings.Split(strings.ReplaceAll(part, "->", ">"), ">")
		for i := range names {
			names[i] = textfile.Trim(names[i])
			if len(names) == 1 || names[i] == "" || strings.ContainsAny(names[i], "<; \t\n") {
				return nil, fmt.Errorf("%s in the pattern %s is not a link; %s", textfile.Quote(part), textfile.Quote(text), remedy)
			}
			if i > 0 && !b.edge(names[i-1], names[i], 0) {
				return nil, fmt.Errorf("%s in the pattern %s links a vertex to itself, which no graph here does; remove it",
					textfile.Quote(part), textfile.Quote(text))
			}
		}
	}
	if len(b.edges) == 0 {
		return nil, fmt.Errorf("the pattern %s is empty; %s", textfile.Quote(text), remedy)
	}
	return b.graph(), nil
}
