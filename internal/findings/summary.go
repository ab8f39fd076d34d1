package findings

import "github.com/linksonde/linksonde/crawl/result"

// A Summary is the figures of a run. It is stored with the run, so that a trend
// over many runs needs no replay.
type Summary struct {
	Listed    int  `json:"listed"`
	Consulted int  `json:"consulted"`
	Complete  bool `json:"complete"`
	// Bounds holds the intervals of each measure and rule, by name.
	Bounds map[string]result.Bounds `json:"bounds"`
}

// Summary returns the run's figures.
func (r *Run) Summary() Summary {
	s := Summary{Listed: r.Listed, Consulted: r.Consulted, Complete: r.Complete, Bounds: map[string]result.Bounds{}}
	for _, c := range r.Checks {
		s.Bounds[c.Rule.Name] = r.Rule(c.Rule.Name).Bounds
	}
	return s
}
