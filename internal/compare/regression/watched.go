package regression

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// A watchedRule is a rule about pages, with its truths in both runs.
type watchedRule struct {
	*rules.Rule
	was, is func(vertex) rules.Truth
}

// watchRules takes the rules that judge a page by itself. Notices wake nobody.
func (p *pair) watchRules() {
	candidates := p.now.Rules
	if !slices.Contains(candidates, rules.Broken) { // without a list, a key page can still break
		candidates = append([]*rules.Rule{rules.Broken}, candidates...)
	}
	for _, rule := range candidates {
		if rule.Pages != nil && !rule.ByPaths && rule.Severity != result.Notice {
			p.watched = append(p.watched, watchedRule{rule, p.before.Details.Truths(rule), p.now.Truths(rule)})
		}
	}
}

// wasSound reports whether an old page is proved not to have had a fault. An
// error page lacks most faults only because it is no page, which does not count.
func (p *pair) wasSound(rule watchedRule, old vertex) bool {
	page := p.old.Page(old)
	if page == nil || page.Outcome == crawl.Broken || page.Moved && rule.Rule != rules.Broken {
		return false
	}
	return rule.was(old) == rules.No
}

// hasTurned reports whether an old page was sound, and now has a fault.
func (p *pair) hasTurned(rule watchedRule, old vertex) bool {
	v := p.current(old)
	if rule.is(v) != rules.Yes || !p.wasSound(rule, old) {
		return false
	}
	if p.after == nil || p.after.Revision <= p.before.Revision {
		return true
	}
	// An older release may not have stored what shows the fault.
	return p.after.Details.Since(rule.Rule, p.after.OwnFaults([]vertex{v})[0]) <= p.before.Revision
}

// soundness returns a test for a live page of a run that nothing hides from search engines.
func soundness(run Current) func(vertex) bool {
	var hiding []func(vertex) rules.Truth
	for _, rule := range run.Rules {
		if rule.Hides && rule.Pages != nil {
			hiding = append(hiding, run.Truths(rule))
		}
	}
	return func(v vertex) bool {
		hides := func(truth func(vertex) rules.Truth) bool { return truth(v) == rules.Yes }
		return run.Graph.Known(v) && run.Graph.Page(v).Live() && !slices.ContainsFunc(hiding, hides)
	}
}
