package sitestudy

import (
	"context"
	"fmt"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// misses counts the runs in which an interval missed the truth at any checkpoint.
type misses struct {
	certain, supposing int
	likely             []int // by sampled measure
	// lowerBounds counts the runs that gave a statistical lower bound on the orphans.
	lowerBounds int
}

func (h histories) misses(site *sites.Site) misses {
	var m misses
	for i, truth := range truthOf(site) {
		m.certain += h.count(sampled[i].Name, func(b result.Bounds) bool { return !b.Certain.Holds(truth) })
		m.likely = append(m.likely, h.count(sampled[i].Name, func(b result.Bounds) bool { return !b.Likely.Holds(truth) }))
	}
	m.supposing = h.count(rules.Unreachable.Name, func(b result.Bounds) bool { return supposingHigh(b) < site.Truth.Unreachable })
	m.lowerBounds = h.count(rules.Unreachable.Name, func(b result.Bounds) bool { return b.Likely.Low > b.Certain.Low })
	return m
}

// Coverage counts how often the intervals miss, on every generated kind of site:
// a small one that is read nearly whole, and a large one where the search leads.
func (s Study) Coverage(ctx context.Context) error {
	s.heading(fmt.Sprintf("Runs of %d in which an interval missed the truth at any checkpoint: 3,000 pages on 2,000 fetches / 20,000 on 600", s.Seeds),
		"Site", "Any certain", "Likely unreachable", "trapped", "broken", "redirected", "Supposing pagers", "Runs with a lower bound")
	for _, kind := range s.kinds() {
		var both [2]misses
		for i, t := range [...]trial{{site: kind.Build(3000), budget: 2000}, {site: kind.Build(20_000), budget: 600}} {
			runs, err := t.repeat(ctx, s.Seeds)
			if err != nil {
				return err
			}
			both[i] = runs.misses(t.site)
		}
		small, large := both[0], both[1]
		pair := func(a, b int) string { return prose.Number(a) + " / " + prose.Number(b) }
		cells := []string{kind.Name, pair(small.certain, large.certain)}
		for i := range sampled {
			cells = append(cells, pair(small.likely[i], large.likely[i]))
		}
		s.row(append(cells, pair(small.supposing, large.supposing), pair(small.lowerBounds, large.lowerBounds))...)
	}
	return nil
}

// advice is what came of following needs.
type advice struct{ undecided, forecast, decided int }

// follow runs t, and again with the budget that its one gate asks for.
func (t trial) follow(ctx context.Context, seeds int) (a advice, err error) {
	for seed := range seeds {
		r, err := t.run(ctx, seed)
		if err != nil {
			return a, err
		}
		if r.Gates[0].State != result.Undecided {
			continue
		}
		larger := t
		if a.undecided++; r.Gates[0].Needs == 0 {
			continue
		}
		a.forecast++
		larger.budget = r.Gates[0].Needs
		if r, err = larger.run(ctx, seed); err != nil {
			return a, err
		}
		if r.Gates[0].State != result.Undecided {
			a.decided++
		}
	}
	return a, nil
}

// Needs follows the advice of undecided gates.
func (s Study) Needs(ctx context.Context) error {
	const size, budget = 10_000, 150
	s.heading(fmt.Sprintf("Runs of %d on %s pages and %d fetches: undecided / with a forecast / decided by that budget", s.Seeds, prose.Number(size), budget),
		"Site", "`broken>3%`", "`broken>8%`", "`unreachable>4%`", "`unreachable>15%`", "`strong-connectivity`")
	for _, kind := range s.kinds() {
		site, cells := kind.Build(size), []string{kind.Name}
		for _, failOn := range [...]string{"broken>3%", "broken>8%", "unreachable>4%", "unreachable>15%", "strong-connectivity"} {
			a, err := trial{site: site, budget: budget, failOn: failOn}.follow(ctx, s.Seeds)
			if err != nil {
				return err
			}
			cells = append(cells, fmt.Sprintf("%d / %d / %d", a.undecided, a.forecast, a.decided))
		}
		s.row(cells...)
	}
	return nil
}
