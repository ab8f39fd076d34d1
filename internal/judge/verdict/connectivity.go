package verdict

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// connectivityConfidence splits the error between the two statistical sources
// of a verdict on strong connectivity: the tester, and the measures.
func (s *Trials) connectivityConfidence() float64 {
	return 1 - (1-s.params(rules.StrongConnectivity).Confidence)/2
}

// withMeasures adds what the measures show about strong connectivity to a
// tester's verdict. They see hubs, which a uniform sample does not.
func (s *Trials) withMeasures(name string, verdict testers.Result) testers.Result {
	if name != rules.StrongConnectivity || verdict.Verdict == testers.Reject || s.graph.Listed() == 0 {
		return verdict
	}
	for _, evidence := range [...]func() *testers.Result{s.deadEndEvidence, s.orphanEvidence, s.nearnessEvidence} {
		found := evidence()
		if found != nil && (found.Verdict == testers.Reject || verdict.Verdict == testers.Undecided) {
			if found.Far = verdict.Far; found.Far == "" {
				found.Far = fmt.Sprintf("more than %s links must change", humanize.Comma(int64(s.farLinks())))
			}
			return *found
		}
	}
	return verdict
}

func (s *Trials) farLinks() int {
	p := s.params(rules.StrongConnectivity)
	return int(p.Epsilon * float64(max(p.Degree, 1)*s.graph.Listed()))
}

// deadEndEvidence rejects if a dead end holds a page, and another page lies outside it.
func (s *Trials) deadEndEvidence() *testers.Result {
	g := s.graph
	var deadEnd []sitegraph.Vertex
	for v := range s.tallies.Of(rules.Trapped.Name).(*measure.PageTally).Faulty() {
		if g.IsPage(v) {
			deadEnd = g.Near(v)
			break
		}
	}
	if deadEnd == nil {
		return nil
	}
	if !slices.ContainsFunc(g.Pages(), func(p sitegraph.Page) bool { return g.IsPage(p.Vertex) && !slices.Contains(deadEnd, p.Vertex) }) {
		return nil
	}
	witness := &testers.Witness{Vertices: deadEnd}
	for _, from := range deadEnd {
		for _, to := range g.Targets(from) {
			witness.Edges = append(witness.Edges, oracle.Edge{From: from, To: to})
		}
	}
	return &testers.Result{
		Verdict: testers.Reject, Basis: testers.ByWitness, Witness: witness,
		Reason: "No path of links leads from this page back to the start.",
	}
}

// orphanEvidence rejects if some page can be reached from home, and another cannot.
func (s *Trials) orphanEvidence() *testers.Result {
	g := s.graph
	if g.Suspects() == 0 || !slices.ContainsFunc(g.Pages(), func(p sitegraph.Page) bool { return g.IsPage(p.Vertex) && g.Reached(p.Vertex) }) {
		return nil
	}
	if g.Closed() {
		if !slices.ContainsFunc(g.Pages(), func(p sitegraph.Page) bool { return g.IsPage(p.Vertex) && !g.Reached(p.Vertex) }) {
			return nil
		}
		return &testers.Result{
			Verdict: testers.Reject, Basis: testers.ByBound,
			Reason: "All that the start leads to has been read, and some listed pages are not part of it.",
		}
	}
	// Orphans that are no live pages are no evidence, so there must be more than those.
	delta := (1 - s.connectivityConfidence()) / 3
	orphans, assumes := s.tallies.Orphans.AtLeast(delta)
	if orphans == 0 {
		return nil
	}
	others := s.tallies.Sample.AtMost(func(v sitegraph.Vertex) bool { return g.Counts(v) && !g.IsPage(v) }, 1-delta)
	if orphans <= others {
		return nil
	}
	return &testers.Result{
		Verdict: testers.Reject, Basis: testers.Statistical, Assumes: assumes,
		Reason: fmt.Sprintf("At least %s listed pages are likely to have no link to them.", humanize.Comma(int64(orphans-others))),
	}
}

// nearnessEvidence accepts if few pages of the sample lack a known path from home,
// and few a path back. Each component that no link enters or leaves holds such a
// page, or is home's, and as many new links as there are of the commoner kind
// join them all (Eswaran and Tarjan, "Augmentation Problems"). Under a degree
// bound those links may not be allowed.
func (s *Trials) nearnessEvidence() *testers.Result {
	g := s.graph
	withHome := func(p sitegraph.Page) bool { return g.IsPage(p.Vertex) && g.Reached(p.Vertex) && g.Returns(p.Vertex) }
	if s.params(rules.StrongConnectivity).Degree > 0 || !slices.ContainsFunc(g.Pages(), withHome) {
		return nil
	}
	// An accept is wrong only if one count is too large, so each may have all the error.
	confidence := s.connectivityConfidence()
	orphans, assumes := s.tallies.Orphans.AtMost(1 - confidence)
	if orphans >= s.farLinks() {
		return nil
	}
	stranded := s.tallies.Sample.AtMost(s.mayBeStranded, confidence)
	if stranded >= s.farLinks() {
		return nil
	}
	return &testers.Result{
		Verdict: testers.Accept, Basis: testers.Statistical, Assumes: assumes,
		Reason: fmt.Sprintf("At most %s new links would let every listed page reach every other.", humanize.Comma(int64(max(orphans, stranded)+1))),
	}
}

// mayBeStranded reports whether v may be a page with no path to home.
func (s *Trials) mayBeStranded(v sitegraph.Vertex) bool {
	g := s.graph
	return g.Counts(v) && (g.IsPage(v) || !g.Known(v)) && !g.Returns(v)
}

// nearnessNeeds forecasts the budget at which nearnessEvidence would accept.
func (s *Trials) nearnessNeeds(f measure.Forecaster) int {
	confidence := s.connectivityConfidence()
	stranded := s.tallies.Sample.Forecast(s.mayBeStranded, confidence)
	return f.Until(func(at measure.Effort) bool {
		orphans, _ := s.tallies.Orphans.Forecast(at, confidence)
		return max(orphans.High, stranded(at)) < s.farLinks()
	})
}
