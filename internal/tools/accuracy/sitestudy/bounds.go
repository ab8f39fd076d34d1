package sitestudy

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

const (
	generatedSize = 10_000
	defaultBudget = 1000
)

var budgets = []int{300, defaultBudget, 3000}

// A contest is the runs on one site with the search for paths, and without it.
type contest struct {
	site          *sites.Site
	with, without histories
}

func compete(ctx context.Context, site *sites.Site, budget, seeds int) (c contest, err error) {
	c.site = site
	if c.with, err = (trial{site: site, budget: budget}).repeat(ctx, seeds); err == nil {
		c.without, err = trial{site: site, budget: budget, noSearch: true}.repeat(ctx, seeds)
	}
	return c, err
}

func (c contest) cell(budget int) string {
	n, likely := c.site.Listed, c.with.median(budget, likelyHigh)
	cell := "**" + points(likely, n) + "**"
	if supposing := c.with.median(budget, supposingHigh); supposing < likely-n/100 {
		cell += " (" + points(supposing, n) + ")"
	}
	return cell + " / " + points(c.without.median(budget, likelyHigh), n)
}

const cellKey = "Likely upper bound on unreachable in percent, median of %d runs: with the search (supposing pagers) / without it"

// Bounds measures the upper bound on the orphans, on real and generated sites.
func (s Study) Bounds(ctx context.Context) error {
	subjects, err := s.realSites(ctx)
	if err != nil {
		return err
	}
	for _, kind := range s.kinds() {
		subjects = append(subjects, kind.Build(generatedSize))
	}
	s.heading(fmt.Sprintf(cellKey, s.Seeds), "Site", "Listed", "Truth", "300 fetches", "1,000", "3,000")
	for _, site := range subjects {
		c, err := compete(ctx, site, slices.Max(budgets), s.Seeds)
		if err != nil {
			return err
		}
		cells := []string{site.Name, prose.Number(site.Listed), points(site.Truth.Unreachable, site.Listed)}
		for _, budget := range budgets {
			cells = append(cells, c.cell(budget))
		}
		s.row(cells...)
	}
	return nil
}

// Size measures that bound at the default budget, on sites of up to a million pages.
func (s Study) Size(ctx context.Context) error {
	const plotted = 4 // the first kinds
	s.heading(fmt.Sprintf(cellKey, s.Seeds), "Site", "10⁴ pages", "10⁵", "10⁶", "10⁶ on 3,000 fetches")
	var all [][]contest
	for _, kind := range s.kinds()[:min(plotted, len(s.kinds()))] {
		var bySize []contest
		cells := []string{kind.Name}
		for _, n := range [...]int{3000, 10_000, 30_000, 100_000, 300_000, 1_000_000} {
			budget := defaultBudget
			if n == 1_000_000 {
				budget = slices.Max(budgets)
			}
			c, err := compete(ctx, kind.Build(n), budget, s.Seeds)
			if err != nil {
				return err
			}
			if bySize = append(bySize, c); n%3 != 0 {
				cells = append(cells, c.cell(defaultBudget))
			}
		}
		s.row(append(cells, bySize[len(bySize)-1].cell(slices.Max(budgets)))...)
		all = append(all, bySize)
	}
	if s.Images == "" || len(all) == 0 {
		return nil
	}
	return plotSizes(filepath.Join(s.Images, "orphans.svg"), all)
}
