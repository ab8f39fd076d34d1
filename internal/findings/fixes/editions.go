package fixes

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/editions"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// unofferedEditions takes the orphans of each edition that neither a picker nor a link leads to.
func (f *folder) unofferedEditions() {
	g, set := f.Graph, f.Graph.Editions()
	if len(set.All()) == 0 {
		return
	}
	// Links may lead into an edition, and miss only its index.
	reached := map[*editions.Edition]int{}
	for v := range vertex(g.Listed()) {
		e, _ := set.Of(g.URL(v))
		reached[e] += map[bool]int{true: 1, false: -1}[g.Reached(v)]
	}
	unoffered := func(v vertex) *editions.Edition {
		if e, _ := set.Of(g.URL(v)); e != nil && !g.IsOffered(e) && reached[e] < 0 {
			return e
		}
		return nil
	}
	orphans := takePages(f.leftOf(rules.Unreachable), func(v vertex) bool { return unoffered(v) != nil })
	for _, pages := range groupBy(orphans, unoffered) {
		e := unoffered(pages[0])
		d := f.add(&findings.Check{Rule: rules.Unreachable, Pages: pages}, "edition",
			"Nothing links to "+f.name(e.Dir)+", a whole copy of the site. Offer it in a picker or by a link, or delete it.")
		d.Minor = e.IsPreview() // most sites keep these unlinked on purpose
		if index := g.IndexOf(e); index != sitegraph.None {
			d.Link = &result.Link{From: g.URL(f.home()), To: g.URL(index)}
		}
	}
}

// takeOldEditions sets aside the faults that only old versions of the site have, and the
// faulty references that one translation repeats from another.
func (f *folder) takeOldEditions() (old []*findings.Check) {
	set := f.Graph.Editions()
	if len(set.All()) == 0 {
		return nil
	}
	isOld := func(v vertex) bool { return set.IsOld(f.Graph.URL(v)) }
	for _, c := range f.left {
		taken := &findings.Check{Rule: c.Rule, Pages: takePages(c, isOld)}
		c.Targets = slices.DeleteFunc(c.Targets, func(fault rules.Fault) bool {
			isCurrent := slices.ContainsFunc(fault.Pages, func(v vertex) bool { return !isOld(v) })
			if isCurrent || len(fault.Pages) == 0 && !set.IsOld(fault.URL) {
				return false
			}
			taken.Targets = append(taken.Targets, fault)
			return true
		})
		if refers(c) {
			taken.Targets = append(taken.Targets, f.takeRepeats(c)...)
		}
		old = append(old, taken)
	}
	return old
}

// takeRepeats leaves one of the faults that differ only in their edition, and returns the others.
func (f *folder) takeRepeats(c *findings.Check) (repeats []rules.Fault) {
	inCurrent := func(fault rules.Fault) string { return f.Graph.Editions().InCurrent(fault.URL) }
	groups := groupBy(c.Targets, inCurrent)
	c.Targets = nil
	for _, same := range groups {
		kept := max(0, slices.IndexFunc(same, func(fault rules.Fault) bool { return inCurrent(fault) == fault.URL }))
		c.Targets = append(c.Targets, same[kept])
		repeats = append(repeats, slices.Delete(same, kept, kept+1)...)
	}
	return repeats
}

// joinOldEditions gives each fault of an old version to the fix for the same fault in the
// current one. Those that the current version does not have make one minor fix for each rule.
func (f *folder) joinOldEditions(old []*findings.Check) {
	if len(old) == 0 {
		return
	}
	type fault struct {
		rule *rules.Rule
		url  string
	}
	set, fixOf := f.Graph.Editions(), map[fault]*draft{}
	for _, d := range f.drafts {
		d.settlePages() // old versions do not make a fix matter more
		for _, c := range d.Clears {
			for _, each := range f.Faults(c) {
				fixOf[fault{c.Rule, set.InCurrent(each.URL)}] = d
			}
		}
	}
	for _, c := range old {
		var rest *draft
		checkFor := func(url string) *findings.Check {
			if d := fixOf[fault{c.Rule, set.InCurrent(url)}]; d != nil {
				if !d.repeated {
					d.repeated, d.Do = true, d.Do+" Other editions have it too."
				}
				return d.check(c.Rule)
			}
			if rest == nil {
				rest = f.add(&findings.Check{Rule: c.Rule}, "old", "Only in old versions of the site: "+findings.MidSentence(c.Rule.Title)+". Mend them if you still build those versions.")
				rest.Minor = true
			}
			return rest.Clears[0]
		}
		for _, v := range c.Pages {
			to := checkFor(f.Graph.URL(v))
			to.Pages = append(to.Pages, v)
		}
		for _, target := range c.Targets {
			to := checkFor(target.URL)
			to.Targets = append(to.Targets, target)
		}
	}
}
