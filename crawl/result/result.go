// Package result holds what a survey answers, in the shape of its JSON.
package result

import (
	"time"

	"github.com/linksonde/linksonde/testers"
)

// Format is the version of the JSON that a Result encodes to.
const Format = 1

// A Result is what a survey found. Apart from Run, it depends only on the
// questions, the seed, the site's responses and the earlier runs in the cache.
type Result struct {
	Format     int     `json:"format"`
	Start      string  `json:"start"`
	Seed       uint64  `json:"seed"`
	Links      string  `json:"links"`
	Confidence float64 `json:"confidence"`
	Listed     int     `json:"listed"`
	// ListIncomplete is set if a part of the list could not be read. The
	// measures are then of the rest, and no gate passes.
	ListIncomplete bool `json:"list-incomplete,omitempty"`
	Consulted      int  `json:"consulted"`
	// Sampled is the size of the uniform sample behind the likely intervals.
	Sampled int `json:"sampled"`
	// Found is the number of URLs in scope that are listed or linked.
	Found    int  `json:"found"`
	Complete bool `json:"complete"`

	// Fixes are the first [MaxURLs] things to do, the most important first.
	Fixes []Fix `json:"fixes"`

	Tests    map[string]Test    `json:"tests"`
	Measures map[string]Measure `json:"measures"`
	// Rules holds each rule that is no measure, and was checked.
	Rules map[string]Measure `json:"rules,omitempty"`
	// Sections part the list, and are ranked by the pages affected.
	Sections []Section `json:"sections,omitempty"`
	// Shape is nil without a list.
	Shape *Shape       `json:"shape,omitempty"`
	Gates []GateResult `json:"gates,omitempty"`
	// Traffic is set if the run was given some.
	Traffic *Traffic `json:"traffic,omitempty"`
	// Baseline is set if the run was compared with one.
	Baseline *Comparison `json:"baseline,omitempty"`
	// Regressions are the changes for the worse since Earlier. They are nil if the run was
	// compared with no other, except under the gate "regression".
	Regressions []Change `json:"regressions,omitzero"`
	Earlier     *Earlier `json:"earlier,omitempty"`

	// Unknown are the consulted URLs that could not be read.
	Unknown Examples `json:"unknown"`
	// Blocked are the linked URLs that robots.txt forbids. They may hide paths.
	Blocked Examples `json:"blocked"`
	// OutOfScope are the entries of the list that are not counted in Listed.
	OutOfScope Examples `json:"out-of-scope"`
	NotChecked []string `json:"not-checked"`
	// Guesses say what was taken for granted about the site, each with the flag that turns it off.
	Guesses []string `json:"guesses,omitempty"`
	// Causes say what probably went wrong, if the figures are absurd. They are read first.
	Causes   []string `json:"causes,omitempty"`
	Warnings []string `json:"warnings"`

	Run RunFacts `json:"run"`
}

// RunFacts is all that may differ between a crawl and its replay.
type RunFacts struct {
	Requests int     `json:"requests"`
	Reused   int     `json:"reused"`
	Seconds  float64 `json:"seconds"`
	// Missing is the number of pages that the questions called for, and the run lacks.
	Missing int `json:"missing"`
	// Number is the run's number in the cache.
	Number  int       `json:"number"`
	Cache   string    `json:"cache"`
	Started time.Time `json:"started"`
	// Directory is the folder that was crawled, if it was one.
	Directory string `json:"directory,omitempty"`
	// Interrupted is set if the crawl stopped before its budget or its end.
	Interrupted bool `json:"interrupted"`
}

// MaxURLs is the most URLs that a measure names in each of its lists.
const MaxURLs = 1000

// A Test is a verdict, with names in place of vertex numbers.
type Test struct {
	Verdict testers.Verdict `json:"verdict"`
	Basis   testers.Basis   `json:"basis"`
	Reason  string          `json:"reason"`
	Far     string          `json:"far"`
	Assumes []string        `json:"assumes"`
	Witness *Witness        `json:"witness,omitempty"`
	// Needs estimates the budget that would decide an undecided test.
	Needs int `json:"needs,omitempty"`
}

// A Witness is a counterexample. Its first vertex is the one to look at.
type Witness struct {
	Vertices []string    `json:"vertices"`
	Edges    [][2]string `json:"edges"`
}

// Rule returns the answer for the named rule, from Measures or from Rules.
// It is the zero Measure if the rule was not checked.
func (r *Result) Rule(name string) Measure {
	if m, ok := r.Measures[name]; ok {
		return m
	}
	return r.Rules[name]
}

// Progress is how far a run has come.
type Progress struct {
	// Listing is set while a long list is being read, and Listed is then its entries so far.
	Listing bool
	// Listed, Consulted and Found are as in a [Result].
	Listed, Consulted, Found int
	// Measures holds the intervals at the latest checkpoint. It must not be changed.
	Measures map[string]Bounds
}
