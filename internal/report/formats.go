package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// A Command is a set of the commands that write a result.
type Command uint8

// The commands. Crawl stands for replay and demo too, and Report for crawl --report.
const (
	Crawl Command = 1 << iota
	Report
	Compare
	History
)

// A Format is one way to write a result. It registers itself, in its own file.
// Two may share a name if no command offers both.
type Format struct {
	Name string
	// Extensions choose it for a report's file. The first is the usual one.
	Extensions []string
	Commands   Command
	// IsData is set if it has no place for [Notes], which the caller must then show.
	IsData bool

	// write need not check what it writes: out keeps the first error.
	write func(ctx context.Context, out *bufio.Writer, s *Subject) error
}

// A Subject is what a format writes about.
type Subject struct {
	// Result is the run, or the newer of two.
	Result *findings.Run
	// Diff is set only by [Compare].
	Diff *diff.Diff
	// History is set only by [History], which sets nothing else.
	History *history.History
	// Table is one of [Tables], for CSV. By default it is the first.
	Table string

	// Width is that of the terminal, or zero if text is not to be wrapped.
	Width int
	// Planted is set for a generated site.
	Planted *Planted

	site *audit.Site
}

// Site analyses the run, once. Its cache must still be open.
func (s *Subject) Site(ctx context.Context) (_ *audit.Site, err error) {
	if s.site == nil {
		s.site, err = audit.New(ctx, s.Result)
	}
	return s.site, err
}

// onSite is the writer of a format that needs only the analysed run.
func onSite(write func(context.Context, *bufio.Writer, *audit.Site) error) func(context.Context, *bufio.Writer, *Subject) error {
	return func(ctx context.Context, out *bufio.Writer, s *Subject) error {
		site, err := s.Site(ctx)
		if err != nil {
			return err
		}
		return write(ctx, out, site)
	}
}

var formats []*Format

func register(f *Format) *Format { //nolint:unparam // a result lets a variable's declaration call it
	formats = append(formats, f)
	slices.SortStableFunc(formats, func(a, b *Format) int { return strings.Compare(a.Name, b.Name) })
	return f
}

// Formats names the formats that a command offers.
func (c Command) Formats() []string {
	var names []string
	for _, f := range formats {
		if f.Commands&c != 0 {
			names = append(names, f.Name)
		}
	}
	return names
}

// Format returns the format that a command offers under a name.
func (c Command) Format(name string) (*Format, error) {
	for _, f := range formats {
		if f.Commands&c != 0 && f.Name == name {
			return f, nil
		}
	}
	return nil, fmt.Errorf("--format %q is not known: use one of %s", name, strings.Join(c.Formats(), ", "))
}

// FormatOf names the format of a report that a file's extension stands for, or nothing.
func FormatOf(path string) string {
	for _, f := range formats {
		if slices.Contains(f.Extensions, strings.ToLower(filepath.Ext(path))) {
			return f.Name
		}
	}
	return ""
}

// Extensions lists the usual extension of each format that has one.
func Extensions() []string {
	var extensions []string
	for _, f := range formats {
		extensions = append(extensions, f.Extensions[:min(1, len(f.Extensions))]...)
	}
	return extensions
}

// Write writes about a subject in the format.
func (f *Format) Write(ctx context.Context, w io.Writer, s *Subject) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if err := f.write(ctx, out, s); err != nil {
		return err
	}
	return out.Flush()
}

// put writes to a buffer, whose Flush will tell of any error.
func put(out *bufio.Writer, texts ...string) {
	for _, text := range texts {
		_, _ = out.WriteString(text)
	}
}
