package gate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A comparer sets one run against a baseline.
type comparer struct {
	*Baseline
	result.Comparison
	run   *findings.Run
	names namer
	// index finds the lines that differ only in their exceptions, and used marks those that a fault has matched.
	index map[line][]int
	used  []bool
}

// Compare says which of a run's faults are new, and which of the baseline's are
// fixed.
func (b *Baseline) Compare(run *findings.Run) *result.Comparison {
	c := &comparer{
		Baseline: b, run: run, names: namesOf(run), index: map[line][]int{}, used: make([]bool, len(b.lines)),
		Comparison: result.Comparison{New: []result.Fault{}, Fixed: []string{}, Doubt: b.doubt(run)},
	}
	for i, l := range b.lines {
		l.except = ""
		c.index[l] = append(c.index[l], i)
	}
	for _, t := range recorded(run) {
		c.compareRule(t)
	}
	slices.SortStableFunc(c.New, func(a, b result.Fault) int {
		return cmp.Compare(findings.Gravity(b.Severity), findings.Gravity(a.Severity))
	})
	c.New = c.New[:min(len(c.New), result.MaxURLs)]
	for _, name := range b.rules {
		if run.Check(name) == nil {
			c.RulesUncompared = append(c.RulesUncompared, name)
		}
	}
	slices.Sort(c.RulesUncompared)
	c.findFixed()
	g := run.Graph
	for _, p := range g.Pages() {
		if g.Known(p.Vertex) {
			if c.Read++; b.covers(c.names.name(g.URL(p.Vertex)), g.IsListed(p.Vertex)) {
				c.Compared++
			}
		}
	}
	return &c.Comparison
}

// doubt says what a run tried to read and could not. A budget that ran out is
// no such thing, and nor is another site's bot wall.
func (b *Baseline) doubt(r *findings.Run) string {
	unknown, own := r.Unknown.Count, r.Origin()
	for _, t := range r.Checks {
		if u := r.Rule(t.Rule.Name).Unknown; slices.ContainsFunc(u.URLs, func(url string) bool { return weburl.Origin(url) == own }) {
			unknown += u.Count
		}
	}
	switch {
	case r.Run.Interrupted:
		return "the crawl was stopped early"
	case r.ListIncomplete:
		return "a part of the list could not be read"
	case b.hadList && r.Listed == 0:
		return "the baseline's run had a list of the site's URLs, and this one has none"
	case unknown > 0:
		return english.Plural(unknown, "URL", "") + " could not be read"
	}
	return ""
}

func (c *comparer) compareRule(t *findings.Check) {
	rule, all := t.Rule, occurrencesOf(c.run, t)
	checked := slices.Contains(c.rules, rule.Name)
	if !checked {
		c.RulesUncompared = append(c.RulesUncompared, rule.Name)
	}
	known, uncompared := map[*rules.Fault]bool{}, map[*rules.Fault]bool{}
	var unmatched, fresh []occurrence
	for _, o := range all {
		if c.matches(t, o) {
			known[o.fault] = true
		} else {
			unmatched = append(unmatched, o)
		}
	}
	moved := c.movable(rule, len(unmatched) > 0)
	for _, o := range unmatched {
		switch series := (line{target: o.target, where: seriesOf(o.where)}); {
		case len(moved[series]) > 0:
			c.used[moved[series][0]], moved[series], known[o.fault] = true, moved[series][1:], true
		case checked && c.wouldHaveSeen(rule, o):
			fresh = append(fresh, o)
		default:
			uncompared[o.fault] = true
		}
	}
	c.New, c.Known, c.Uncompared = append(c.New, c.place(rule, fresh)...), c.Known+len(known), c.Uncompared+len(uncompared)
	c.NewCount += len(slices.CompactFunc(fresh, func(a, b occurrence) bool { return a.fault == b.fault }))
}

