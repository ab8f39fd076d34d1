package gate

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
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
	// ofTarget finds the lines by their rule and target alone.
	ofTarget map[line][]int
	// brokenTargets are those of the lines about references.
	brokenTargets map[string]bool

	truths         *truths
	hostHidesFiles func() bool
	reaches        map[string]reach // by page

	// These are set by [comparer.walk].
	changes        *Changes
	uses           map[use]uses
	gaps           gaps
	sheetsLeftOpen bool
}

// Compare says which of a run's faults are new, and which of the baseline's are
// fixed.
func (b *Baseline) Compare(run *findings.Run) *result.Comparison {
	c := &comparer{
		Baseline: b, run: run, names: namesOf(run), index: map[line][]int{}, used: make([]bool, len(b.lines)),
		Comparison: result.Comparison{New: []result.Fault{}, Fixed: []string{}},
		ofTarget:   map[line][]int{}, brokenTargets: map[string]bool{}, reaches: map[string]reach{},
		truths: newTruths(run), hostHidesFiles: sync.OnceValue(func() bool { return hostHidesFiles(run) }),
	}
	c.indexLines()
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
	c.Doubt = c.doubt()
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

// indexLines files each line under its target. An asset that is no longer broken
// under its old name, but is under another version of it, takes its lines along.
func (c *comparer) indexLines() {
	broken, versions := map[string]bool{}, map[string][]string{}
	known := map[string]bool{}
	for _, l := range c.lines {
		known[l.target] = true
	}
	for _, t := range c.run.Checks {
		if !isAssetRule(t.Rule.Name) {
			continue
		}
		for _, f := range t.Targets {
			name := c.names.name(f.URL)
			if broken[name] = true; !known[name] {
				versions[withoutVersion(name)] = append(versions[withoutVersion(name)], name)
			}
		}
	}
	for i, l := range c.lines {
		targets := []string{l.target}
		if isAssetRule(l.rule) && !broken[l.target] {
			targets = append(targets, versions[withoutVersion(l.target)]...)
		}
		for _, target := range targets {
			key, anywhere := line{rule: l.rule, target: target, where: l.where}, line{rule: l.rule, target: target}
			c.index[key], c.ofTarget[anywhere] = append(c.index[key], i), append(c.ofTarget[anywhere], i)
		}
		if l.rule == rules.BrokenLinks.Name || isAssetRule(l.rule) {
			c.brokenTargets[l.target] = true
		}
	}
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
	moved, mayHaveMoved := c.movable(rule, len(unmatched) > 0)
	for _, o := range unmatched {
		switch series := (line{target: o.target, where: seriesOf(o.where)}); {
		case len(moved[series]) > 0:
			c.used[moved[series][0]], moved[series], known[o.fault] = true, moved[series][1:], true
		case !checked || !c.wouldHaveSeen(rule, o) || c.needsLaterChecks(rule, o):
			uncompared[o.fault] = true
		case mayHaveMoved[series]:
			c.gaps.moved.Add(o.fault.URL)
		default:
			fresh = append(fresh, o)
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
		morePages := 0
		for ; len(fresh) > 0 && fresh[0].fault == whole; fresh = fresh[1:] {
			morePages += max(0, fresh[0].sheetPages-1)
			if page := fresh[0].page; page != sitegraph.None {
				part.Pages, inPage[page] = append(part.Pages, page), fresh[0]
			}
		}
		known := func(page sitegraph.Vertex, e rules.Evidence) bool { return c.inKnownTemplate(rule, inPage[page], e) }
		placed = append(placed, c.run.Place(rule, part, known))
		placed[len(placed)-1].Pages += morePages
	}
	return placed
}

// matches reports whether the baseline has an occurrence, and marks the lines that do.
func (c *comparer) matches(t *findings.Check, o occurrence) bool {
	if o.sheetPages > 0 {
		return c.matchesSheet(t.Rule, o)
	}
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

// matchesSheet is matches for a fault in a style sheet. Format 1 has that under the page, if only one loaded the sheet.
func (c *comparer) matchesSheet(rule *rules.Rule, o occurrence) (found bool) {
	for _, i := range c.ofTarget[line{rule: rule.Name, target: o.target}] {
		where := c.lines[i].where
		if where == inTemplate || c.format == 1 && !isPattern(where) && !o.naming[c.run.Graph.Find(c.names.url(where))] {
			c.used[i], found = true, true
		}
	}
	return found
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
// Where the line's own page went unread, the fault may have moved, or may be there still.
func (c *comparer) movable(rule *rules.Rule, needed bool) (lines map[line][]int, unread map[line]bool) {
	lines, unread = map[line][]int{}, map[line]bool{}
	for i, l := range c.lines {
		if !needed || l.rule != rule.Name || c.used[i] || !mayComeFromTemplate(rule) {
			continue
		}
		series := line{target: l.target, where: seriesOf(l.where)}
		if c.run.Whole() || c.wasRead(l.where) {
			lines[series] = append(lines[series], i)
		} else {
			unread[series] = true
		}
	}
	return lines, unread
}
