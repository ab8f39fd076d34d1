// Package history follows a site over many runs: how its figures moved, and which
// of its faults are still open. It works from what each run stored about itself.
package history

import (
	"cmp"
	"slices"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
)

// A History is that of one cache.
type History struct {
	Format int    `json:"format"`
	Site   string `json:"site"`
	// Root is the origin and folder that the last run was under.
	Root string `json:"-"`
	// Runs are the crawls, the oldest first.
	Runs []findings.Record `json:"runs"`
	// Open are the open faults, the oldest first.
	Open []Dated `json:"open"`
}

// A Dated is an open fault, with the times at which its runs began.
type Dated struct {
	Fault
	FirstSeen     time.Time `json:"first-seen"`
	LastConfirmed time.Time `json:"last-confirmed"`
}

// New returns a history, given the faults that were open after the last run.
func New(site, root string, runs []findings.Record, open []Fault) *History {
	h := &History{Format: result.Format, Site: site, Root: root, Runs: append([]findings.Record{}, runs...), Open: []Dated{}}
	started := map[int]time.Time{}
	for _, run := range runs {
		started[run.Number] = run.Started
	}
	for _, f := range open {
		h.Open = append(h.Open, Dated{f, started[f.FirstRun], started[f.LastRun]})
	}
	slices.SortFunc(h.Open, func(a, b Dated) int {
		return cmp.Or(cmp.Compare(a.FirstRun, b.FirstRun), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.URL, b.URL))
	})
	return h
}

// Latest returns the last run that has figures, or nil.
func (h *History) Latest() *findings.Record {
	for i, run := range slices.Backward(h.Runs) {
		if run.State == findings.Finished {
			return &h.Runs[i]
		}
	}
	return nil
}
