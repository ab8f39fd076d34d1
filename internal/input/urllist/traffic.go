package urllist

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/linksonde/linksonde/internal/input/accesslog"
	"github.com/linksonde/linksonde/internal/input/textfile"
)

// Requests are a row of an export, or those lines of a log that are alike.
type Requests struct {
	// Entry is as in [Read].
	Entry string
	// Host, Status and Referred are as in an [accesslog.Request]. They are zero for an export.
	Host     string
	Status   int
	Referred bool
	// Asset is set for a log's requests that are for no page.
	Asset bool
	// Logged is set if they come from a log.
	Logged bool
}

// ReadTraffic calls visit with the visits in an export or a log. An entry may come more than once.
func ReadTraffic(r io.Reader, o Options, visit func(r Requests, count int)) (Summary, error) {
	return readFile(r, o, func(l *list) error {
		if l.log != nil {
			return l.countLog(visit)
		}
		return l.countTable(visit)
	})
}

// countLog adds up equal requests first, which saves the caller from parsing each line's URL.
func (l *list) countLog(visit func(Requests, int)) error {
	type tally struct {
		Requests
		line, count int
	}
	var tallies []tally
	index := map[Requests]int{}
	flush := func() {
		for _, t := range tallies {
			var ok bool
			if t.Entry, ok = l.entry(t.line, t.Entry); ok {
				t.Logged, t.Asset = true, IsAsset(t.Entry) || isPrefetch(t.Entry)
				visit(t.Requests, t.count)
			}
		}
		tallies = tallies[:0]
		clear(index)
	}
	err := l.eachRequest(l.log, new(logTally), func(line int, r accesslog.Request) {
		key := Requests{Entry: r.Target, Host: r.Host, Status: r.Status, Referred: r.Referred && !IsServed(r.Status)}
		at, seen := index[key]
		if !seen {
			if len(tallies) == maxRemembered {
				flush()
			}
			key.Entry, key.Host, at = strings.Clone(key.Entry), strings.Clone(key.Host), len(tallies)
			index[key], tallies = at, append(tallies, tally{Requests: key, line: line})
		}
		tallies[at].count++
	})
	flush()
	return err
}

func (l *list) countTable(visit func(Requests, int)) error {
	t, column, err := l.findTrafficLayout()
	if err != nil {
		return err
	}
	t.note = strings.Replace(t.note, "add a first line that says url", "add a header", 1)
	l.Counted = t.header.Cell(column)
	marks := t.decimalMarks(column)
	var rounded oddity
	err = l.readTable(t, func(entry string, row textfile.Row) error {
		cell := row.Cell(column)
		count, ok := parseNumber(cell, marks)
		switch {
		case t.sep == ',' && t.header.Cells != nil && row.Filled() > len(t.header.Cells):
			return fmt.Errorf("line %d has more cells than the header; put quotes around numbers and URLs that hold commas", row.Number)
		case !ok && !isBlank(cell):
			return fmt.Errorf("line %d has %s in column %s, which is no number of visits; correct it, or choose another column with --traffic-column",
				row.Number, textfile.Quote(cell), t.describe([]int{column}))
		case count != math.Round(count):
			rounded.add(row.Number, cell)
		}
		visit(Requests{Entry: entry}, int(math.Round(count)))
		return nil
	})
	l.note(rounded, "visits with a fraction were rounded")
	return err
}

// findTrafficLayout also returns the column of visits.
func (l *list) findTrafficLayout() (layout, int, error) {
	// --url-column may be meant for another file, and --traffic-column for this file's URLs.
	t, err := findLayout(l.sample, "")
	wanted := l.VisitsColumn
	for _, column := range []string{l.URLColumn, l.VisitsColumn} {
		named, failure := findLayout(l.sample, column)
		if column == "" || failure != nil || !named.holds(named.column, isURL) {
			continue
		}
		if t, err = named, nil; column == l.VisitsColumn {
			wanted = ""
		}
	}
	switch {
	case err != nil:
		return t, 0, err
	case len(t.data) == 0:
		return t, 0, errors.New("it lists no URL; export the pages with their visits, or give an access log")
	case wanted != "":
		column, err := t.named(wanted, "--traffic-column")
		return t, column, err
	}
	column, err := t.findVisits()
	return t, column, err
}

// findVisits takes the only column whose name says visits, or else the one that the figures show.
func (t *layout) findVisits() (int, error) {
	var candidates, known []int
	for i := range t.width() {
		name := textfile.ColumnName(t.header.Cell(i))
		if i == t.column || !t.holds(i, isCount) || isOtherFigure(name) || t.header.Cell(i) == "#" {
			continue
		}
		if candidates = append(candidates, i); isVisitsName(name) {
			known = append(known, i)
		}
	}
	switch {
	case len(known) == 1:
		return known[0], nil
	case len(known) > 1:
		candidates = known
	case len(candidates) == 0:
		return 0, errors.New("it has no column of visits; name one with --traffic-column, or give a plain list with --urls")
	case len(candidates) == 1, t.startsRatio(candidates[0]):
		return candidates[0], nil
	}
	return 0, fmt.Errorf("columns %s could each be the visits; choose one with --traffic-column", t.describe(candidates))
}

// startsRatio reports whether a column, divided by the next, gives the one after.
// So Search Console's clicks, impressions and rate are known in any language,
// and so are Google Analytics' views, users and views per user.
func (t *layout) startsRatio(column int) bool {
	return t.share(func(row textfile.Row) bool {
		top, topOK := parseNumber(row.Cell(column), "")
		bottom, bottomOK := parseNumber(row.Cell(column+1), "")
		cell := textfile.Trim(strings.Trim(row.Cell(column+2), "%٪"))
		ratio, ok := parseNumber(cell, ".,")
		if cell != row.Cell(column+2) {
			ratio /= 100
		}
		return topOK && bottomOK && ok && math.Abs(top/max(bottom, 1)-ratio) < 0.0051
	}) >= 0.9
}

func isVisitsName(name string) bool {
	switch name {
	case "clicks", "urlclicks", "totalclicks", "visits", "views", "pageviews", "screenpageviews", "sessions", "traffic", "hits", "requests",
		"klicks", "aufrufe", "seitenaufrufe", "sitzungen", "besuche", "clics", "vues", "visites", "vistas", "visitas", "sesiones",
		"clic", "visualizzazioni", "sessioni", "cliques", "visualizações", "sessões", "klikken", "weergaven", "sessies",
		"kliknięcia", "wyświetleniastrony", "клики", "просмотры", "сеансы", "クリック数", "点击次数", "클릭수":
		return true
	}
	return false
}

func isOtherFigure(name string) bool {
	switch name {
	case "position", "rank", "id", "no", "status", "statuscode", "ctr", "date", "year", "month", "depth":
		return true
	}
	return false
}
