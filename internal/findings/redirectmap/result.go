// Package redirectmap holds a checked redirect map as a value, and finds the patterns and faults in its rows.
package redirectmap

import "github.com/linksonde/linksonde/crawl/result"

// An Outcome is what became of an old URL.
type Outcome string

// A row has the first of these that applies.
const (
	Unknown       Outcome = "unknown"
	Broken        Outcome = "broken"
	NotRedirected Outcome = "not-redirected"
	WrongTarget   Outcome = "wrong-target"
	NotIndexable  Outcome = "not-indexable"
	Temporary     Outcome = "temporary"
	Chain         Outcome = "chain"
	Right         Outcome = "right"
)

// Outcomes lists them in that order.
var Outcomes = []Outcome{Unknown, Broken, NotRedirected, WrongTarget, NotIndexable, Temporary, Chain, Right}

// A Result is a checked map, in the shape of its JSON.
type Result struct {
	Format     int     `json:"format"`
	Site       string  `json:"site,omitempty"`
	Seed       uint64  `json:"seed"`
	Confidence float64 `json:"confidence"`
	Consulted  int     `json:"consulted"`
	// Unasked is the number of rows that the budget did not reach. They are Unknown.
	Unasked int             `json:"unasked"`
	Counts  map[Outcome]int `json:"counts"`
	// Bounds are for each outcome but Unknown, over all the rows.
	Bounds   map[Outcome]Bounds `json:"bounds"`
	Traffic  *Traffic           `json:"traffic,omitempty"`
	Patterns []Pattern          `json:"patterns"`
	Faults   []MapFault         `json:"map-faults"`
	Notes    []string           `json:"notes"`
	Rows     []Row              `json:"rows"`
	Run      RunFacts           `json:"run"`
}

// Bounds are on the rows that have an outcome, and on their visits.
type Bounds struct {
	result.Bounds
	Visits *result.Bounds `json:"visits,omitempty"`
}

// Traffic counts the visits to the map's old URLs, and the URLs that have any.
type Traffic struct {
	Visits int `json:"visits"`
	URLs   int `json:"urls"`
}

// RunFacts is all that may differ between a run and its resumption.
type RunFacts struct {
	Requests    int    `json:"requests"`
	Reused      int    `json:"reused"`
	Cache       string `json:"cache"`
	Interrupted bool   `json:"interrupted"`
}

// A Row is a row of the map with its outcome.
type Row struct {
	// Line is zero in a plain list.
	Line int    `json:"line,omitempty"`
	From string `json:"from"`
	// To is empty if the row names no target.
	To      string  `json:"to"`
	Outcome Outcome `json:"outcome"`
	Hops    int     `json:"hops"`
	// Final is where the redirects end, and Status its answer, or zero if it gave none.
	Final  string `json:"final"`
	Status int    `json:"status"`
	// Reason is empty for a row that is right. It names no URL, so that it can group rows.
	Reason string `json:"reason,omitempty"`
	// Via are the redirects on the way.
	Via    []Hop `json:"via,omitempty"`
	Visits int   `json:"visits,omitempty"`

	// Old and New are From and To in normal form. Old is empty if the row cannot be read.
	Old string `json:"-"`
	New string `json:"-"`
	// Judged is false for a row that the budget did not reach.
	Judged bool `json:"-"`
}

// A Hop is a URL that redirects. Its status is 200 for a refresh.
type Hop struct {
	URL    string `json:"url"`
	Status int    `json:"status"`
}

// State is Failed if a row is not right, and Undecided if some were not read.
// A fault of the map can prove the first without saying which row it is.
func (r *Result) State() result.GateState {
	for _, fault := range r.Faults {
		if fault.IsHarmful() {
			return result.Failed
		}
	}
	switch {
	case r.Counts[Right]+r.Counts[Unknown] < len(r.Rows):
		return result.Failed
	case r.Counts[Unknown] > 0:
		return result.Undecided
	}
	return result.Passed
}
