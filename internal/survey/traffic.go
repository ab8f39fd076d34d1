package survey

import (
	"maps"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// startTraffic sets up the tally of visits, if there is traffic.
func (s *survey) startTraffic() error {
	total := 0
	if len(s.Traffic) > 0 {
		s.visits = visits.NewTally(s.tallies, s.Traffic, s.Seed)
		total = s.visits.Total()
	}
	var err error
	s.Gates, err = s.Gates.WithVisits(total)
	return err
}

// withGatedVisits adds to the bounds of the rules those that the gates on visits need.
func (s *survey) withGatedVisits(bounds map[string]result.Bounds) map[string]result.Bounds {
	bounds = maps.Clone(bounds)
	for _, gate := range s.Gates {
		if t := s.tallies.Of(gate.Name); gate.OfVisits && t != nil {
			bounds[gate.Key()] = s.visits.Of(t, s.confidenceFor(gate.Name))
		}
	}
	return bounds
}

// concludeTraffic gives each measure and rule its visits.
func (s *survey) concludeTraffic(r *findings.Run) {
	if s.visits == nil {
		return
	}
	for _, t := range s.tallies.All {
		rule, answers := t.Rule(), r.Rules
		if rule.Measure > 0 {
			answers = r.Measures
		}
		m := answers[rule.Name]
		m.Visits = new(s.visits.Of(t, s.confidenceFor(rule.Name)))
		answers[rule.Name] = m
		r.Check(rule.Name).VisitedUnlisted = s.visits.FaultyUnlisted(t)
	}
	r.Traffic, r.Sources.Visited = s.visits.Conclude(), map[findings.Vertex]findings.Visited{}
	for i, v := range s.visits.Vertices() {
		if page, sum := s.Traffic[i], r.Sources.Visited[v]; v != sitegraph.None {
			r.Sources.Visited[v] = findings.Visited{Visits: sum.Visits + page.Visits, Files: sum.Files | page.Files}
		}
	}
}
