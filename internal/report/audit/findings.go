package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// A Kind is a kind of thing to fix.
type Kind string

// The kinds that no rule counts. Any rule is a kind too.
const (
	Suspects       Kind = "suspects"
	RedirectChains Kind = "redirect-chains"
	Forks          Kind = "forks"
	NotListed      Kind = "unlisted"
)

// A Finding is all that was found of one kind. [Run.Groups] and [Site.Cases] give its evidence.
type Finding struct {
	Kind     Kind            `json:"kind"`
	Severity result.Severity `json:"severity"`
	// Pages is the number of pages affected: for a fault in links, those that carry one.
	Pages int `json:"pages"`
	// Exact is set if no unfetched page could change that number.
	Exact bool `json:"exact"`
	// Count is the number of cases.
	Count int `json:"count"`

	// Rule has the finding's words. That of a kind that no rule counts has nothing else.
	Rule *rules.Rule `json:"-"`
	// ByLink is set if the pages affected are those that refer to a case.
	ByLink bool `json:"-"`
	// Share bounds the listed pages affected. It is nil unless the sample does.
	Share *result.Measure `json:"-"`
	// Restates is set if another finding has the same faults, by their targets.
	Restates bool `json:"-"`
	// Of so many Sampled pages, InVain are suspects that were searched for. Both are
	// zero for any other kind, and where the search has not bettered the certain bound.
	InVain, Sampled int `json:"-"`

	faults []rules.Fault
	// Either of these may be nil.
	evidence func(f rules.Fault, page Vertex) []rules.Evidence
	witness  func(f rules.Fault) *result.Witness
}

// Findings returns what to fix, the gravest first, and then by the pages likely
// to be affected. It holds so many suspects at most, and counts all.
func (r *Run) Findings(ctx context.Context, suspects int) ([]*Finding, error) {
	forks, err := r.forks(ctx)
	if err != nil {
		return nil, err
	}
	var all []*Finding
	for _, t := range r.Result.Checks {
		all = append(all, r.findingOf(t))
	}
	for _, f := range all {
		if i := slices.IndexFunc(all, func(other *Finding) bool { return other.Rule == f.Rule.Carries }); i >= 0 && all[i].Count > 0 {
			f.Restates, all[i].Share = true, f.Share
		}
	}
	all = append(all, r.suspects(suspects), r.redirectChains(), forks)
	all = slices.DeleteFunc(all, func(f *Finding) bool { return f == nil || f.Count == 0 })
	slices.SortStableFunc(all, func(a, b *Finding) int {
		return cmp.Or(cmp.Compare(findings.Gravity(b.Severity), findings.Gravity(a.Severity)), cmp.Compare(b.weight(), a.weight()))
	})
	return all, r.Err()
}

// Findings adds to those of the run the unlisted pages, which are often left out on purpose.
func (s *Site) Findings(ctx context.Context, suspects int) ([]*Finding, error) {
	all, err := s.Run.Findings(ctx, suspects)
	if len(s.unlisted) > 0 {
		all = append(all, s.newFinding(unlisted, s.Result.OwnFaults(s.unlisted)))
	}
	return all, err
}

// Idle reports whether the finding is suspects, though a search found a path to all that it tried.
func (f *Finding) Idle() bool { return f.Sampled > 0 && f.InVain == 0 }

func (f *Finding) weight() int {
	switch {
	case f.Share == nil:
		return f.Pages
	case f.Kind == Suspects:
		return f.Share.Likely.Low
	}
	return max(f.Pages, f.Share.Likely.Low)
}

func (r *Run) newFinding(rule *rules.Rule, faults []rules.Fault) *Finding {
	return &Finding{
		Kind: Kind(cmp.Or(rule.Finding, rule.Name)), Severity: rule.Severity, Rule: rule,
		Pages: pagesOf(faults), Count: len(faults), Exact: r.Result.Whole(), faults: faults,
	}
}

func (r *Run) findingOf(t *findings.Check) *Finding {
	rule, faults := t.Rule, r.Result.Faults(t)
	byLink := rule.Targets != nil && slices.ContainsFunc(faults, func(f rules.Fault) bool { return len(f.Pages) > 0 })
	switch {
	case byLink:
		faults = mostPagesFirst(faults)
	case rule.Witness != nil:
		faults = r.joined(rule, faults)
	case rule.ByPaths:
		r.addCauses(faults)
	}
	f, m := r.newFinding(rule, faults), r.Result.Rule(rule.Name)
	f.ByLink, f.Exact = byLink, m.Certain.Exact()
	f.evidence = func(fault rules.Fault, page Vertex) []rules.Evidence {
		return r.Result.Details.Evidence(rule, fault, page)
	}
	if rule.Pages != nil {
		f.Share = &m
	}
	if rule.Witness != nil {
		f.witness = func(fault rules.Fault) *result.Witness { return r.witnessOf(rule, fault) }
	}
	return f
}

// suspects are grave only once some are likely to be orphans.
func (r *Run) suspects(most int) *Finding {
	search := r.Result.Search
	if r.Result.Listed == 0 || r.Graph.Closed() {
		return nil
	}
	rule, m := *rules.Unreachable, r.Result.Rule(rules.Unreachable.Name)
	rule.Finding, rule.Title = string(Suspects), "Suspects"
	rule.Meaning = "No path of links to these listed pages is known yet. They are not proved to be orphans: a page that was not fetched may link to them."
	rule.Remedy = "Check the first few, or let a larger budget clear them."
	if m.Likely.Low == 0 {
		rule.Severity = result.Warning
	}
	f := r.newFinding(&rule, r.Result.OwnFaults(r.Graph.WithoutPath(search.Ranked, most)))
	r.addCauses(f.faults)
	f.Pages, f.Count, f.Exact, f.Share = r.Graph.Suspects(), r.Graph.Suspects(), false, &m
	f.InVain, f.Sampled = len(search.Suspects), search.Sampled
	return f
}

// addCauses says why no path may lead to each fault's page, where the links give a hint.
func (r *Run) addCauses(faults []rules.Fault) {
	if len(faults) == 0 {
		return
	}
	causes := r.Graph.OrphanCauses()
	for i, f := range faults {
		if cause, ok := causes[f.Vertex]; ok {
			faults[i].Detail = cause.String()
		}
	}
}

func mostPagesFirst(faults []rules.Fault) []rules.Fault {
	slices.SortStableFunc(faults, func(a, b rules.Fault) int { return cmp.Compare(len(b.Pages), len(a.Pages)) })
	return faults
}

// pagesOf counts the pages that faults affect, each once. A fault that no page
// carries, such as a listed URL that may not be fetched, is a page itself.
func pagesOf(faults []rules.Fault) int {
	count, seen := 0, map[Vertex]struct{}{}
	for _, f := range faults {
		if len(f.Pages) == 0 {
			count++
		}
		for _, v := range f.Pages {
			seen[v] = struct{}{}
		}
	}
	return count + len(seen)
}
