package audit

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// A Kind is a kind of thing to fix.
type Kind string

// Suspects is the one kind that is no fault. Any rule is a kind too.
const Suspects Kind = "suspects"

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

	Rule *rules.Rule `json:"-"`
	// ByLink is set if the pages affected are those that refer to a case.
	ByLink bool `json:"-"`
	// Share bounds the listed pages affected. It is nil unless the sample does.
	Share *result.Measure `json:"-"`

	faults []rules.Fault
	// Either of these may be nil.
	evidence func(f rules.Fault, page Vertex) []rules.Evidence
	witness  func(f rules.Fault) *result.Witness
}

// Findings returns what to fix, the gravest first, and then by the pages likely
// to be affected.
func (r *Run) Findings() ([]*Finding, error) {
	var all []*Finding
	for _, t := range r.Result.Checks {
		all = append(all, r.findingOf(t))
	}
	for _, f := range all {
		if i := slices.IndexFunc(all, func(other *Finding) bool { return other.Rule == f.Rule.Carries }); i >= 0 && all[i].Count > 0 {
			all[i].Share = f.Share
		}
	}
	all = append(all, r.suspects())
	all = slices.DeleteFunc(all, func(f *Finding) bool { return f == nil || f.Count == 0 })
	slices.SortStableFunc(all, func(a, b *Finding) int {
		return cmp.Or(cmp.Compare(findings.Gravity(b.Severity), findings.Gravity(a.Severity)), cmp.Compare(b.weight(), a.weight()))
	})
	return all, r.Err()
}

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
	byLink := rule.Targets != nil && !rule.OfPages && slices.ContainsFunc(faults, func(f rules.Fault) bool { return len(f.Pages) > 0 })
	switch {
	case byLink, rule.Edges != nil:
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
	if rule.Edges != nil {
		f.witness = func(fault rules.Fault) *result.Witness { return r.edgesAround(rule, fault) }
	}
	if rule.Witness != nil {
		f.witness = func(fault rules.Fault) *result.Witness { return r.witnessOf(rule, fault) }
	}
	return f
}

// suspects are grave only once some are likely to be orphans.
func (r *Run) suspects() *Finding {
	if r.Result.Listed == 0 || r.Graph.Closed() {
		return nil
	}
	rule, m := *rules.Unreachable, r.Result.Rule(rules.Unreachable.Name)
	rule.Finding = string(Suspects)
	if m.Likely.Low == 0 {
		rule.Severity = result.Warning
	}
	f := r.newFinding(&rule, r.Result.OwnFaults(r.Result.Suspects))
	r.addCauses(f.faults)
	f.Exact, f.Share = false, &m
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
