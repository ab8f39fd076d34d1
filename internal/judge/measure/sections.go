package measure

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// cellPrefixes takes the place of maxPrefixes for a cell, as there are thousands of those.
const cellPrefixes = 16

// counts are numbers of pages, by truth.
type counts [rules.Yes + 1]int

func (c counts) all() int { return c[rules.Maybe] + c[rules.No] + c[rules.Yes] }

// estimate scales up the share of faults in a sample to n pages. It gives nothing if
// so much of the sample could not be judged that the share is anyone's guess.
func (c counts) estimate(n int, likely result.Interval) *int {
	const fewUnjudged = 10 // one page in so many
	judged := c[rules.Yes] + c[rules.No]
	if judged == 0 || c[rules.Maybe]*fewUnjudged > c.all() {
		return nil
	}
	estimate := int(math.Round(float64(n) * float64(c[rules.Yes]) / float64(judged)))
	return new(min(max(estimate, likely.Low), likely.High))
}

// BySection bounds each sampled rule of a result in each section, and ranks the sections.
//
// Sections depend on the list alone, so the pages of the sample that fall in one
// are a uniform sample of it, in random order.
func (ts *Tallies) BySection(r *result.Result) []result.Section {
	if ts.Sections == nil {
		return nil
	}
	sections := make([]result.Section, len(ts.Sections.All))
	for i, s := range ts.Sections.All {
		sections[i] = result.Section{Pattern: s.Pattern, Name: s.Name, Rest: s.Rest, Listed: s.Listed, Measures: map[string]result.Cell{}, Rules: map[string]result.Cell{}}
	}
	for rank := range ts.Sample.size {
		sections[ts.Sections.Of(ts.Sample.At(rank)).ID].Sampled++
	}
	tallies := ts.Pages
	if ts.Orphans != nil {
		tallies = append(slices.Clone(tallies), ts.Orphans.PageTally)
	}
	// Bonferroni's correction: the cells share the chance of a false call.
	chance := (1 - r.Confidence) / float64(len(sections)*len(tallies))
	counted := make([]int, len(sections))
	for v := range sitegraph.Vertex(r.Listed) {
		if ts.Site.Graph.Counts(v) {
			counted[ts.Sections.Of(v).ID]++
		}
	}
	for _, t := range tallies {
		for i, cell := range ts.cells(t, counted, r.Confidence, chance) {
			s := &sections[i]
			if whole := r.Rule(t.rule.Name); len(sections) == 1 && len(whole.Assumes) == 0 {
				cell.Likely = whole.Likely
			}
			if t.rule.Measure > 0 {
				s.Measures[t.rule.Name] = cell
			} else {
				s.Rules[t.rule.Name] = cell
			}
			if t.rule.Severity != result.Notice {
				s.Affected = max(s.Affected, cell.Likely.Low)
			}
		}
	}
	rank(sections)
	return sections
}

// cells returns a rule's cell for each section, given how many URLs count in each.
func (ts *Tallies) cells(t *PageTally, counted []int, confidence, chance float64) []result.Cell {
	certain := ts.certainBySection(t, counted)
	sampled, truths := make([]counts, len(certain)), make([][]rules.Truth, len(certain))
	if ts.Sample.size == t.graph.Listed() {
		for i, c := range certain {
			sampled[i] = counts{rules.Yes: c.Low, rules.Maybe: c.High - c.Low, rules.No: ts.Sections.All[i].Listed - c.High}
		}
	} else {
		for rank := range ts.Sample.size {
			v := ts.Sample.At(rank)
			i, truth := ts.Sections.Of(v).ID, t.TruthOf(v)
			sampled[i][truth]++
			truths[i] = append(truths[i], truth)
		}
	}
	var whole counts
	for _, c := range sampled {
		for truth, n := range c {
			whole[truth] += n
		}
	}
	cells := make([]result.Cell, len(certain))
	for i, c := range certain {
		likely := prefixBounds(ts.Sections.All[i].Listed, truths[i], confidence, cellPrefixes).Within(c)
		cells[i] = result.Cell{
			Bounds: result.Bounds{Certain: c, Likely: likely},
			Faulty: sampled[i][rules.Yes], Unjudged: sampled[i][rules.Maybe], CalledOut: standsOut(sampled[i], whole, chance),
		}
	}
	return cells
}

func (ts *Tallies) certainBySection(t *PageTally, counted []int) []result.Interval {
	certain := make([]result.Interval, len(counted))
	for i, n := range counted {
		certain[i].High = n
	}
	add := func(v sitegraph.Vertex, truth rules.Truth) {
		if truth == rules.Maybe || !t.graph.Counts(v) {
			return
		}
		if c := &certain[ts.Sections.Of(v).ID]; truth == rules.Yes {
			c.Low++
		} else {
			c.High--
		}
	}
	if t.rule.ByPaths || t.exempt != nil { // these also judge pages that were not read
		for v := range sitegraph.Vertex(t.graph.Listed()) {
			add(v, t.TruthOf(v))
		}
		return certain
	}
	for turn, page := range t.graph.Pages() {
		add(page.Vertex, t.truths.at(turn))
	}
	return certain
}

// rank orders sections by the pages affected, and thins out the later ones.
func rank(sections []result.Section) {
	ofAnyRule := map[string]int{}
	for _, s := range sections {
		for _, cell := range s.Rules {
			ofAnyRule[s.Pattern] = max(ofAnyRule[s.Pattern], cell.Likely.Low)
		}
	}
	slices.SortFunc(sections, func(a, b result.Section) int {
		return cmp.Or(b.Affected-a.Affected, ofAnyRule[b.Pattern]-ofAnyRule[a.Pattern], b.Listed-a.Listed, cmp.Compare(a.Pattern, b.Pattern))
	})
	unproved := func(_ string, cell result.Cell) bool { return cell.Certain.Low == 0 }
	for _, s := range sections[min(len(sections), result.FullSections):] {
		maps.DeleteFunc(s.Measures, unproved)
		maps.DeleteFunc(s.Rules, unproved)
	}
}
