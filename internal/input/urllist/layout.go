package urllist

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 50

// separators may part the cells of a table. The likeliest to be meant come first.
var separators = []byte{'\t', ';', ',', '|', textfile.Blanks}

// A layout says where a file's URLs are. A plain list is read as a table with
// tabs, since a tab is the one separator that no URL holds.
type layout struct {
	sep    byte
	header textfile.Row // without cells if there is none
	data   []textfile.Row
	column int
	note   string
}

// evidence is how well a separator explains a file.
type evidence int

const (
	none    evidence = iota
	unclear          // every row has it, but it could be part of the URLs
	numbers          // the same, but only figures follow it
	shape            // the rows make sense in no other way
	named            // a header names a column of URLs
)

func findLayout(sample []textfile.Line, column string) (layout, error) {
	best, strongest := split(sample, '\t', column), none
	if len(best.header.Cells) == 1 && isURLName(best.header.Cells[0]) && best.share(startsWithURL) >= 0.9 &&
		len(best.data) > 0 && best.data[0].Number == best.header.Number+1 {
		// A lone header is how a user says that commas belong to the URLs.
		strongest = numbers
	}
	for _, sep := range separators {
		if sep == textfile.Blanks && strongest != none {
			break
		}
		t := split(sample, sep, column)
		if e := t.weigh(column); e > strongest {
			best, strongest = t, e
		}
	}
	if best.sep != '\t' && column == "" && len(best.data) > 0 {
		example := fmt.Sprintf("line %d, %s,", best.data[0].Number, textfile.Quote(best.data[0].Text))
		switch strongest {
		case unclear:
			return best, fmt.Errorf("%s could be one URL or a row of a table; "+
				"add a first line that says url, or for a table give --url-column 1", example)
		case numbers:
			best.note = fmt.Sprintf("%s was read as a row of a table, as were the others: "+
				"add a first line that says url if %q is part of the URLs", example, best.sep)
		}
	}
	divisible := func(row textfile.Row) bool { return strings.ContainsAny(row.Text, ",;") }
	if strongest == none && best.header.Cells == nil && len(best.data) > 2 && best.share(divisible) > 0.5 {
		best.note = "most lines have a comma or a semicolon, which was taken as part of the URL: " +
			"if the file is a table, give it a header with a column named url"
	}
	if column != "" {
		return best, best.takeColumn(column)
	}
	return best, best.findColumn()
}

