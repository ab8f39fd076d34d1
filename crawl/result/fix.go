package result

// A Fix is one action by the site's owner, which clears one fault or many. Each
// fault belongs to one fix. Counts, gates and baselines are about faults.
type Fix struct {
	// Rule is the rule that the fix is about. Also names any others whose faults it clears.
	Rule     string   `json:"rule"`
	Also     []string `json:"also,omitempty"`
	Severity Severity `json:"severity"`
	// Minor is set for a notice, and for what probably does not matter, such as a fault
	// in an old version of a manual. Minor fixes come last.
	Minor bool `json:"minor,omitempty"`
	// Do says what to do, in a sentence or two.
	Do string `json:"do"`
	// Faults is the number of faults that it clears.
	Faults int `json:"faults"`
	// Seen is the number of pages that are proved to be affected. Estimate is the
	// number on the whole site, with no guarantee. It is Seen if the sample gives no more.
	Seen     int `json:"seen"`
	Estimate int `json:"estimate"`
	// Likely bounds the listed pages that are affected, where the sample does.
	Likely *Interval `json:"likely,omitempty"`
	// Visits are those to the pages seen, if the run has traffic.
	Visits int `json:"visits,omitempty"`
	// URLs are the first [MaxURLs] of those at fault.
	URLs []string `json:"urls"`
	// Places are where the first of them are at fault. Only the first hundred fixes have them.
	Places []Place `json:"places,omitempty"`
	// Link is set if the fix is to add a link.
	Link *Link `json:"link,omitempty"`
}

// A Link leads from one URL to another.
type Link struct {
	From string `json:"from"`
	To   string `json:"to"`
}
