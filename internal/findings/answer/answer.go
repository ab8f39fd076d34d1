// Package answer holds the answers to single questions: those of the commands
// test, estimate and path.
package answer

import "github.com/linksonde/linksonde/crawl/result"

// Common is what every answer says.
type Common struct {
	Format int    `json:"format"`
	Seed   uint64 `json:"seed"`
	Listed int    `json:"listed"`
	// ListIncomplete is set if a part of the list could not be read.
	ListIncomplete bool `json:"list-incomplete,omitempty"`
	Consulted      int  `json:"consulted"`
	// Confidence is that of a statistical verdict, or of an interval.
	Confidence float64 `json:"confidence"`
	// Undirected is the undirected view that was asked, if any.
	Undirected string   `json:"undirected,omitempty"`
	Warnings   []string `json:"warnings"`
	// Run is absent for an edge list.
	Run *result.RunFacts `json:"run,omitempty"`
	// AsJSON says that the user asked for JSON.
	AsJSON bool `json:"-"`
	// Spent says that the whole budget was used, and Live that the source can be asked for more.
	Spent, Live bool `json:"-"`
}

// A Verdict is the answer of a test.
type Verdict struct {
	Property string `json:"property"`
	result.Test
	// Algorithm is the one that ran in the CONGEST model, and Rounds and Bits its cost.
	Algorithm string `json:"algorithm,omitempty"`
	Rounds    *int   `json:"rounds,omitempty"`
	Bits      *int64 `json:"bits,omitempty"`
	Common
}

// An Estimate is the answer of an estimator.
type Estimate struct {
	Quantity string `json:"quantity"`
	// Of names the pages that a share is of.
	Of    string  `json:"of,omitempty"`
	Value float64 `json:"estimate"`
	// Likely has a nil upper end if nothing bounds the quantity.
	Likely    [2]*float64 `json:"likely"`
	Exact     bool        `json:"exact"`
	Assumes   []string    `json:"assumes"`
	Histogram []float64   `json:"histogram,omitempty"`
	// Sections has the same share for a site's largest sections, and for its unlisted URLs.
	Sections []Share `json:"sections,omitempty"`
	Common
}

// A Share is an estimate for one section.
type Share struct {
	Pattern string     `json:"pattern"`
	Value   float64    `json:"estimate"`
	Likely  [2]float64 `json:"likely"`
}

// What is known of a path.
const (
	PathFound     = "found"
	PathNone      = "none"
	PathUndecided = "undecided"
)

// A Path answers how a visitor gets from the start to one URL.
type Path struct {
	URL    string `json:"url"`
	Answer string `json:"answer"`
	// Steps lead from the start to the URL, by the fewest links among the pages read.
	Steps []Step `json:"path"`
	// Sources link to the URL, or to one another, but have no known path themselves.
	Sources result.Examples `json:"sources"`
	// Tried were read as likely to link to it.
	Tried []string `json:"tried"`
	// Twin is the URL with or without a final slash or index.html, if only that has a path.
	Twin string `json:"twin,omitempty"`
	// Status is the URL's own, if it was read.
	Status int `json:"status,omitempty"`
	// Unknown is the number of pages that could not be read, and Blocked the linked
	// URLs that robots.txt forbids. Either may hide a path.
	Unknown int             `json:"unknown"`
	Blocked result.Examples `json:"blocked"`
	Common
}

// A Step is a page of a path, with the way to it from the page before.
type Step struct {
	URL string `json:"url"`
	// By is "start", "link", "redirect" or "canonical".
	By string `json:"by"`
	// Text is that of the link.
	Text string `json:"text,omitempty"`
}
