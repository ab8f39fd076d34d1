package result

// A Severity says how much a fault matters.
type Severity string

// The severities, from the gravest.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Notice  Severity = "notice"
)

// A Measure is a count of URLs with some fault.
type Measure struct {
	// Severity is empty for a measure.
	Severity Severity `json:"severity,omitempty"`
	// Estimate is the best single figure for the count, with no guarantee. It is nil
	// where the sample gives none, as for the orphans of a partial crawl.
	Estimate *int `json:"estimate"`
	Bounds
	// Visits bounds the visits to the pages that have the fault. It is nil without traffic.
	Visits *Bounds `json:"visits,omitempty"`
	// Assumes is what the likely interval takes on trust.
	Assumes []string `json:"assumes"`
	// Withheld says why there is no statistical lower bound, if there is none.
	Withheld string `json:"withheld,omitempty"`
	// URLs are proved to count.
	URLs []string `json:"urls"`
	// Suspects are the sampled pages for which the search found no path, while it is not proved that none exists.
	Suspects []string `json:"suspects,omitempty"`
	// Unlisted are the pages with the fault that are not on the list. They count in no interval and no gate.
	Unlisted Examples `json:"unlisted,omitzero"`
	// Unknown are the assets or external links that gave no clear answer. Each may count.
	Unknown Examples `json:"unknown,omitzero"`
}

// A Snapshot is the measures after some number of fetches.
type Snapshot struct {
	Consulted int
	Measures  map[string]Bounds
}
