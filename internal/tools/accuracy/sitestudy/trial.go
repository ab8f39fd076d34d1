package sitestudy

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/plan"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// A trial is a survey of a site without a network, at the default ε and confidence.
type trial struct {
	site   *sites.Site
	budget int
	failOn string
	// noSearch leaves out the search for paths.
	noSearch bool
}

// sampled are the measures whose truth a generated site knows.
var sampled = []*rules.Rule{rules.Unreachable, rules.Trapped, rules.Broken, rules.Redirected}

func truthOf(site *sites.Site) []int {
	return []int{site.Truth.Unreachable, site.Truth.Trapped, site.Truth.Broken, site.Truth.Redirected}
}

func (t trial) run(ctx context.Context, seed int) (*findings.Run, error) {
	gates, err := gate.Parse(t.failOn, sampled)
	if err != nil {
		return nil, err
	}
	plans := slices.DeleteFunc(plan.All(), func(p plan.Plan) bool { return t.noSearch && p.Name == "paths" })
	return survey.Run(ctx, &rules.Site{Graph: t.site.Graph(sitegraph.All)}, t.site.Source(t.budget), survey.Questions{
		Epsilon: 0.05, Confidence: 0.95, Seed: uint64(seed + 1), Rules: append(slices.Clone(sampled), rules.BrokenLinks, rules.Deep), Gates: gates, Plans: plans,
	})
}

// histories holds the checkpoints of each seed's run. A smaller budget stops the
// same crawl sooner, so one run stands for all of those.
type histories [][]result.Snapshot

func (t trial) repeat(ctx context.Context, seeds int) (histories, error) {
	all := make(histories, seeds)
	for seed := range all {
		r, err := t.run(ctx, seed)
		if err != nil {
			return nil, err
		}
		all[seed] = r.History
	}
	return all, nil
}

// median is that of an upper bound on the orphans, at the last checkpoint within a budget.
func (h histories) median(budget int, bound func(result.Bounds) int) int {
	values := make([]int, len(h))
	for i, history := range h {
		for _, snapshot := range history {
			if snapshot.Consulted <= budget {
				values[i] = bound(snapshot.Measures[rules.Unreachable.Name])
			}
		}
	}
	slices.Sort(values)
	return values[len(values)/2]
}

func likelyHigh(b result.Bounds) int { return b.Likely.High }

func supposingHigh(b result.Bounds) int {
	if b.Supposing.That == "" {
		return b.Likely.High
	}
	return b.Supposing.Pagers.High
}

// count is the number of runs in which a measure's bounds ever met a condition.
func (h histories) count(measure string, ever func(result.Bounds) bool) int {
	runs := 0
	for _, history := range h {
		if slices.ContainsFunc(history, func(s result.Snapshot) bool { return ever(s.Measures[measure]) }) {
			runs++
		}
	}
	return runs
}
