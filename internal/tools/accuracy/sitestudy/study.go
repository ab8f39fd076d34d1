// Package sitestudy measures the survey on sites whose truth is known: how fast
// it proves pages reachable, and how often its intervals hold.
package sitestudy

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// A Study prints Markdown tables.
type Study struct {
	Seeds int
	// Only selects the sites and the rows to run, by name.
	Only *regexp.Regexp
	// Images is a directory for the plot, or empty.
	Images string
	Out    io.Writer
}

// realSites returns the directories in LINKSONDE_SITES, and Wikispeedia if LINKSONDE_TESTDATA is set.
func (s Study) realSites(ctx context.Context) ([]*sites.Site, error) {
	var subjects []*sites.Site
	for _, dir := range filepath.SplitList(os.Getenv("LINKSONDE_SITES")) {
		name := filepath.Base(dir)
		if _, inDocs, ok := strings.Cut(filepath.ToSlash(dir), "share/doc/"); ok {
			name, _, _ = strings.Cut(inDocs, "/")
		}
		if s.Only.MatchString(name) {
			site, err := readDirectory(ctx, name, dir)
			if err != nil {
				return nil, err
			}
			subjects = append(subjects, site)
		}
	}
	if data := os.Getenv("LINKSONDE_TESTDATA"); data != "" && s.Only.MatchString("Wikispeedia") {
		site, err := wikispeedia(data)
		if err != nil {
			return nil, err
		}
		subjects = append(subjects, site)
	}
	return subjects, nil
}

// kinds returns the generated kinds of site that are asked for.
func (s Study) kinds() []sites.Kind {
	return slices.DeleteFunc(sites.Kinds(), func(kind sites.Kind) bool { return !s.Only.MatchString(kind.Name) })
}

func (s Study) heading(title string, columns ...string) {
	_, _ = fmt.Fprintf(s.Out, "\n%s\n\n", title)
	s.row(columns...)
	s.row(slices.Repeat([]string{"---"}, len(columns))...)
}

func (s Study) row(cells ...string) {
	_, _ = fmt.Fprintf(s.Out, "| %s |\n", strings.Join(cells, " | "))
}

func points(count, of int) string { return fmt.Sprintf("%.1f", 100*float64(count)/float64(of)) }
