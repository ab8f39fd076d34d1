package report

import (
	"bufio"
	"context"
	"encoding/csv"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/report/audit"
)

var _ = register(&Format{Name: "csv", Extensions: []string{".csv"}, Commands: Report, IsData: true, write: writeCSV})

// Tables lists the tables that the CSV format offers.
func Tables() []string { return []string{"pages", "links", "findings", "fixes"} }

func writeCSV(ctx context.Context, out *bufio.Writer, s *Subject) error {
	switch s.Table {
	case "links":
		return onSite(writeLinksCSV)(ctx, out, s)
	case "fixes":
		return writeFixesCSV(ctx, out, s.Result)
	case "findings":
		return onSite(writeFindingsCSV)(ctx, out, s)
	}
	return onSite(writePagesCSV)(ctx, out, s)
}

// A sheet writes rows whose cells a spreadsheet takes as text, never as formulas.
type sheet struct{ *csv.Writer }

// formulaStart is where a formula could start: at the cell's own start, or after
// a character that a spreadsheet in another locale takes for the separator.
var formulaStart = regexp.MustCompile(`(^|[;|])([\s\p{Z}"]*[-=+@＝＋－＠])`)

func (s sheet) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = Plain(cell)
		if first, _ := utf8.DecodeRuneInString(cells[i]); strings.ContainsAny(cells[i], ";|") || cell != "" && !unicode.In(first, unicode.Letter, unicode.Digit) {
			cells[i] = formulaStart.ReplaceAllString(cells[i], "$1'$2")
		}
	}
	_ = s.Write(cells) // the buffer beneath keeps any error
}

func writePagesCSV(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	table, columns := sheet{csv.NewWriter(out)}, pageColumns(s)
	defer table.Flush()
	cells := []string{"url"}
	for _, c := range columns {
		cells = append(cells, c.name)
	}
	table.row(cells...)
	return eachPage(ctx, s, func(v audit.Vertex, page *crawl.Page) {
		cells = append(cells[:0], s.Graph.URL(v))
		for _, c := range columns {
			cells = append(cells, c.value(v, page))
		}
		table.row(cells...)
	})
}

func writeLinksCSV(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	elements := map[crawl.Element]string{
		crawl.ElementA: "a", crawl.ElementArea: "area", crawl.ElementFrame: "frame", crawl.ElementIframe: "iframe", crawl.ElementLink: "link",
	}
	regions := map[crawl.Region]string{
		crawl.RegionContent: "content", crawl.RegionNav: "nav", crawl.RegionHeader: "header", crawl.RegionFooter: "footer", crawl.RegionAside: "aside",
	}
	table := sheet{csv.NewWriter(out)}
	defer table.Flush()
	table.row("source", "target", "anchor", "kind", "rel", "region", "target_status", "target_flags")
	return eachEdge(ctx, s, func(from audit.Vertex, edge audit.Edge) {
		kind, rel, region, status := "redirect", "", "", ""
		if link := edge.Link; link != nil {
			kind, rel, region = elements[link.Element], link.Rel, regions[link.Region]
		}
		if code := s.Status(edge.To); code != 0 {
			status = strconv.Itoa(code)
		}
		table.row(s.Graph.URL(from), s.Graph.URL(edge.To), edge.Anchor, kind, rel, region, status, strings.Join(flagNames(s, edge.To), " "))
	})
}
