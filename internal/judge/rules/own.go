package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// own makes a rule from one of the user's own. Pages are matched against its
// selector as they are read, so a run can answer only for those that it was given.
func own(c configs.Rule) (*Rule, error) {
	selector, pages := cmp.Or(c.Require, c.Forbid), "These pages"
	r := &Rule{
		Name: c.Name, Title: c.Name, Severity: cmp.Or(result.Severity(c.Severity), result.Warning),
		Checked: func(s *Site) bool {
			return slices.ContainsFunc(s.Crawled.Rules, func(c configs.Rule) bool { return cmp.Or(c.Require, c.Forbid) == selector })
		},
		Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
			i := slices.IndexFunc(p.Details.Matches, func(m crawl.Match) bool { return m.Selector == selector })
			if i < 0 {
				return lacksFacts
			}
			match := p.Details.Matches[i]
			if c.Require != "" {
				return faultyIf(match.Count == 0, Evidence{Detail: "nothing matches " + selector})
			}
			return faultyIf(match.Count > 0, Evidence{Detail: "matches " + selector, Position: match.Position})
		}),
	}
	if c.Pattern != "" {
		patterns, err := weburl.CompilePatterns([]string{c.Pattern})
		if err != nil {
			return nil, fmt.Errorf("rule %s: %w", c.Name, err)
		}
		r.Applies, pages = patterns.Match, "These pages under "+c.Pattern
	}
	if c.Require != "" {
		r.Meaning, r.Remedy = pages+" have nothing that matches "+selector+".", cmp.Or(c.Remedy, "Add it to them.")
	} else {
		r.Meaning, r.Remedy = pages+" have something that matches "+selector+".", cmp.Or(c.Remedy, "Remove it from them.")
	}
	return r, nil
}