// isComment is false for a row whose first cell is a rank, such as #1, or a
// spreadsheet's error, such as #N/A.
func isComment(row textfile.Row) bool {
	return row.Comment() && (len(row.Cells) == 1 || strings.Trim(row.Cells[0], "#/!?0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" ||
		strings.HasPrefix(textfile.Trim(row.Text), "# "))
}

func hasURL(row textfile.Row) bool        { return slices.ContainsFunc(row.Cells, isURL) }
func startsWithURL(row textfile.Row) bool { return isURL(row.Cells[0]) }

// split reads the sample with one separator, and parts its header from its data.
func split(sample []textfile.Line, sep byte, column string) layout {
	rows := slices.DeleteFunc(textfile.Rows(sample, sep), isComment)
	t := layout{sep: sep}
	if at := findHeader(rows, column); at >= 0 {
		t.header, rows = rows[at], rows[at+1:]
	}
	t.data = slices.DeleteFunc(rows, func(row textfile.Row) bool { return !hasURL(row) })
	return t
}

// findHeader returns the index of the header, or -1.
func findHeader(rows []textfile.Row, column string) int {
	top := rows[:min(len(rows), maxTitleRows)]
	best := -1
	for at, row := range top {
		i := slices.IndexFunc(row.Cells, func(cell string) bool { return isWanted(cell, column) })
		// What stands above a header may hold the site's URL, but is no row of the table.
		isData := func(above textfile.Row) bool { return isURL(above.Cell(i)) && above.Filled() >= row.Filled() }
		if i >= 0 && !hasURL(row) && !slices.ContainsFunc(top[:at], isData) && (best < 0 || row.Filled() > top[best].Filled()) {
			best = at
		}
	}
	if best >= 0 {
		return best
	}
	// Its names mean nothing to us: take the fullest row above the first URL.
	first := slices.IndexFunc(top, hasURL)
	for at, row := range top[:max(first, 0)] {
		if len(row.Cells) > 1 && len(row.Cells) == len(top[first].Cells) && (best < 0 || row.Filled() > top[best].Filled()) {
			best = at
		}
	}
	return best
}

func isWanted(cell, column string) bool {
	if _, err := strconv.Atoi(column); err == nil || column == "" {
		return isURLName(cell)
	}
	return sameName(cell, column)
}

func sameName(cell, column string) bool {
	name := textfile.ColumnName(column)
	return cell == column || name != "" && textfile.ColumnName(cell) == name
}

// isURLName knows what Search Console, analytics tools and crawlers call the
// column of a row's own page.
func isURLName(cell string) bool {
	switch textfile.ColumnName(cell) {
	case "url", "urls", "uri", "address", "loc", "link", "links", "path", "page", "pages", "permalink",
		"pageurl", "pagepath", "pagelocation", "fullpageurl", "toppages", "landingpage", "landingpagequerystring",
		"pagepathandscreenclass", "pagepathquerystring", "pagepathquerystringandscreenclass",
		"adresse", "seite", "dirección", "página", "pagina", "indirizzo":
		return true
	}
	return false
}

// share is the share of the data rows for which holds is true.
func (t *layout) share(holds func(textfile.Row) bool) float64 {
	n := 0
	for _, row := range t.data {
		if holds(row) {
			n++
		}
	}
	return float64(n) / float64(max(len(t.data), 1))
}

func (t *layout) weigh(column string) evidence {
	divided := t.share(func(row textfile.Row) bool { return len(row.Cells) > 1 })
	if e := t.weighHeader(column, divided); e != none {
		return e
	}
	switch {
	case t.sep == '\t' && divided >= 0.5, divided >= 0.9 && t.share(t.mustBeTable) >= 0.5:
		return shape
	case divided >= 0.5 && t.share(func(row textfile.Row) bool { return row.Filled() == 1 }) == 1:
		return shape // nothing but separators follows the URLs
	case divided < 0.9:
		return none
	case t.share(onlyFiguresFollow) >= 0.9 && (divided == 1 || len(t.data) > 10):
		return numbers
	case len(t.data) == 1 && column == "" || t.share(endsLikeURL) >= 0.5:
		return none
	}
	return unclear
}

// weighHeader tells a header from a title, such as "Pages, March", by how the
// rows below it divide.
func (t *layout) weighHeader(column string, divided float64) evidence {
	cells := t.header.Cells
	fits := t.share(func(row textfile.Row) bool { return len(row.Cells) == len(cells) }) >= 0.9
	wanted := slices.ContainsFunc(cells, func(cell string) bool { return isWanted(cell, column) })
	certain := slices.ContainsFunc(cells, func(cell string) bool { return sameName(cell, cmp.Or(column, "url")) })
	switch {
	case len(cells) < 2, t.sep == textfile.Blanks && (!fits || t.share(endsLikeURL) >= 0.5):
		return none
	case wanted && (divided >= 0.9 || len(t.data) == 0), certain && divided > 0:
		return named
	case fits:
		return shape
	}
	return none
}

// mustBeTable reports whether the row makes no sense as one URL.
func (t *layout) mustBeTable(row textfile.Row) bool {
	if len(row.Cells) == 1 {
		return false
	}
	text := unwrap(textfile.Trim(row.Text))
	return !startsWithURL(row) || text[0] == '"' || slices.ContainsFunc(row.Cells[1:], hasScheme) ||
		t.sep != textfile.Blanks && (row.Filled() < len(row.Cells) || strings.ContainsAny(text, ` "`) && !endsLikeURL(row))
}

// onlyFiguresFollow is true of counts, shares and dates behind a URL.
func onlyFiguresFollow(row textfile.Row) bool {
	return len(row.Cells) > 1 && !slices.ContainsFunc(row.Cells[1:], func(cell string) bool {
		return strings.Trim(cell, "0123456789.,:+-%TZ ") != ""
	})
}

func endsLikeURL(row textfile.Row) bool {
	last := row.Cells[len(row.Cells)-1]
	dot := strings.LastIndexByte(last, '.')
	return !isURL(last) && !strings.HasPrefix(last, "text/") &&
		(strings.ContainsAny(last, "/=") || dot >= 0 && dot+1 < len(last) && last[dot+1] >= 'a')
}
