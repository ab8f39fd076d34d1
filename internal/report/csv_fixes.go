package report

import (
	"bufio"
	"context"
	"encoding/csv"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// writeFixesCSV writes a row for each fix, which can be made into a ticket as it stands.
func writeFixesCSV(ctx context.Context, out *bufio.Writer, r *findings.Run) error {
	const urlsShown = 20
	table, at := sheet{csv.NewWriter(out)}, newLocator(r, workingDirectory())
	defer table.Flush()
	table.row("rank", "rule", "severity", "minor", "do", "seen", "estimate", "visits", "faults", "page", "file", "line", "anchor", "link_from", "link_to", "urls")
	for i, fix := range r.Fixes {
		place, link := r.PlacesOf(fix, 1)[0], result.Link{}
		if fix.Link != nil {
			link = *fix.Link
		}
		line, _ := position(place)
		table.row(strconv.Itoa(i+1), fix.Rule, string(fix.Severity), strconv.FormatBool(fix.Minor), fix.Do,
			strconv.Itoa(fix.Seen), strconv.Itoa(fix.Estimate), ifKnown(fix.Visits), strconv.Itoa(fix.Faults),
			place.Page, at.file(place), ifKnown(line), place.Anchor, link.From, link.To, strings.Join(prose.First(fix.URLs, urlsShown), " "))
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return r.Details.Err()
}

// ifKnown leaves a cell empty for a number that is zero where it is not known.
func ifKnown(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}
