package measure

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// An unlistedTally judges the pages that were read and are not on the list. They
// are no sample of anything, so it claims no share. On a site with no list it is
// the rule's whole tally.
type unlistedTally struct {
	rule  *rules.Rule
	site  *rules.Site
	judge rules.Judge

	truths truthRecord
	open   []sitegraph.Vertex
	// lacking counts the pages that were stored without the rule's facts.
	lacking int
}

func (t *unlistedTally) Rule() *rules.Rule { return t.rule }

func (t *unlistedTally) observe(v sitegraph.Vertex) {
	g := t.site.Graph
	if g.IsListed(v) || g.Allowed(v) || g.IsHome(v) && t.hasJudgedHome(v) || t.rule.Applies != nil && !t.rule.Applies(g.URL(v)) {
		return
	}
	if !t.record(v) {
		t.open = append(t.open, v)
	}
}

// hasJudgedHome reports whether another spelling of the start page stands for v.
func (t *unlistedTally) hasJudgedHome(v sitegraph.Vertex) bool {
	g := t.site.Graph
	return slices.ContainsFunc(g.Home(), func(other sitegraph.Vertex) bool {
		return other != v && (g.IsListed(other) || g.Known(other) && g.Page(other).Live())
	})
}

// record judges v, and reports whether that is final.
func (t *unlistedTally) record(v sitegraph.Vertex) bool {
	j := t.judge(v)
	t.truths.set(t.site.Graph.Turn(v), j.Truth)
	if j.LacksFacts {
		t.lacking++
	}
	return j.Truth != rules.Maybe || j.LacksFacts
}

func (t *unlistedTally) Faults() (pages []sitegraph.Vertex, _ []rules.Fault) {
	for before := -1; before != len(t.open); {
		before, t.open = len(t.open), slices.DeleteFunc(t.open, t.record)
	}
	for turn := range t.truths.faulty() {
		pages = append(pages, t.site.Graph.Pages()[turn].Vertex)
	}
	return pages, nil
}

func (t *unlistedTally) Bounds(float64) result.Bounds {
	pages, _ := t.Faults()
	certain := result.Interval{Low: len(pages), High: result.Unbounded}
	if t.site.Whole() {
		certain.High = len(pages) + len(t.open) + t.lacking
	}
	return result.Bounds{Certain: certain, Likely: certain}
}

func (t *unlistedTally) Conclude(confidence float64) result.Measure {
	pages, _ := t.Faults()
	return describe(t.rule, t.Bounds(confidence), firstURLs(t.site.Graph, slices.Values(pages)))
}

func (t *unlistedTally) Forecast(Effort, float64) (result.Interval, bool) {
	return result.Interval{}, false
}

func (t *unlistedTally) Evidence(_ rules.Fault, page sitegraph.Vertex) []rules.Evidence {
	return t.judge(page).Evidence()
}

func (t *unlistedTally) Truth(url string) rules.Truth {
	g := t.site.Graph
	switch v := g.Find(url); {
	case v != sitegraph.None && g.Turn(v) >= 0:
		return t.truths.at(g.Turn(v))
	case t.site.Whole() && g.InScope(url):
		return rules.No
	}
	return rules.Maybe
}

// Unlisted returns the pages that break a rule and are not on the list, if the site has a list.
func (ts *Tallies) Unlisted(rule *rules.Rule) []sitegraph.Vertex {
	i := slices.IndexFunc(ts.unlisted, func(t *unlistedTally) bool { return t.rule == rule })
	if i < 0 || ts.Site.Graph.Listed() == 0 {
		return nil
	}
	pages, _ := ts.unlisted[i].Faults()
	return pages
}
