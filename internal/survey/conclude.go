package survey

import (
	"context"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/judge/shape"
)

func (s *survey) conclude(ctx context.Context) (_ *findings.Run, err error) {
	g, site := s.graph, s.tallies.Site
	unjudged := s.tallies.SetAsideUnchecked()
	r := &findings.Run{Graph: g, Root: site.Root, Directory: site.Directory, Scope: site.Scope, Forbidden: site.Forbidden.Count, Result: result.Result{
		Format:         result.Format,
		Seed:           s.Seed,
		Links:          string(g.View()),
		Confidence:     s.Confidence,
		Listed:         g.Listed(),
		ListIncomplete: site.ListIncomplete,
		Consulted:      s.feed.Consulted(),
		Sampled:        s.tallies.Sample.Size(),
		Found:          g.Len(),
		Complete:       g.Complete(),
		Measures:       map[string]result.Measure{},
		Rules:          map[string]result.Measure{},
		Unknown:        s.unknown,
		Blocked:        *g.Blocked(),
		NotChecked:     rules.NotChecked(func(rule string) bool { return s.tallies.Of(rule) != nil }, s.tallies.Unchecked),
		Warnings:       append(s.watcher.Warnings(), unjudged...),
	}}
	final := map[string]result.Bounds{}
	for _, t := range s.tallies.All {
		rule := t.Rule()
		m := t.Conclude(s.confidenceFor(rule.Name))
		check := &findings.Check{Rule: rule, Unlisted: s.tallies.Unlisted(rule)}
		check.Pages, check.Targets = t.Faults()
		for _, v := range check.Unlisted {
			m.Unlisted.Add(g.URL(v))
		}
		r.Checks = append(r.Checks, check)
		if rule.Measure == 0 {
			r.Rules[rule.Name] = m
			continue
		}
		r.Measures[rule.Name], final[rule.Name] = m, m.Bounds
	}
	s.remember(final)
	s.concludeTraffic(r)
	r.Details, r.Kinds, r.MaxDepth = newDetails(s.tallies), s.tallies.Sections, site.MaxDepth()
	for rank := 0; rank < r.Sampled && !r.Complete; rank++ {
		r.Sample = append(r.Sample, s.tallies.Sample.At(rank))
	}
	if orphans := s.tallies.Orphans; orphans != nil {
		r.Suspects = orphans.Suspects()
	}
	r.Sections = s.tallies.BySection(&r.Result)
	r.Shape = shape.Describe(s.tallies, s.Confidence)

	forecaster := s.tallies.Forecaster(r.Consulted)
	if r.Tests, err = s.trials.Conclude(ctx, forecaster); err != nil {
		return nil, err
	}
	r.Gates = s.concludeGates(&r.Result, forecaster)
	r.History, r.Outlook = s.history, s.outlook(forecaster, final)
	r.Run.Missing = s.missing(r.Gates)
	return r, nil
}

// missing is the number of pages that the questions called for, and the run
// lacks. In a replay those are the ones that a crawl would have gone on to fetch.
func (s *survey) missing(gates []result.GateResult) int {
	switch {
	case !s.feed.IsReplay():
		return s.feed.Missing()
	case len(gates) > 0 && result.Outcome(gates) != result.Undecided:
		return 0
	}
	return min(s.graph.Unread(), s.feed.Budget()-s.feed.Consulted())
}

func (s *survey) outlook(f measure.Forecaster, final map[string]result.Bounds) []result.Snapshot {
	var outlook []result.Snapshot
	for _, times := range [...]int{2, 5, 10} {
		budget := times * f.Consulted
		if budget >= f.WholeSite || s.graph.Listed() == 0 {
			break
		}
		snapshot := result.Snapshot{Consulted: budget, Measures: map[string]result.Bounds{}}
		for _, t := range s.tallies.Pages {
			if now, ok := final[t.Rule().Name]; ok {
				likely, _ := t.Forecast(f.At(budget), s.confidenceFor(t.Rule().Name))
				snapshot.Measures[t.Rule().Name] = result.Bounds{Certain: now.Certain, Likely: likely.Within(now.Certain)}
			}
		}
		outlook = append(outlook, snapshot)
	}
	return outlook
}
