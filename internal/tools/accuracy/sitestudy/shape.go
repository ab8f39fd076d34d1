package sitestudy

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// A shapeTruth is what a run's shape is held against.
type shapeTruth struct {
	*sites.Structure
	equity     []float64
	linkedFrom []int
	core       int
}

func newShapeTruth(site *sites.Site) shapeTruth {
	st := site.Structure()
	t := shapeTruth{Structure: st, equity: st.Equity(), linkedFrom: st.LinkedFrom()}
	// One of a few pages spread over the list is in the largest component, if that is large.
	const tries = 5
	for i := 0; i < tries && 2*t.core <= site.Listed; i++ {
		t.core = max(t.core, st.Core(i*site.Listed/tries))
	}
	return t
}

func (t shapeTruth) vertex(url string) int { return t.Find(strings.TrimPrefix(url, sites.Origin)) }

// topFound counts the run's top pages that are among the true 20 highest, or within 10% of the last of those.
func (t shapeTruth) topFound(r *findings.Run) (found float64) {
	sorted := slices.Sorted(slices.Values(t.equity))
	for _, page := range r.Shape.Equity.Pages {
		if t.equity[t.vertex(page.URL)] >= 0.9*sorted[len(sorted)-len(r.Shape.Equity.Pages)] {
			found++
		}
	}
	return found
}

// sectionError is the most that any section's share of equity is off by, in points.
func (t shapeTruth) sectionError(r *findings.Run) (worst float64) {
	shares := map[string]float64{}
	for v := range findings.Vertex(r.Listed) {
		shares[r.Kinds.Of(v).Pattern] += t.equity[t.vertex(r.Graph.URL(v))]
	}
	for _, section := range r.Shape.Equity.Sections {
		worst = max(worst, 100*math.Abs(section.Share-shares[section.Pattern]))
	}
	return worst
}

// Shape measures how near the truth a crawl's account of the link structure comes.
func (s Study) Shape(ctx context.Context) error {
	subjects, err := s.realSites(ctx)
	if err != nil {
		return err
	}
	for _, kind := range s.kinds() {
		size := 100_000
		if kind.Name == "windowed shop" {
			size = 1_000_000
		}
		subjects = append(subjects, kind.Build(size))
	}
	s.heading(fmt.Sprintf("Medians of %d runs of 1,000 fetches. Errors are in points.", s.Seeds),
		"Site", "Pages", "Floor within 10 clicks, under the truth by", "Of the top 20 by equity, found", "Worst section's equity, off by", "Floor of the core, under the truth by", "Likely orphans, at most")
	for _, site := range subjects {
		truth, figures := newShapeTruth(site), make([][]float64, 5)
		for seed := range s.Seeds {
			r, err := trial{site: site, budget: 1000}.run(ctx, seed)
			if err != nil {
				return err
			}
			share := func(count int) float64 { return 100 * float64(count) / float64(site.Listed) }
			for i, figure := range []float64{
				share(truth.Within(10) - r.Shape.Within[9].Likely.Low), truth.topFound(r), truth.sectionError(r),
				share(truth.core - r.Shape.BowTie.Core.Likely.Low), share(r.Rule(rules.Unreachable.Name).Likely.High),
			} {
				figures[i] = append(figures[i], figure)
			}
		}
		cells := []string{site.Name, prose.Number(site.Listed)}
		for _, values := range figures {
			slices.Sort(values)
			cells = append(cells, strings.TrimSuffix(fmt.Sprintf("%.1f", values[len(values)/2]), ".0"))
		}
		if truth.Endless { // its true PageRank is not known
			cells[3], cells[4] = "", ""
		}
		s.row(cells...)
	}
	return nil
}

// ShapeCoverage counts how often the intervals of the shape miss, on every generated kind of site.
func (s Study) ShapeCoverage(ctx context.Context) error {
	const size, budget = 10_000, 400
	s.heading(fmt.Sprintf("Runs of %d on %s pages and %d fetches, in which an interval missed the truth", s.Seeds, prose.Number(size), budget),
		"Site", "Any certain", "Likely, within any number of clicks", "deep", "The core", "Any of the most linked")
	for _, kind := range s.kinds() {
		site := kind.Build(size)
		truth, misses := newShapeTruth(site), make([]int, 5)
		for seed := range s.Seeds {
			r, err := trial{site: site, budget: budget}.run(ctx, seed)
			if err != nil {
				return err
			}
			missed := make([]int, len(misses))
			check := func(column int, b result.Bounds, count int) {
				if !b.Certain.Holds(count) {
					missed[0] = 1
				}
				if !b.Likely.Holds(count) {
					missed[column] = 1
				}
			}
			for _, within := range r.Shape.Within {
				check(1, within.Bounds, truth.Within(within.Clicks))
			}
			check(2, r.Rule(rules.Deep.Name).Bounds, truth.Within(math.MaxInt)-truth.Within(r.MaxDepth))
			check(3, r.Shape.BowTie.Core, truth.core)
			for _, linked := range r.Shape.LinkedFrom {
				check(4, linked.Bounds, truth.linkedFrom[truth.vertex(linked.URL)])
			}
			for i := range misses {
				misses[i] += missed[i]
			}
		}
		s.row(kind.Name, prose.Number(misses[0]), prose.Number(misses[1]), prose.Number(misses[2]), prose.Number(misses[3]), prose.Number(misses[4]))
	}
	return nil
}
