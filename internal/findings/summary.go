package findings

import (
	"time"

	"github.com/linksonde/linksonde/crawl/result"
)

// A Summary is the figures of a run. It is stored with the run, so that a trend
// over many runs needs no replay, and it stays when the run's pages are dropped.
type Summary struct {
	Listed    int  `json:"listed"`
	Consulted int  `json:"consulted"`
	Complete  bool `json:"complete"`
	// Bounds holds the intervals of each measure, and of each other rule that found a fault, by name.
	Bounds      map[string]result.Bounds `json:"bounds"`
	Regressions []result.Change          `json:"regressions,omitempty"`
	// Down and Doubt are those of [result.Earlier].
	Down  string `json:"down,omitempty"`
	Doubt string `json:"doubt,omitempty"`
}

// A State is how a crawl ended.
type State string

// The states.
const (
	Finished   State = "finished"
	Unfinished State = "unfinished"
	// Down is that of a crawl which found the site down, or was turned away.
	Down State = "down"
)

// A Record is one crawl in the history of a site.
type Record struct {
	Number  int       `json:"number"`
	Started time.Time `json:"started"`
	State   State     `json:"state"`
	// Dropped is set if the cache no longer has the run's pages.
	Dropped bool `json:"dropped"`
	// Summary is nil unless the crawl ran to its end.
	*Summary
}

// Summary returns the run's figures.
func (r *Run) Summary() Summary {
	s := Summary{Listed: r.Listed, Consulted: r.Consulted, Complete: r.Complete, Bounds: map[string]result.Bounds{}, Regressions: r.Regressions}
	if r.Earlier != nil {
		s.Down, s.Doubt = r.Earlier.Down, r.Earlier.Doubt
	}
	for _, c := range r.Checks {
		if bounds := r.Rule(c.Rule.Name).Bounds; s.Down == "" && (c.Rule.Measure > 0 || bounds.Certain.Low > 0) {
			s.Bounds[c.Rule.Name] = bounds
		}
	}
	return s
}

// WasDown reports whether a comparison with an earlier run showed that the site was down.
func (r *Run) WasDown() bool { return r.Earlier != nil && r.Earlier.Down != "" }
