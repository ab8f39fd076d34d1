package gate

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

func (c *comparer) findFixed() {
	for i, l := range c.lines {
		if t := c.run.Check(l.rule); t != nil && c.Doubt == "" && !c.used[i] && c.isFixed(t.Rule, l) {
			c.Fixed = append(c.Fixed, l.String())
		}
	}
	slices.Sort(c.Fixed)
}

// isFixed reports whether a line that no fault has matched is proved to match none.
func (c *comparer) isFixed(rule *rules.Rule, l line) bool {
	onePage := l.where != inTemplate && !isPattern(l.where)
	certain := c.run.Rule(rule.Name).Certain
	allFound := c.run.Whole() && certain.High != result.Unbounded && (rule.Targets != nil || certain.Exact())
	switch {
	case strings.HasPrefix(l.target, ownFragment):
		return allFound || onePage && c.noLongerRefers(rule, l.where, l.where+l.target[1:])
	case rule.Targets != nil && l.target != "":
		truth := c.run.Details.Truth(rule, c.names.url(l.target))
		if truth == rules.Yes && onePage && isReferenceRule(rule) && c.wasRead(l.where) {
			return c.noLongerRefers(rule, l.where, l.target)
		}
		return truth == rules.No || truth == rules.Yes && allFound
	case onePage:
		return c.run.Details.Truth(rule, c.names.url(l.where)) != rules.Maybe
	}
	return allFound
}

func (c *comparer) wasRead(page string) bool {
	v := c.run.Graph.Find(c.names.url(page))
	return v != sitegraph.None && c.run.Graph.Known(v)
}

// A reach is all that one page refers to, itself or through its style sheets.
type reach struct {
	names map[string]bool
	// open holds the rules whose targets may lie behind a style sheet or a redirect that was not read.
	open map[*rules.Rule]bool
}

// noLongerRefers reports whether a page is proved not to lead to a target.
func (c *comparer) noLongerRefers(rule *rules.Rule, page, target string) bool {
	if !c.wasRead(page) {
		return false
	}
	r, ok := c.reaches[page]
	if !ok {
		r = c.reachOf(c.run.Graph.URL(c.run.Graph.Find(c.names.url(page))))
		c.reaches[page] = r
	}
	return !r.open[rule] && !r.names[target]
}

func (c *comparer) reachOf(url string) reach {
	s, r := sourceOf(c.run), reach{map[string]bool{}, map[*rules.Rule]bool{}}
	for refs := s.references(s.Stored(url)); len(refs) > 0; refs = refs[1:] {
		ref, known := refs[0], c.truths.of(refs[0]) != rules.Maybe
		switch {
		case ref.isSheet && !known:
			r.open[rules.BrokenAssets], r.open[rules.BrokenExternal] = true, true
		case ref.isSheet && !r.names[c.names.name(ref.URL)]:
			_, sheet := s.End(ref.URL)
			refs = append(refs, s.references(sheet)...)
		case ref.Rule == rules.BrokenFragments && !known:
			r.open[ref.Rule] = true
		}
		for _, url := range s.spellings(ref) {
			r.names[c.names.name(url)] = true
		}
	}
	return r
}
