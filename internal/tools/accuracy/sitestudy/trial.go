package sitestudy

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

const allLinks = sitegraph.All

// surveyOf surveys a site without a network, at the default ε and confidence.
func surveyOf(ctx context.Context, site *sites.Site, g *sitegraph.Graph, budget int, q survey.Questions) (*survey.Result, error) {
	q.Epsilon, q.Confidence = 0.05, 0.95
	return survey.Run(ctx, &rules.Site{Graph: g}, site.Source(budget), q)
}

func truthOf(site *sites.Site) map[string]int {
	return map[string]int{
		rules.Unreachable.Name: site.Truth.Unreachable, rules.Trapped.Name: site.Truth.Trapped,
		rules.Broken.Name: site.Truth.Broken, rules.Redirected.Name: site.Truth.Redirected,
	}
}

// trials are the surveys of one site under many seeds.
type trials struct {
	site *sites.Site
	// bounds holds, for each seed, the certain upper bound on unreachable after each fetch.
	bounds []curve
	// certainMisses counts the runs in which a certain interval ever missed the truth.
	certainMisses int
	// likelyMisses counts, by measure, the runs in which its likely interval ever did.
	likelyMisses map[string]int
	// lowerBounds counts the runs that ever gave a statistical lower bound on unreachable.
	lowerBounds int
}

// try surveys a site once for each seed, and checks the intervals at every
// checkpoint. A smaller budget, or a gate, stops the same crawl sooner, so these
// runs stand for all of those at once.
func try(ctx context.Context, site *sites.Site, budget, seeds int) (*trials, error) {
	t := &trials{site: site, likelyMisses: map[string]int{}}
	for seed := range uint64(seeds) {
		g, bound := site.Graph(allLinks), curve{site.Listed}
		r, err := surveyOf(ctx, site, g, budget, survey.Questions{
			Seed:     seed + 1,
			Progress: func(result.Progress) { bound = append(bound, g.Suspects()) },
		})
		if err != nil {
			return nil, err
		}
		t.bounds = append(t.bounds, bound)
		t.check(r.History)
	}
	return t, nil
}

func (t *trials) check(history []result.Snapshot) {
	ever := func(name string, holds func(result.Bounds) bool) int {
		if slices.ContainsFunc(history, func(s result.Snapshot) bool { return holds(s.Measures[name]) }) {
			return 1
		}
		return 0
	}
	certain := 0
	for name, truth := range truthOf(t.site) {
		certain |= ever(name, func(b result.Bounds) bool { return !b.Certain.Holds(truth) })
		t.likelyMisses[name] += ever(name, func(b result.Bounds) bool { return !b.Likely.Holds(truth) })
	}
	t.certainMisses += certain
	t.lowerBounds += ever(rules.Unreachable.Name, func(b result.Bounds) bool { return b.Likely.Low > b.Certain.Low })
}

// bound returns the median and the worst of the seeds' bounds after so many fetches.
func (t *trials) bound(fetches int) (median, worst int) {
	bounds := make([]int, len(t.bounds))
	for i, c := range t.bounds {
		bounds[i] = c.at(fetches)
	}
	slices.Sort(bounds)
	return bounds[len(bounds)/2], bounds[len(bounds)-1]
}

// sharedMeasures are those that are shares of the list.
var sharedMeasures = []string{rules.Unreachable.Name, rules.Trapped.Name, rules.Broken.Name, rules.Redirected.Name}
