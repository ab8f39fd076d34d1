// Package measure counts the faults of any rule, and bounds them over the whole
// list. All that it says follows from the pages consulted and their order, so a
// replay needs no plan.
package measure

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A Tally keeps what is known of one rule.
type Tally interface {
	Rule() *rules.Rule
	// Bounds returns the intervals as they stand. It is for a checkpoint.
	Bounds(confidence float64) result.Bounds
	// Conclude returns the rule's answer, once no more pages will come.
	Conclude(confidence float64) result.Measure
	// Forecast is the likely interval to expect of a larger crawl, if one can be forecast.
	Forecast(at Effort, confidence float64) (likely result.Interval, ok bool)

	// Faults returns all that are proved: the pages of a rule about pages, or else
	// the targets, in order of URL.
	Faults() (pages []sitegraph.Vertex, targets []rules.Fault)
	// Evidence says what is at fault in one of a fault's Pages.
	Evidence(f rules.Fault, page sitegraph.Vertex) []rules.Evidence
	// Truth is what is proved of a URL, which may come from another run.
	Truth(url string) rules.Truth
}

// Tallies are those of one run.
type Tallies struct {
	Site   *rules.Site
	Sample *Sample
	// All has a tally for each rule that can be answered, and Pages those of them
	// that the sample judges.
	All   []Tally
	Pages []*PageTally
	// Orphans is the tally of the rule that paths decide. It is nil without a list.
	Orphans *OrphanTally
	// Unchecked are the rules that the run lacks the facts for.
	Unchecked []*rules.Rule
	// Sections part the list. They are nil without one.
	Sections *urlshape.Sections

	unlisted []*unlistedTally
}

// New returns tallies for a site that has its list, and no pages yet.
func New(site *rules.Site, asked []*rules.Rule, seed uint64) *Tallies {
	ts := &Tallies{Site: site, Sample: &Sample{Order: NewOrder(site.Graph, seed)}}
	if site.Graph.Listed() > 0 {
		ts.Sections = urlshape.LearnSections(site.Graph, site.SectionNames)
	}
	for _, rule := range asked {
		switch {
		case rule.Checked != nil && !rule.Checked(site):
			ts.Unchecked = append(ts.Unchecked, rule)
		case rule.Targets != nil:
			ts.All = append(ts.All, targetTally{rule, rule.Targets(site)})
		case site.Graph.Listed() == 0 && rule.NeedsList():
		case site.Graph.Listed() == 0:
			t := &unlistedTally{rule: rule, site: site, judge: rule.Pages(site)}
			ts.All, ts.unlisted = append(ts.All, t), append(ts.unlisted, t)
		case rule.ByPaths && rule != rules.Unreachable:
			ts.All = append(ts.All, pathTally{newPageTally(rule, site, ts.Sample)})
		case rule.ByPaths:
			ts.Orphans = newOrphanTally(newPageTally(rule, site, ts.Sample), seed)
			ts.All = append(ts.All, ts.Orphans)
		default:
			t := newPageTally(rule, site, ts.Sample)
			ts.All, ts.Pages = append(ts.All, t), append(ts.Pages, t)
			if !rule.NeedsList() && !rule.OfIndex && rule.Carries == nil {
				ts.unlisted = append(ts.unlisted, &unlistedTally{rule: rule, site: site, judge: t.Judge})
			}
		}
	}
	return ts
}

// Observe counts a page that has just been consulted.
func (ts *Tallies) Observe(a sitegraph.Arrival) {
	if ts.Site.Observe(a); a.Vertex == sitegraph.None {
		return
	}
	for _, t := range ts.Pages {
		t.observe(a.Vertex)
	}
	for _, t := range ts.unlisted {
		t.observe(a.Vertex)
	}
	inTurn := a.Drawn || ts.Sample.isNext(a)
	ts.Sample.extend()
	if ts.Orphans != nil {
		ts.Orphans.observe(a, inTurn)
	}
}

// Of returns the tally of a rule, or nil if it cannot be answered.
func (ts *Tallies) Of(name string) Tally {
	if i := slices.IndexFunc(ts.All, func(t Tally) bool { return t.Rule().Name == name }); i >= 0 {
		return ts.All[i]
	}
	return nil
}

func describe(rule *rules.Rule, bounds result.Bounds, urls []string) result.Measure {
	m := result.Measure{Bounds: bounds, Assumes: []string{}, URLs: urls}
	if bounds.Certain.Exact() {
		m.Estimate = &bounds.Certain.Low
	}
	if rule.Measure == 0 {
		m.Severity = rule.Severity
	}
	return m
}
