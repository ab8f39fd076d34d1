// Package survey is the loop of a run: the plans ask for pages, and each page
// that comes is shown to the tallies, the testers and the plans.
//
// The order of the fetches depends on the questions, the seed and the site's
// responses, and not on the size of the budget, so a larger budget extends a
// smaller one. A replay runs no plan: it reads the stored pages in their recorded order.
package survey

import (
	"cmp"
	"context"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/judge/verdict"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/judge/warn"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/memory"
	"github.com/linksonde/linksonde/internal/survey/plan"
	"github.com/linksonde/linksonde/testers"
)

// Questions are what a survey is to find out.
type Questions struct {
	Epsilon    float64
	Confidence float64
	Degree     int
	Seed       uint64
	// Rules and Plans are all that there are, if nil.
	Rules []*rules.Rule
	Plans []plan.Plan
	Gates gate.Gates
	// Traffic, unless empty, weighs the faults by visits.
	Traffic []visits.Page
	// Memory, unless nil, holds the links that earlier runs saw.
	Memory *memory.Links
	// Thorough spends the whole budget, as a crawl without gates would.
	Thorough bool
	// Progress, unless nil, is called after each page.
	Progress func(result.Progress)
}

type survey struct {
	Questions
	graph   *sitegraph.Graph
	feed    *feed.Feed
	tallies *measure.Tallies
	visits  *visits.Tally // nil without traffic
	trials  *verdict.Trials
	watcher *warn.Watcher
	planner *plan.Planner // nil in a replay
	// testsLast is set if all will be read, and no gate waits for a verdict. The
	// testers then have no fetch to save, and the whole graph answers sooner.
	testsLast bool

	history []result.Snapshot
	lookAt  int // the next checkpoint, in pages consulted
	gates   []result.GateResult
	unknown result.Examples
}

// Run surveys a site whose graph has its list, and leaves there all that it read.
func Run(ctx context.Context, site *rules.Site, source feed.Source, q Questions) (r *findings.Run, err error) {
	if err := q.Gates.Check(site.Graph.Listed()); err != nil {
		return nil, err
	}
	if q.Rules == nil {
		q.Rules = rules.All()
	}
	if q.Plans == nil {
		q.Plans = plan.All()
	}
	site.Read = source.Store.Page
	unlistedLimit := 0
	if source.Budget == feed.NoBudget {
		unlistedLimit = feed.UnlistedLimit(site.Graph.Listed())
	}
	s := &survey{
		Questions: q, graph: site.Graph, feed: feed.New(ctx, site.Graph, source),
		tallies: measure.New(site, q.Rules, q.Seed), watcher: warn.New(site, unlistedLimit),
		testsLast: source.Budget == feed.NoBudget && !slices.ContainsFunc(rules.Tests(), q.Gates.Has),
	}
	defer func() {
		if err = cmp.Or(err, s.feed.Close(), site.Err()); err != nil {
			r = nil
		}
	}()
	if err := s.startTraffic(); err != nil {
		return nil, err
	}
	s.trials = verdict.Start(ctx, s.tallies, s.params, q.Gates.Has)
	defer s.trials.Close()
	if !s.feed.IsReplay() {
		steering := q.Gates
		if q.Thorough {
			steering = nil
		}
		s.planner = plan.New(plan.Crawl{
			Graph: s.graph, Feed: s.feed, Tallies: s.tallies, Trials: s.trials, Gates: steering, Seed: q.Seed, Visits: s.visits, Memory: q.Memory,
			ReadsAll: source.Budget == feed.NoBudget && len(steering) == 0,
		}, q.Plans)
	}

	for _, step := range []func(context.Context, func(feed.Arrival)) error{s.feed.ReadHome, s.followPlans, s.feed.ReadStored} {
		if err := step(ctx, s.take); err != nil {
			return nil, err
		}
	}
	if err := site.Finish(ctx); err != nil {
		return nil, err
	}
	if r, err = s.conclude(ctx); err == nil {
		s.watcher.Explain(&r.Result)
	}
	return r, err
}

// followPlans fetches until the budget, the site or the gates end the crawl.
func (s *survey) followPlans(ctx context.Context, take func(feed.Arrival)) error {
	for s.planner != nil {
		for s.feed.Pending() < s.planner.Window() && s.feed.HasRoom() && !s.gatesDecided() {
			if !s.planner.AskNext() {
				break
			}
		}
		if s.feed.Pending() == 0 {
			if !s.gatesDecided() {
				return nil
			}
			// The pages that were under way may have withdrawn an assumption.
			if s.look(); s.gatesDecided() {
				return nil
			}
			continue
		}
		arrival, err := s.feed.Next(ctx)
		if err != nil {
			return err
		}
		take(arrival)
	}
	return nil
}

// take lets every part of the survey see a page.
func (s *survey) take(a feed.Arrival) {
	if a.Vertex != sitegraph.None && !s.graph.Known(a.Vertex) {
		s.unknown.AddWithReason(a.Page.URL, a.Page.Problem)
	}
	s.watcher.Observe(a)
	s.tallies.Observe(a)
	if !s.testsLast {
		s.trials.Resume()
	}
	if s.planner != nil {
		s.planner.Show(a)
	}
	if consulted := s.feed.Consulted(); consulted >= s.lookAt {
		s.lookAt = consulted + 1 + consulted/32
		s.look()
	}
	if s.Progress != nil {
		s.Progress(result.Progress{Listed: s.graph.Listed(), Consulted: s.feed.Consulted(), Found: s.graph.Len(), Measures: s.history[len(s.history)-1].Measures})
	}
}

// look is a checkpoint: it brings the intervals, the gates and the plans' shares up to date.
func (s *survey) look() {
	bounds := map[string]result.Bounds{}
	for _, t := range s.tallies.All {
		if rule := t.Rule(); rule.Measure > 0 || s.Gates.Has(rule.Name) {
			bounds[rule.Name] = t.Bounds(s.confidenceFor(rule.Name))
		}
	}
	s.gates = s.Gates.Judge(s.withGatedVisits(bounds), s.graph.Listed(), s.trials.SoFar)
	s.remember(bounds)
	if s.planner != nil {
		s.planner.Allot()
	}
}

// remember adds the intervals to the history, in place of any for as many pages.
func (s *survey) remember(bounds map[string]result.Bounds) {
	if last := len(s.history) - 1; last >= 0 && s.history[last].Consulted == s.feed.Consulted() {
		s.history = s.history[:last]
	}
	s.history = append(s.history, result.Snapshot{Consulted: s.feed.Consulted(), Measures: bounds})
}

// gatesDecided reports whether the gates have ended the crawl.
func (s *survey) gatesDecided() bool {
	return !s.Thorough && len(s.gates) > 0 && result.Outcome(s.gates) != result.Undecided
}

func (s *survey) confidenceFor(name string) float64 { return s.Gates.Confidence(name, s.Confidence) }

func (s *survey) params(test string) testers.Params {
	return testers.Params{Epsilon: s.Epsilon, Confidence: s.confidenceFor(test), Degree: s.Degree, Seed: s.Seed, Ignore: s.graph.Ignore()}
}
