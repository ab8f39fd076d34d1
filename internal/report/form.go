package report

import (
	"context"
	"io"

	"github.com/linksonde/linksonde/internal/report/audit"
)

// Formats lists the formats of a report.
func Formats() []string { return Report.Formats() }

// A Form is one of [Formats], and for CSV one of [Tables]: by default the first.
type Form struct{ Format, Table string }

// IsData reports whether the form is for other programs, which show no caveats.
func (f Form) IsData() bool {
	format, err := Report.Format(f.Format)
	return err == nil && format.IsData
}

// Write writes a report on a site.
func Write(ctx context.Context, w io.Writer, s *audit.Site, form Form) error {
	format, err := Report.Format(form.Format)
	if err != nil {
		return err
	}
	return format.Write(ctx, w, &Subject{Result: s.Result, Table: form.Table, site: s})
}
