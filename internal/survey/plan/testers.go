package plan

import (
	"slices"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(Plan{Name: "testers", Order: 5, Start: func(p *Planner) Asker { return serveTesters{p} }})

// serveTesters fetches what the testers wait for.
type serveTesters struct{ *Planner }

func (s serveTesters) Share(of Shares) float64 {
	if of.ProvesPaths && len(s.Gates) == 0 {
		return besideSample * besideSample * of.Sample // the search decides strong connectivity sooner
	}
	if slices.ContainsFunc(rules.Tests(), s.wants) {
		return besideSample * of.Sample
	}
	return trickle
}

func (s serveTesters) Ask() bool {
	return s.askFrom(func() sitegraph.Vertex { return s.Trials.NextAwaited(s.sampleAsked, s.Feed.CanAsk) }, nil)
}
