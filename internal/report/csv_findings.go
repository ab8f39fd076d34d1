package report

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"

	"github.com/linksonde/linksonde/internal/report/audit"
)

// writeFindingsCSV writes a row for each place to change, or for the URL alone if a case has none.
func writeFindingsCSV(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	all, err := s.Findings()
	if err != nil {
		return err
	}
	table := sheet{csv.NewWriter(out)}
	defer table.Flush()
	table.row("kind", "severity", "pattern", "url", "detail", "page", "file", "line", "column", "anchor", "target", "source", "source_line")
	for _, f := range all {
		groups := s.Groups(f)
		cases, err := s.Cases(ctx, f, groups...)
		if err != nil {
			return err
		}
		for i, g := range groups {
			for _, c := range cases[i] {
				for _, at := range placesOf(f, c) {
					table.row(string(f.Kind), string(f.Severity), g.Pattern, c.URL, cmp.Or(at.Detail, c.Answer),
						at.URL, at.File, ifKnown(at.Line), ifKnown(at.Column), at.Anchor, at.Target, at.Source, ifKnown(at.SourceLine))
				}
			}
		}
	}
	return nil
}

func placesOf(f *audit.Finding, c audit.Case) []audit.Carrier {
	if f.ByLink && len(c.Carriers) > 0 {
		var places []audit.Carrier
		for _, carrier := range c.Carriers {
			places = append(places, carrier)
			for _, other := range carrier.Others {
				places = append(places, audit.Carrier{URL: carrier.URL, Place: other})
			}
		}
		return places
	}
	places := make([]audit.Carrier, max(1, len(c.Evidence)))
	for i, e := range c.Evidence {
		places[i] = audit.Carrier{URL: c.URL, Place: e}
	}
	return places
}