// place gathers new occurrences, which are in order of their faults, and looks up their places.
func (c *comparer) place(rule *rules.Rule, fresh []occurrence) []result.Fault {
	var placed []result.Fault
	for len(fresh) > 0 && len(placed) < result.MaxURLs {
		whole, inPage := fresh[0].fault, map[sitegraph.Vertex]occurrence{}
		part := *whole
		part.Pages = nil
		for ; len(fresh) > 0 && fresh[0].fault == whole; fresh = fresh[1:] {
			if page := fresh[0].page; page != sitegraph.None {
				part.Pages, inPage[page] = append(part.Pages, page), fresh[0]
			}
		}
		known := func(page sitegraph.Vertex, e rules.Evidence) bool { return c.inKnownTemplate(rule, inPage[page], e) }
		placed = append(placed, c.run.Place(rule, part, known))
	}
	return placed
}

// matches reports whether the baseline has an occurrence, and marks the lines that do.
func (c *comparer) matches(t *findings.Check, o occurrence) bool {
	rule, found := t.Rule, false
	wheres := append(patternsOf(o.where), o.where)
	for _, where := range wheres {
		for _, i := range c.index[line{rule: rule.Name, target: o.target, where: where}] {
			if !slices.ContainsFunc(strings.Fields(c.lines[i].except), func(except string) bool { return slices.Contains(wheres, except) }) {
				c.used[i], found = true, true
			}
		}
	}
	// Evidence costs a read of the page, and is needed only if a template's line may be.
	if i, ok := c.index[line{rule: rule.Name, target: o.target, where: inTemplate}]; o.target != "" && (!ok || found && c.used[i[0]]) {
		return found
	}
	evidence, own := o.evidence(c.run, rule), false
	for _, e := range evidence {
		own = !c.inKnownTemplate(rule, o, e) || own
	}
	return found || len(evidence) > 0 && !own
}

// inKnownTemplate reports whether a template's line has a piece of evidence, and marks it.
func (c *comparer) inKnownTemplate(rule *rules.Rule, o occurrence, e rules.Evidence) bool {
	lines := c.index[line{rule: rule.Name, target: o.templateTarget(c.names, e), where: inTemplate}]
	for _, i := range lines {
		c.used[i] = true
	}
	return len(lines) > 0
}

// movable returns the lines of a rule that no fault has matched, by their target and their
// page's series. A new post pushes an old one's summary, and its faults, to a list's next page.
func (c *comparer) movable(rule *rules.Rule, needed bool) map[line][]int {
	lines := map[line][]int{}
	for i, l := range c.lines {
		if needed && l.rule == rule.Name && !c.used[i] && mayComeFromTemplate(rule) {
			series := line{target: l.target, where: seriesOf(l.where)}
			lines[series] = append(lines[series], i)
		}
	}
	return lines
}

// wouldHaveSeen reports whether the baseline would have an occurrence, had it been there then.
func (c *comparer) wouldHaveSeen(rule *rules.Rule, o occurrence) bool {
	if c.unsettled.has(rule.Name + " " + c.names.name(o.fault.URL)) {
		return false
	}
	if o.page == sitegraph.None {
		return c.extent != somePages
	}
	return c.covers(o.where, c.run.Graph.IsListed(o.page))
}

func (c *comparer) findFixed() {
	for i, l := range c.lines {
		if t := c.run.Check(l.rule); t != nil && c.Doubt == "" && !c.used[i] && c.isFixed(t, l) {
			c.Fixed = append(c.Fixed, l.String())
		}
	}
	slices.Sort(c.Fixed)
}

// isFixed reports whether a line that no fault has matched is proved to match none.
func (c *comparer) isFixed(t *findings.Check, l line) bool {
	onePage := l.where != inTemplate && !isPattern(l.where)
	switch {
	case strings.HasPrefix(l.target, ownFragment):
		return c.run.Whole() || onePage && c.wasRead(l.where)
	case t.Rule.Targets != nil && l.target != "":
		truth := c.run.Details.Truth(t.Rule, c.names.url(l.target))
		return truth == rules.No || truth == rules.Yes && (c.run.Whole() || onePage && c.wasRead(l.where))
	case onePage:
		return c.run.Details.Truth(t.Rule, c.names.url(l.where)) != rules.Maybe
	}
	return c.run.Whole()
}

func (c *comparer) wasRead(page string) bool {
	v := c.run.Graph.Find(c.names.url(page))
	return v != sitegraph.None && c.run.Graph.Known(v)
}
