package report

import (
	"bufio"
	"context"
)

var (
	_ = register(&Format{Name: "csv", Extensions: []string{".csv"}, Commands: Report, IsData: true, write: writeCSV})
	_ = register(&Format{Name: "graphml", Extensions: []string{".graphml"}, Commands: Report, IsData: true, write: onSite(writeGraphML)})
	_ = register(&Format{Name: "gexf", Extensions: []string{".gexf"}, Commands: Report, IsData: true, write: onSite(writeGEXF)})
	_ = register(&Format{Name: "dot", Extensions: []string{".dot", ".gv"}, Commands: Report, IsData: true, write: onSite(writeDOT)})
)

// Tables lists the tables that the CSV format offers.
func Tables() []string { return []string{"pages", "links"} }

func writeCSV(ctx context.Context, out *bufio.Writer, s *Subject) error {
	if s.Table == "links" {
		return onSite(writeLinksCSV)(ctx, out, s)
	}
	return onSite(writePagesCSV)(ctx, out, s)
}
