package result

// A Comparison says how a run's faults stand to those of a baseline.
type Comparison struct {
	// New are the first [MaxURLs] faults that the baseline proves to be new, the gravest first.
	New []Fault `json:"new"`
	// NewCount is how many there are in all, and Known how many the baseline has.
	NewCount int `json:"new-count"`
	Known    int `json:"known"`
	// Uncompared is how many are not in the baseline, where its run could not have seen them.
	Uncompared int `json:"uncompared"`
	// Fixed are the baseline's lines that are proved to be needed no more.
	Fixed []string `json:"fixed"`
	// Read is the number of URLs that the run read, and Compared how many of those
	// the baseline's run read too, or are new.
	Read     int `json:"read"`
	Compared int `json:"compared"`
	// RulesUncompared are those that only one of the two runs checked.
	RulesUncompared []string `json:"rules-uncompared,omitempty"`
	// Doubt says what the run failed to read, so that it cannot pass and shows nothing as fixed.
	Doubt string `json:"doubt,omitempty"`
}

// A Fault is one URL that counts under one rule, and where it is written.
type Fault struct {
	Rule     string   `json:"rule"`
	Severity Severity `json:"severity"`
	URL      string   `json:"url"`
	Detail   string   `json:"detail,omitempty"`
	// Pages is the number that have it, and Places are where, in the first of those.
	Pages  int     `json:"pages"`
	Places []Place `json:"places"`
}

// A Place is a page, and perhaps a position in it, counted as an editor does.
type Place struct {
	// Page is empty only where the page has just been named.
	Page string `json:"page,omitempty"`
	// File is the page's path inside a directory, with forward slashes.
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
	Detail string `json:"detail,omitempty"`
	// Target is the URL that the place refers to, and Anchor the text of its link.
	Target string `json:"target,omitempty"`
	Anchor string `json:"anchor,omitempty"`
	// Sheet is the URL of the style sheet that holds the place, if one does.
	Sheet string `json:"sheet,omitempty"`
	// Source is the file that the place was built from, such as a Markdown file, as a path from
	// the directory that was crawled. SourceLine is zero if the place is the file as a whole.
	Source     string `json:"source,omitempty"`
	SourceLine int    `json:"source-line,omitempty"`
}
