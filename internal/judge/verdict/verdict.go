// Package verdict runs the testers on a crawl's pages as they come.
package verdict

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/testers"
)

// maxSearched is the largest partial graph in which all consulted pages are
// searched for a witness, beyond those that the testers chose.
const maxSearched = 500_000

// Trials are the tests of one run. Close them when done.
type Trials struct {
	graph   *sitegraph.Graph
	tallies *measure.Tallies
	params  func(test string) testers.Params
	all     []*trial
	turn    int
}

// Start starts the tests on a graph that has no pages yet. rules.Sequences are tested
// only where a site has some, unless gated says that a gate asks for them.
func Start(ctx context.Context, tallies *measure.Tallies, params func(test string) testers.Params, gated func(test string) bool) *Trials {
	g := tallies.Site.Graph
	always := func() bool { return true }
	s := &Trials{graph: g, tallies: tallies, params: params, all: []*trial{
		{name: rules.StrongConnectivity, test: testers.StrongConnectivity, oracle: sitegraph.Oracle{JoinHome: true}, wanted: always},
		{name: rules.ThreeStarFree, test: testers.ThreeStarFree, wanted: always},
		{name: rules.Sequences, test: testers.ThreeStarFree, oracle: sitegraph.Oracle{Sequences: true}, wanted: func() bool {
			return g.HasSequences() || gated(rules.Sequences)
		}},
	}}
	for _, t := range s.all {
		t.oracle.Graph, t.params = g, params(t.name)
		own := t.params
		if t.name == rules.StrongConnectivity {
			own.Confidence = s.connectivityConfidence()
		}
		t.start(ctx, own, tallies.Sample)
	}
	return s
}

// Close ends the testers.
func (s *Trials) Close() {
	for _, t := range s.all {
		t.stop()
	}
}

// Resume lets each tester go on, if all that it waits for has come.
func (s *Trials) Resume() {
	for _, t := range s.all {
		t.resume()
	}
}

// NextAwaited returns a vertex that a tester waits for, or None. It serves them in
// turn. sampleAsked is the prefix of the sample that has been asked for.
func (s *Trials) NextAwaited(sampleAsked int, canAsk func(sitegraph.Vertex) bool) sitegraph.Vertex {
	for range s.all {
		s.turn++
		if v := s.all[s.turn%len(s.all)].nextAwaited(sampleAsked, canAsk); v != sitegraph.None {
			return v
		}
	}
	return sitegraph.None
}

// SoFar is the verdict of a test while the crawl goes on.
func (s *Trials) SoFar(name string) testers.Verdict {
	t := s.all[slices.IndexFunc(s.all, func(t *trial) bool { return t.name == name })]
	return s.withMeasures(name, t.result).Verdict
}

// Conclude ends the tests, and weighs all else that the crawl has read.
func (s *Trials) Conclude(ctx context.Context, forecaster measure.Forecaster) (map[string]result.Test, error) {
	tests := map[string]result.Test{}
	for _, t := range s.all {
		if !t.wanted() {
			continue
		}
		verdict, err := s.conclude(ctx, t)
		if err != nil {
			return nil, err
		}
		if verdict.Verdict == testers.Undecided && s.graph.Listed() > 0 {
			verdict.Needs = s.needs(t, verdict.Needs, forecaster)
		}
		tests[t.name] = NameTest(verdict, s.graph.URL)
	}
	return tests, nil
}

func (s *Trials) conclude(ctx context.Context, t *trial) (testers.Result, error) {
	if !s.graph.Complete() { // or else the whole graph is searched
		t.finish()
	}
	if t.err != nil {
		return t.result, t.err
	}
	verdict := s.withMeasures(t.name, t.result)
	if verdict.Witness == nil && (s.graph.Complete() || s.graph.Len() <= maxSearched) {
		whole, err := s.searchAll(ctx, t)
		if err != nil {
			return verdict, err
		}
		if whole.Verdict != testers.Undecided || s.graph.Listed() == 0 {
			verdict = whole
		}
	}
	return s.graph.WithoutAliases(verdict), nil
}

// needs turns a tester's count of its own queries into a crawl's budget, which has other uses too.
func (s *Trials) needs(t *trial, queries int, f measure.Forecaster) int {
	const margin = 1.5
	if t.name == rules.StrongConnectivity && t.params.Degree == 0 {
		return s.nearnessNeeds(f)
	}
	scaled := margin * float64(queries) * float64(f.Consulted) / float64(s.tallies.Sample.Size()+1)
	if scaled <= margin*float64(f.Consulted) || scaled >= float64(f.WholeSite) {
		return f.Closing
	}
	return measure.RoundUp(int(scaled))
}

// searchAll runs a tester on all that has been read, with the rest as unknown.
func (s *Trials) searchAll(ctx context.Context, t *trial) (testers.Result, error) {
	known, params := t.oracle, t.params
	known.Supply, known.ListAll = sitegraph.AsIs, s.graph.Listed() == 0
	params.Mode = testers.Exhaustive
	verdict, err := t.test(ctx, known, params)
	if known.ListAll && verdict.Verdict != testers.Reject {
		verdict = WithoutList(verdict.Far)
	}
	return verdict, err
}

// WithoutList is the verdict on a site that has no list, and has shown no counterexample.
func WithoutList(far string) testers.Result {
	return testers.Result{
		Verdict: testers.Undecided,
		Far:     far,
		Reason:  "The fetched pages hold no counterexample, but without a list the site may have pages that no link leads to.",
	}
}
