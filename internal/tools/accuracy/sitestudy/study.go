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

	"github.com/dustin/go-humanize"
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

const generatedSize = 10_000

// Run measures on the generated sites, on the directories in LINKSONDE_SITES,
// and on Wikispeedia if LINKSONDE_TESTDATA is set.
func (s Study) Run(ctx context.Context) error {
	subjects, err := s.subjects(ctx)
	if err != nil {
		return err
	}
	var all []contest
	for _, site := range subjects {
		trials, err := try(ctx, site, site.Listed/2, s.Seeds)
		if err != nil {
			return err
		}
		graph := mapOf(site, 3*site.Listed)
		all = append(all, contest{trials, graph.breadthFirst(site.Listed / 5), graph.informed(site.Listed / 5)})
	}
	if len(all) > 0 {
		s.boundTable(all)
		s.coverageTable(all)
	}
	if s.Images != "" && len(all) > 0 {
		if err := plotBounds(filepath.Join(s.Images, "hubs.svg"), all); err != nil {
			return err
		}
	}
	if s.Only.MatchString("million") {
		return s.millionTables(ctx)
	}
	return nil
}

func (s Study) subjects(ctx context.Context) ([]*sites.Site, error) {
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
	if data := os.Getenv("LINKSONDE_TESTDATA"); data != "" {
		site, err := wikispeedia(data)
		if err != nil {
			return nil, err
		}
		subjects = append(subjects, site)
	}
	return slices.DeleteFunc(append(subjects, generated(generatedSize)...), func(site *sites.Site) bool { return !s.Only.MatchString(site.Name) }), nil
}

// A contest is linksonde and its rivals on one site.
type contest struct {
	*trials
	breadthFirst, informed curve
}

// worstGap is the most by which any run was behind breadth-first search with
// half of its budget, at any budget from 1% to 20%.
func (c contest) worstGap() int {
	n := c.site.Listed
	worst := -n
	for _, bound := range c.bounds {
		for budget := n / 100; budget <= n/5; budget++ {
			worst = max(worst, bound.at(budget)-c.breadthFirst.at(budget/2))
		}
	}
	return worst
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

func comma(n int) string { return humanize.Comma(int64(n)) }

func (s Study) boundTable(all []contest) {
	s.heading("Certain upper bound on unreachable, in percent: linksonde's median (worst) / breadth-first / informed",
		"Site", "Listed", "Truth", "Budget 1%", "5%", "10%", "20%", "Worst gap")
	for _, c := range all {
		n := c.site.Listed
		cells := []string{c.site.Name, comma(n), points(c.site.Truth.Unreachable, n)}
		for _, share := range [...]int{1, 5, 10, 20} {
			budget := n * share / 100
			median, worst := c.bound(budget)
			cells = append(cells, fmt.Sprintf("**%s** (%s) / %s / %s", points(median, n), points(worst, n), points(c.breadthFirst.at(budget), n), points(c.informed.at(budget), n)))
		}
		s.row(append(cells, points(c.worstGap(), n))...)
	}
}

func (s Study) coverageTable(all []contest) {
	s.heading(fmt.Sprintf("Runs of %d in which an interval missed the truth at any checkpoint, up to a budget of 50%%", s.Seeds),
		"Site", "Any certain", "Likely unreachable", "trapped", "broken", "redirected", "Runs with a lower bound")
	for _, c := range all {
		cells := []string{c.site.Name, comma(c.certainMisses)}
		for _, name := range sharedMeasures {
			cells = append(cells, comma(c.likelyMisses[name]))
		}
		s.row(append(cells, comma(c.lowerBounds))...)
	}
}
