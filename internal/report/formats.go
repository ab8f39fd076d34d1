package report

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/survey"
)

// Formats lists the formats of a report.
func Formats() []string { return []string{"html", "markdown", "json", "csv", "graphml", "gexf", "dot"} }

// Tables lists the tables that the CSV format offers.
func Tables() []string { return []string{"pages", "links"} }

// FormatOf returns the format that a file's extension stands for, or nothing.
func FormatOf(path string) string {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if slices.Contains(Formats(), extension) {
		return extension
	}
	return map[string]string{"htm": "html", "md": "markdown", "gv": "dot"}[extension]
}

// A Form is one of [Formats], and for CSV one of [Tables]: by default the first.
type Form struct{ Format, Table string }

// IsData reports whether the form is for other programs, which show no caveats.
func (f Form) IsData() bool { return !slices.Contains([]string{"html", "markdown", "json"}, f.Format) }

// Write writes a report on a site.
func Write(ctx context.Context, w io.Writer, s *audit.Site, form Form) error {
	write, ok := map[string]func(context.Context, *bufio.Writer, *audit.Site) error{
		"html": writeHTML, "markdown": writeMarkdown, "json": writeJSON, "csv": writePagesCSV,
		"graphml": writeGraphML, "gexf": writeGEXF, "dot": writeDOT,
	}[form.Format]
	if !ok {
		return fmt.Errorf("format %q is not known: use %s", form.Format, strings.Join(Formats(), ", "))
	}
	if form.Table == "links" {
		write = writeLinksCSV
	}
	out := bufio.NewWriterSize(w, 1<<16) // it keeps the first error for Flush
	if err := write(ctx, out, s); err != nil {
		return err
	}
	return out.Flush()
}

// Notes returns the warnings, and all that limits a report, a sentence or two each.
func Notes(s *audit.Site) []string { return append(warnings(s), limitations(s)...) }

func warnings(s *audit.Site) []string {
	var lines []string
	for _, warning := range s.Result.Warnings {
		lines = append(lines, "Warning: "+withPaths(s, warning))
	}
	return lines
}

func limitations(s *audit.Site) []string {
	var lines []string
	if g := s.Graph; !g.Complete() {
		line := fmt.Sprintf("The crawl is partial: it read %s of the %s found. Counts of in-links are lower bounds",
			number(len(g.Pages())-g.Unknown()), counted(g.Len(), "URL"))
		if !g.Closed() {
			line += ", depths are upper bounds, and a page with no known path is a suspect, not an orphan"
		}
		lines = append(lines, line+".")
		if gates := s.Result.Gates; len(gates) > 0 && result.Outcome(gates) != result.Undecided {
			lines = append(lines, "A crawl stops once its gates are decided. Without --fail-on it would spend its whole budget.")
		}
	}
	if s.Result.Links != "all" {
		lines = append(lines, "Only the links of the view "+s.Result.Links+" count.")
	}
	if s.ForeignCanonicals > 0 {
		lines = append(lines, fmt.Sprintf("The canonicals of %s were not checked, as the directory's address is not known. Give it with crawl --base-url.",
			counted(s.ForeignCanonicals, "page")))
	}
	return append(lines, caveats(s.Result)...)
}

// withPaths leaves a made-up origin out of a text.
func withPaths(s *audit.Site, text string) string {
	if s.Unpublished() {
		return strings.ReplaceAll(text, s.Result.Origin+"/", "/")
	}
	return text
}

// document is the JSON of a report: that of a replay, and more.
type document struct {
	*survey.Result
	Findings  []audit.Finding `json:"findings"`
	Structure audit.Structure `json:"structure"`
	History   []checkpoint    `json:"history"`
	Outlook   []checkpoint    `json:"outlook"`
	Caveats   []string        `json:"caveats"`
}

type checkpoint struct {
	Consulted int                      `json:"consulted"`
	Measures  map[string]result.Bounds `json:"measures"`
}

func checkpoints(snapshots []result.Snapshot) []checkpoint {
	points := make([]checkpoint, len(snapshots))
	for i, snapshot := range snapshots {
		points[i] = checkpoint{snapshot.Consulted, snapshot.Measures}
	}
	return points
}

func writeJSON(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	findings, err := s.Findings(ctx, audit.NoLimits())
	if err != nil {
		return err
	}
	r := s.Result
	return inertJSON(out, document{r, findings, s.Structure(), checkpoints(r.History), checkpoints(r.Outlook), limitations(s)})
}

// inertJSON is [JSON] with escapes for what a terminal would act on, and JSON allows as it is.
func inertJSON[T any](w io.Writer, value T) error {
	var encoded bytes.Buffer
	if err := JSON(&encoded, value); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	for _, r := range encoded.String() {
		if r > '~' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			fmt.Fprintf(out, `\u%04x`, r)
		} else {
			put(out, string(r))
		}
	}
	return out.Flush()
}

// put writes to a buffer, whose Flush will tell of any error.
func put(out *bufio.Writer, texts ...string) {
	for _, text := range texts {
		_, _ = out.WriteString(text)
	}
}
