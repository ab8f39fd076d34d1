package survey

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/testers"
)

// concludeGates says how the gates stand on a result, and what would decide the others.
func (s *survey) concludeGates(r *result.Result, forecaster measure.Forecaster) []result.GateResult {
	gates, tallies := s.Gates, s.tallies
	bounds := map[string]result.Bounds{}
	for _, t := range tallies.All {
		bounds[t.Rule().Name] = r.Rule(t.Rule().Name).Bounds
	}
	results := gates.Judge(s.withGatedVisits(bounds), r.Listed, func(name string) testers.Verdict { return r.Tests[name].Verdict })
	for i, gate := range gates {
		switch t := tallies.Of(gate.Name); {
		case gate.OfVisits: // it is about the traffic's URLs, whatever the list lacks
		case results[i].State != result.Failed && r.ListIncomplete:
			// The pages that are missing from the list may have any fault, at any budget.
			results[i].State = result.Undecided
		case results[i].State != result.Undecided:
		case t != nil:
			decisive := func(likely result.Interval) bool { return gate.Judge(likely, r.Listed) != result.Undecided }
			results[i].Needs = forecaster.Needs(t, gates.Confidence(gate.Name, r.Confidence), decisive)
		default:
			results[i].Needs = r.Tests[gate.Name].Needs
		}
	}
	return results
}
