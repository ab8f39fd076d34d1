package gate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// leastRepeats is how many pages must have a target outside their content for it to be a template's.
	leastRepeats = 2
	// leastPattern is the fewest pages that a pattern stands for.
	leastPattern = 3
	// With more exceptions than maxExceptions, or than one page for every
	// faultsPerException, a fault is the habit of some authors and no template's.
	maxExceptions      = 20
	faultsPerException = 3
)

// linesOf returns the lines of one rule. A fault that comes from a template gets
// one line, which covers the pages that the template will make later. A template
// shows in two ways: the fault lies outside the content, or nearly all the pages
// under a pattern have it.
func linesOf(t *findings.Check, pages *pageIndex) []line {
	rule, names := t.Rule, namesOf(pages.run)
	occurrences := occurrencesOf(pages.run, t)
	var lines []line
	if !mayComeFromTemplate(rule) {
		for _, o := range occurrences {
			lines = append(lines, line{rule: rule.Name, where: o.where})
		}
		return lines
	}

	occurrences = slices.DeleteFunc(occurrences, func(o occurrence) bool {
		if o.sheetPages > 0 {
			lines = append(lines, line{rule: rule.Name, target: o.target, where: inTemplate})
		}
		return o.sheetPages > 0
	})
	// In order of pages, so that each is read once.
	slices.SortStableFunc(occurrences, func(a, b occurrence) int { return cmp.Compare(a.page, b.page) })
	targets, repeats := make([][]string, len(occurrences)), map[string]int{}
	for i, o := range occurrences {
		for _, e := range o.evidence(pages.run, rule) {
			targets[i] = append(targets[i], o.templateTarget(names, e))
		}
		slices.Sort(targets[i])
		targets[i] = slices.Compact(targets[i])
		for _, target := range targets[i] {
			repeats[target]++
		}
	}
	isOwn := func(target string) bool { return target == "" || repeats[target] < min(leastRepeats, len(pages.names)) }
	for target := range repeats {
		if !isOwn(target) {
			lines = append(lines, line{rule: rule.Name, target: target, where: inTemplate})
		}
	}

	byTarget := map[string]map[string]bool{}
	for i, o := range occurrences {
		if len(targets[i]) == 0 || slices.ContainsFunc(targets[i], isOwn) {
			if byTarget[o.target] == nil {
				byTarget[o.target] = map[string]bool{}
			}
			byTarget[o.target][o.where] = true
		}
	}
	judged := func(page string) bool { return rule.Pages == nil || pages.isJudged(t, page) }
	for target, faulty := range byTarget {
		for _, l := range pages.cover(faulty, judged) {
			l.rule, l.target = rule.Name, target
			lines = append(lines, l)
		}
	}
	return lines
}

// mayComeFromTemplate is false for a measure of pages: a new orphan is new, however many lie beside it.
func mayComeFromTemplate(rule *rules.Rule) bool { return rule.Targets != nil || rule.Measure == 0 }

// A pageIndex has the live pages that a run read, by name and by pattern.
type pageIndex struct {
	run   *findings.Run
	names map[string]sitegraph.Vertex
	under map[string][]string
}

func newPageIndex(run *findings.Run) *pageIndex {
	x := &pageIndex{run: run, names: map[string]sitegraph.Vertex{}, under: map[string][]string{}}
	for _, p := range run.Graph.Pages() {
		if p.Live() {
			name := namesOf(run).name(run.Graph.URL(p.Vertex))
			x.names[name] = p.Vertex
			for _, pattern := range distinctPatternsOf(name) {
				x.under[pattern] = append(x.under[pattern], name)
			}
		}
	}
	return x
}

func distinctPatternsOf(name string) []string {
	patterns := patternsOf(name)
	slices.Sort(patterns)
	return slices.Compact(patterns)
}

func (x *pageIndex) isJudged(t *findings.Check, page string) bool {
	g, v := x.run.Graph, x.names[page]
	return (g.Counts(v) || g.Listed() == 0) && x.run.Details.Truth(t.Rule, g.URL(v)) != rules.Maybe
}

// cover returns few lines that match all the faulty pages, and no other page that
// was judged. So a pattern excuses only pages that the run did not have.
func (x *pageIndex) cover(faulty map[string]bool, judged func(page string) bool) []line {
	var lines []line
	hits, left := map[string]int{}, maps.Clone(faulty)
	for page := range faulty {
		if _, live := x.names[page]; live && len(faulty) >= leastRepeats {
			for _, pattern := range distinctPatternsOf(page) {
				hits[pattern]++
			}
		}
	}
	for _, pattern := range x.ranked(hits) {
		if hits[pattern] < min(leastPattern, len(x.names)) {
			break
		}
		under := x.under[pattern]
		// Listed pages may be few among those read, but a template is worth no search if they are very few.
		const sparse = 10
		if sparse*hits[pattern] < len(under) {
			continue
		}
		var clean []string
		uncovered := 0
		for _, page := range under {
			if left[page] {
				uncovered++
			} else if !faulty[page] && judged(page) {
				clean = append(clean, page)
			}
		}
		if 2*uncovered <= hits[pattern] || len(clean) >= hits[pattern] {
			continue
		}
		if except, singles := x.exceptions(clean, hits); len(except) <= maxExceptions && singles*faultsPerException <= hits[pattern] {
			lines = append(lines, line{where: pattern, except: strings.Join(except, " ")})
			for _, page := range under {
				delete(left, page)
			}
		}
	}
	for page := range left {
		lines = append(lines, line{where: page})
	}
	return lines
}

// ranked returns the patterns with the most hits first, and of those the narrowest.
func (x *pageIndex) ranked(hits map[string]int) []string {
	return slices.SortedFunc(maps.Keys(hits), func(a, b string) int {
		// At a tie the slash of a folder comes before a star, and a folder before those in it.
		return cmp.Or(hits[b]-hits[a], len(x.under[a])-len(x.under[b]), int(b[0])-int(a[0]), len(a)-len(b), strings.Compare(a, b))
	})
}

// exceptions names the clean pages, by patterns without a hit where it can. It
// also returns how many are named one by one.
func (x *pageIndex) exceptions(clean []string, hits map[string]int) (except []string, singles int) {
	left, counts := map[string]bool{}, map[string]int{}
	for _, page := range clean {
		left[page] = true
		for _, pattern := range distinctPatternsOf(page) {
			if hits[pattern] == 0 {
				counts[pattern]++
			}
		}
	}
	for _, pattern := range x.ranked(counts) {
		if counts[pattern] >= leastPattern && slices.ContainsFunc(x.under[pattern], func(page string) bool { return left[page] }) {
			except = append(except, pattern)
			for _, page := range x.under[pattern] {
				delete(left, page)
			}
		}
	}
	except = slices.AppendSeq(except, maps.Keys(left))
	slices.Sort(except)
	return except, len(left)
}
