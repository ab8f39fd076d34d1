package survey

import (
	"context"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
)

// A Result is what a survey found, with all that a report needs besides.
type Result struct {
	result.Result
	// Origin is that of the start's last redirect, where the site's pages are.
	Origin string `json:"-"`
	// Tallies hold each rule's faults, and the site that they were found in.
	Tallies *measure.Tallies `json:"-"`
	// History is how the intervals narrowed, ending with the final ones.
	History []result.Snapshot `json:"-"`
	// Outlook forecasts the likely intervals of the sampled measures at larger
	// budgets, were their shares to stay as in the sample.
	Outlook []result.Snapshot `json:"-"`
}

func (s *survey) conclude(ctx context.Context) (_ *Result, err error) {
	g := s.graph
	unjudged := s.tallies.SetAsideUnchecked()
	r := &Result{Tallies: s.tallies, Result: result.Result{
		Format:         result.Format,
		Seed:           s.Seed,
		Links:          string(g.View()),
		Confidence:     s.Confidence,
		Listed:         g.Listed(),
		ListIncomplete: s.tallies.Site.ListIncomplete,
		Consulted:      s.feed.Consulted(),
		Sampled:        s.tallies.Sample.Size(),
		Found:          g.Len(),
		Complete:       g.Complete(),
		Measures:       map[string]result.Measure{},
		Rules:          map[string]result.Measure{},
		Unknown:        s.unknown,
		Blocked:        *g.Blocked(),
		NotChecked:     s.notChecked(),
		Warnings:       append(s.watcher.Warnings(), unjudged...),
	}}
	final := map[string]result.Bounds{}
	for _, t := range s.tallies.All {
		rule := t.Rule()
		m := t.Conclude(s.confidenceFor(rule.Name))
		if rule.Measure == 0 {
			r.Rules[rule.Name] = m
			continue
		}
		r.Measures[rule.Name], final[rule.Name] = m, m.Bounds
	}
	s.remember(final)
	r.Sections = s.tallies.BySection(&r.Result)

	forecaster := s.tallies.Forecaster(r.Consulted)
	if r.Tests, err = s.trials.Conclude(ctx, forecaster); err != nil {
		return nil, err
	}
	r.Gates = s.Gates.Conclude(&r.Result, s.tallies, forecaster)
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
