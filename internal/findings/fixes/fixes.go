// Package fixes folds a run's faults into the actions that would clear them, and ranks those.
//
// It works in steps. Each step takes the faults that it can explain, and leaves the
// rest to the next, so every fault ends up in exactly one fix.
package fixes

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

type vertex = findings.Vertex

// A draft is a fix that may still be given more faults.
type draft struct {
	*findings.Fix
	// section is set if the fix holds all the faults of its rule in one section.
	section *section
	// hides is set if the fix is to a template that keeps pages out of search results.
	hides bool
	// linkedFrom counts the pages that link to the affected ones, where that adds to the harm.
	linkedFrom int
	// repeated is set if it also clears the same fault in other editions.
	repeated bool
	reach    float64
}

type folder struct {
	*findings.Run
	// left holds the faults that no fix has taken yet, in the order of the run's checks.
	left   []*findings.Check
	drafts []*draft

	kinds
	// probes is how many more pages may be read to see what their faults have in common.
	probes int
}

// Fold gives a run its fixes, the most important first.
func Fold(run *findings.Run) error {
	const maxProbes = 3000
	f := &folder{Run: run, kinds: newKinds(run), probes: maxProbes}
	for _, c := range run.Checks {
		// A rule that carries another's faults only counts them a second way.
		if c.Rule.Carries == nil {
			f.left = append(f.left, &findings.Check{Rule: c.Rule, Pages: slices.Concat(c.Pages, c.Unlisted), Targets: slices.Clone(c.Targets)})
		}
	}
	f.unofferedEditions()
	old := f.takeOldEditions()
	f.templateLinks()
	f.errorPages()
	f.brokenEntries()
	f.redirectedEntries()
	f.hiddenOrphans()
	f.orphans()
	f.framedPages()
	f.barePages()
	f.linksToRedirects()
	f.sequences()
	f.depth()
	for _, c := range f.left {
		if c.Rule.Targets != nil {
			f.targets(c)
		} else {
			f.pages(c)
		}
	}
	f.joinOldEditions(old)

	run.Fixes = f.rank()
	run.Result.Fixes = make([]result.Fix, min(len(run.Fixes), result.MaxURLs))
	for i := range run.Result.Fixes {
		run.Result.Fixes[i] = run.Fixes[i].Fix
	}
	return run.Details.Err()
}

// add starts a fix that clears some faults.
func (f *folder) add(lead *findings.Check, family, do string) *draft {
	d := &draft{Fix: &findings.Fix{
		Fix:    result.Fix{Rule: lead.Rule.Name, Severity: lead.Rule.Severity, Do: do},
		Clears: []*findings.Check{lead}, Family: lead.Rule.Name + " " + family,
	}}
	f.drafts = append(f.drafts, d)
	return d
}

// check returns the faults of a rule that a fix clears, and makes room for them if there are none yet.
func (d *draft) check(rule *rules.Rule) *findings.Check {
	i := slices.IndexFunc(d.Clears, func(c *findings.Check) bool { return c.Rule == rule })
	if i < 0 {
		i, d.Clears = len(d.Clears), append(d.Clears, &findings.Check{Rule: rule})
	}
	return d.Clears[i]
}

// leftOf returns the faults of a rule that no fix has taken.
func (f *folder) leftOf(rule *rules.Rule) *findings.Check {
	i := slices.IndexFunc(f.left, func(c *findings.Check) bool { return c.Rule == rule })
	if i < 0 {
		return &findings.Check{Rule: rule}
	}
	return f.left[i]
}

// takePages removes the pages for which taken holds from a check, and returns them.
func takePages(c *findings.Check, taken func(vertex) bool) (pages []vertex) {
	c.Pages = slices.DeleteFunc(c.Pages, func(v vertex) bool {
		if !taken(v) {
			return false
		}
		pages = append(pages, v)
		return true
	})
	return pages
}

func every(vertex) bool { return true }

// owners says which fix takes the other faults of each URL.
type owners map[vertex]*draft

func (o owners) own(d *draft, vs ...vertex) {
	for _, v := range vs {
		o[v] = d
	}
}

// absorb gives each fault of an owned URL to its owner. With no rules named, it does so for all.
func (f *folder) absorb(owned owners, only ...*rules.Rule) {
	if len(owned) == 0 {
		return
	}
	for _, c := range f.left {
		if len(only) > 0 && !slices.Contains(only, c.Rule) {
			continue
		}
		for _, v := range takePages(c, func(v vertex) bool { return owned[v] != nil }) {
			to := owned[v].check(c.Rule)
			to.Pages = append(to.Pages, v)
		}
		c.Targets = slices.DeleteFunc(c.Targets, func(fault rules.Fault) bool {
			d := owned[fault.Vertex]
			if d == nil || fault.Vertex == sitegraph.None {
				return false
			}
			to := d.check(c.Rule)
			to.Targets = append(to.Targets, fault)
			return true
		})
	}
}

// groupBy sorts items by a key, and keeps their order.
func groupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	place := map[K]int{}
	for _, item := range items {
		k := key(item)
		at, ok := place[k]
		if !ok {
			at, place[k], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], item)
	}
	return groups
}
