package sitestudy

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

const allLinks = sitegraph.All

// surveyOf surveys a site without a network, at the default ε and confidence.
func surveyOf(ctx context.Context, site *sites.Site, g *sitegraph.Graph, budget int, q survey.Questions) (*survey.Result, error) {
	q.Epsilon, q.Confidence, q.ProbeMissing = 0.05, 0.95, true
	return survey.Run(ctx, g, site.Source(budget), q)
}

func truthOf(site *sites.Site) map[string]int {
	return map[string]int{
		survey.Unreachable: site.Truth.Unreachable, survey.Trapped: site.Truth.Trapped,
		survey.Broken: site.Truth.Broken, survey.Redirected: site.Truth.Redirected,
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
		result, err := surveyOf(ctx, site, g, budget, survey.Questions{
			Seed:     seed + 1,
			Progress: func(int, int, survey.Snapshot) { bound = append(bound, g.Suspects()) },
		})
		if err != nil {
			return nil, err
		}
		t.bounds = append(t.bounds, bound)
		t.check(result.History)
	}
	return t, nil
}

func (t *trials) check(history []survey.Snapshot) {
	ever := func(name string, holds func(survey.Bounds) bool) int {
		if slices.ContainsFunc(history, func(s survey.Snapshot) bool { return holds(s.Measures[name]) }) {
			return 1
		}
		return 0
	}
	certain := 0
	for name, truth := range truthOf(t.site) {
		certain |= ever(name, func(b survey.Bounds) bool { return !b.Certain.Holds(truth) })
		t.likelyMisses[name] += ever(name, func(b survey.Bounds) bool { return !b.Likely.Holds(truth) })
	}
	t.certainMisses += certain
	t.lowerBounds += ever(survey.Unreachable, func(b survey.Bounds) bool { return b.Likely.Low > b.Certain.Low })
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
