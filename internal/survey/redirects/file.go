package redirects

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/linksonde/linksonde/internal/findings/redirectmap"
	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/input/urllist"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/weburl"
)

const maxRows = 2_000_000

// readFile calls read with a named file, or with stdin for "-".
func (c *check) readFile(name string, read func(io.Reader) (urllist.Summary, error)) error {
	input := c.Stdin
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return fmt.Errorf("%w: check the file's name", err)
		}
		defer func() { _ = file.Close() }() // only read
		input = file
	}
	summary, err := read(input)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, note := range summary.Notes {
		c.note("%s: %s.", name, note)
	}
	if summary.Skipped > 0 {
		c.note("%s: %d of its %d rows hold no URL, and were skipped: %s.", name, summary.Skipped, summary.Rows, strings.Join(summary.Examples, "; "))
	}
	return nil
}

// An abortable is a file whose reading can be ended from a callback.
type abortable struct {
	io.Reader
	err error
}

func (a *abortable) Read(p []byte) (int, error) {
	if a.err != nil {
		return 0, a.err
	}
	return a.Reader.Read(p)
}

func (c *check) readMap() (moves []urllist.Move, err error) {
	err = c.readFile(c.File, func(r io.Reader) (urllist.Summary, error) {
		file := &abortable{Reader: r}
		summary, err := urllist.ReadMoves(file, urllist.Options{URLColumn: c.Settings.URLColumn}, func(m urllist.Move) {
			if len(moves) == maxRows {
				file.err = errors.New("it has more than the limit of 2,000,000 rows; check it in parts")
				return
			}
			moves = append(moves, m)
		})
		if file.err != nil {
			err = file.err
		}
		return summary, err
	})
	return moves, err
}

// addRows puts the map's URLs in normal form.
func (c *check) addRows(moves []urllist.Move) error {
	c.Rows = make([]redirectmap.Row, len(moves))
	for i, m := range moves {
		row := redirectmap.Row{Line: m.Line, From: weburl.RedactAll(m.From), To: weburl.RedactAll(m.To), Outcome: redirectmap.Unknown, Reason: m.Problem}
		if c.site == "" && m.Problem == "" && isPath(m.From) {
			return fmt.Errorf("%s has paths without a host, such as %s; say where they belong with --site", c.File, textfile.Quote(m.From))
		}
		if m.Problem == "" {
			row.Old, row.New, row.Reason = c.resolve(m)
		}
		c.Rows[i] = row
	}
	return nil
}

func isPath(entry string) bool {
	return strings.HasPrefix(entry, "/") && !strings.HasPrefix(entry, "//")
}

func (c *check) resolve(m urllist.Move) (from, to, problem string) {
	if isPattern(m.From) {
		return "", "", "it is a pattern, and not one URL"
	}
	base := c.site
	if base == "" {
		base = "https://host.invalid" // gives //host/path its scheme
	}
	from, err := weburl.NewBase(base + "/").Resolve(m.From)
	if err != nil {
		return "", "", "the old URL is malformed"
	}
	if m.To == "" {
		return from, "", ""
	}
	if c.site == "" {
		base = weburl.Origin(from)
	}
	if to, err = weburl.NewBase(base + "/").Resolve(m.To); err != nil {
		return "", "", "the new URL is malformed"
	}
	return from, to, ""
}

// isPattern knows the wildcards and placeholders of servers' redirect rules.
func isPattern(entry string) bool {
	return strings.HasSuffix(entry, "*") || strings.Contains(entry, "(.*)") || strings.Contains(entry, "/*/") || strings.Contains(entry, "/:")
}

// readTraffic gives each old URL its visits. They go to the row that has the
// same host and path, or else to the first that has the same path.
func (c *check) readTraffic() error {
	if len(c.Settings.Traffic) == 0 {
		return nil
	}
	rows, hosts := map[string]*redirectmap.Row{}, map[string]bool{}
	for i := len(c.Rows) - 1; i >= 0; i-- {
		if row := &c.Rows[i]; row.Old != "" {
			target := weburl.NormalEscapes(weburl.Target(row.Old))
			rows[target], rows[weburl.Host(row.Old)+target], hosts[weburl.Host(row.Old)] = row, row, true
		}
	}
	c.Traffic = &redirectmap.Traffic{}
	base := weburl.NewBase("https://host.invalid/")
	add := func(r urllist.Requests, count int) {
		url, err := base.Resolve(r.Entry)
		if err != nil {
			return
		}
		key := weburl.NormalEscapes(weburl.Target(url))
		if hosts[weburl.Host(url)] {
			key = weburl.Host(url) + key
		}
		if row := rows[key]; row != nil && count > 0 && c.Traffic.Visits <= visits.Max {
			if row.Visits == 0 {
				c.Traffic.URLs++
			}
			row.Visits, c.Traffic.Visits = row.Visits+count, c.Traffic.Visits+count
		}
	}
	options := urllist.Options{VisitsColumn: c.Settings.TrafficColumn, Agent: c.Settings.Agent}
	for _, name := range c.Settings.Traffic {
		if err := c.readFile(name, func(r io.Reader) (urllist.Summary, error) { return urllist.ReadTraffic(r, options, add) }); err != nil {
			return fmt.Errorf("--traffic %w", err)
		}
	}
	switch {
	case c.Traffic.Visits == 0:
		return errors.New("--traffic has no visits to any of the map's old URLs; give the traffic from before the move")
	case c.Traffic.Visits > visits.Max:
		return errors.New("--traffic has more than the limit of a million million visits; check --traffic-column")
	}
	return nil
}
