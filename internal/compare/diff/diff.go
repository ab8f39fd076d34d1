// Package diff compares two runs. It calls a URL changed only if both runs
// prove how it stands, and a measure only if their intervals lie apart.
package diff

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/compare/regression"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/weburl"
	"github.com/linksonde/linksonde/testers"
)

// A Diff is what changed from one run to another.
type Diff struct {
	Format int     `json:"format"`
	Old    Summary `json:"old"`
	New    Summary `json:"new"`
	// Confidence is that with which the likely intervals of both runs hold at
	// once, for each measure alone.
	Confidence float64            `json:"confidence"`
	Measures   map[string]Measure `json:"measures"`
	Rules      map[string]Measure `json:"rules,omitempty"`
	// Regressions are the changes for the worse, and Changes the other facts that differ.
	Regressions []result.Change `json:"regressions"`
	Changes     []result.Change `json:"changes"`
	// Doubt and Down are those of [result.Earlier].
	Doubt string `json:"doubt,omitempty"`
	Down  string `json:"down,omitempty"`
	// Baseline has the older run as the newer's baseline. It and Gates are set only by --fail-on.
	Baseline *result.Comparison  `json:"baseline,omitempty"`
	Gates    []result.GateResult `json:"gates,omitempty"`
	Warnings []string            `json:"warnings"`
	// IsAlone is set if there is only one run, which is then both Old and New.
	IsAlone bool `json:"-"`
	// Compared are the rules that both runs answer, in the order they are shown.
	Compared []*rules.Rule `json:"-"`
}

// A Summary says which run was compared.
type Summary struct {
	Start     string    `json:"start"`
	Cache     string    `json:"cache"`
	Number    int       `json:"number"`
	Started   time.Time `json:"started"`
	Seed      uint64    `json:"seed"`
	Listed    int       `json:"listed"`
	Consulted int       `json:"consulted"`
	Complete  bool      `json:"complete"`
}

// A Change is the way that a measure's count went.
type Change string

// The changes.
const (
	Up   Change = "up"
	Down Change = "down"
	// Same needs both counts to be known.
	Same Change = "same"
	// Unclear is a difference that sampling noise, or unfetched pages, could explain.
	Unclear Change = "unclear"
)

// A Measure compares the counts of one fault, and the URLs that have it.
type Measure struct {
	Before  result.Bounds `json:"before"`
	After   result.Bounds `json:"after"`
	Change  Change        `json:"change"`
	Basis   testers.Basis `json:"basis"`
	Assumes []string      `json:"assumes"`

	// New and Fixed are proved to have the fault in one run and not in the other.
	New   []string `json:"new"`
	Fixed []string `json:"fixed"`
	// Delisted had it, and have left the list.
	Delisted []string `json:"delisted"`
	// Remaining is the number that have it in both.
	Remaining int `json:"remaining"`
	// FirstSeen have it now, and the old run could not tell. Unchecked had it,
	// and the new run cannot tell. Neither is a change.
	FirstSeen []string `json:"first-seen"`
	Unchecked []string `json:"unchecked"`
}

// Compare compares two runs that were asked the same questions. URLs on the
// sites' own origins are matched by path, so that a staging site can be set against a live one.
// The newer run keeps its regressions.
func Compare(a, b *findings.Run) *Diff {
	d := &Diff{
		Format: result.Format, Old: summarise(a), New: summarise(b),
		Confidence: math.Round(max(0, a.Confidence+b.Confidence-1)*1e12) / 1e12,
		Measures:   map[string]Measure{}, Rules: map[string]Measure{}, Warnings: warnings(a, b),
	}
	b.Regressions, b.Earlier = regression.Compare(a, b)
	d.Regressions, d.Changes, d.Doubt, d.Down = b.Regressions, b.Earlier.Changes, b.Earlier.Doubt, b.Earlier.Down
	for _, after := range b.Checks {
		rule := after.Rule
		before := a.Check(rule.Name)
		if before == nil {
			continue
		}
		m := compareCounts(a.Rule(rule.Name), b.Rule(rule.Name))
		if a.ListIncomplete || b.ListIncomplete {
			m.Change, m.Basis, m.Assumes = Unclear, "", []string{}
		}
		if m.Basis == testers.Statistical && a.Seed == b.Seed {
			m.Assumes = append(m.Assumes, "the site was not changed in the light of the sample, which both runs share")
		}
		m.compareURLs(side{a, before}, side{b, after})
		if d.Compared = append(d.Compared, rule); rule.Measure > 0 {
			d.Measures[rule.Name] = m
		} else {
			d.Rules[rule.Name] = m
		}
	}
	return d
}

// Of returns the comparison for one of the rules that were compared.
func (d *Diff) Of(rule *rules.Rule) Measure {
	if rule.Measure > 0 {
		return d.Measures[rule.Name]
	}
	return d.Rules[rule.Name]
}

func summarise(r *findings.Run) Summary {
	return Summary{r.Start, r.Run.Cache, r.Run.Number, r.Run.Started, r.Seed, r.Listed, r.Consulted, r.Complete}
}

func warnings(a, b *findings.Run) []string {
	lines := []string{}
	if a.Origin() != b.Origin() {
		lines = append(lines, fmt.Sprintf("The runs are of %s and of %s, so URLs are matched by their paths.", a.Origin(), b.Origin()))
	}
	if from, to := strings.TrimPrefix(a.Start, weburl.Origin(a.Start)), strings.TrimPrefix(b.Start, weburl.Origin(b.Start)); from != to {
		lines = append(lines, fmt.Sprintf("One run starts at %s and the other at %s, which alone may explain a change.", from, to))
	}
	if (a.Listed == 0) != (b.Listed == 0) {
		lines = append(lines, "Only one run has a list, so only broken links are compared.")
	}
	if a.ListIncomplete || b.ListIncomplete {
		lines = append(lines, "A part of a run's list could not be read, so linksonde cannot tell how any count changed.")
	}
	if a.Seed == b.Seed && !b.Complete {
		lines = append(lines, "Both runs have one seed, and so one sample. If the pages that it found were fixed, the site looks better than it is.")
	}
	for _, warning := range a.Warnings {
		if !slices.Contains(b.Warnings, warning) {
			lines = append(lines, "In the old run: "+warning)
		}
	}
	return append(lines, b.Warnings...)
}

func compareCounts(was, is result.Measure) Measure {
	m := Measure{Before: was.Bounds, After: is.Bounds, Change: direction(was.Certain, is.Certain), Assumes: []string{}}
	switch likely := direction(was.Likely, is.Likely); {
	case was.Certain.Exact() && is.Certain.Exact():
		if m.Basis = testers.Exact; m.Change == Unclear {
			m.Change = Same
		}
	case m.Change != Unclear:
		m.Basis = testers.ByBound
	case likely != Unclear:
		m.Change, m.Basis = likely, testers.Statistical
		m.Assumes = slices.Compact(append(append(m.Assumes, was.Assumes...), is.Assumes...))
	}
	return m
}

func direction(was, is result.Interval) Change {
	switch {
	case was.High != result.Unbounded && is.Low > was.High:
		return Up
	case is.High != result.Unbounded && is.High < was.Low:
		return Down
	}
	return Unclear
}

// Gate takes the older run for the baseline of the newer, which keeps the comparison.
// If failOnNew is set, a new fault then fails the diff.
func (d *Diff) Gate(older, newer *findings.Run, failOnNew bool) {
	newer.Baseline = gate.Record(older).Compare(newer)
	if failOnNew {
		newer.Gates = []result.GateResult{{Gate: gate.New, State: result.Undecided}}
		gate.ConcludeNew(&newer.Result)
		d.Baseline, d.Gates = newer.Baseline, newer.Gates
	}
}

// GateRegression makes a regression fail the diff.
func (d *Diff) GateRegression(newer *findings.Run) {
	d.Gates = append(d.Gates, result.GateResult{Gate: gate.Regression, State: result.Undecided})
	newer.Gates = d.Gates
	gate.ConcludeRegression(&newer.Result)
}

// Alone is the diff of a run that has no earlier one, under the gate [gate.Regression]. It passes.
func Alone(r *findings.Run) *Diff {
	r.Regressions, r.Gates = []result.Change{}, []result.GateResult{{Gate: gate.Regression, State: result.Passed}}
	return &Diff{
		Format: result.Format, Old: summarise(r), New: summarise(r), Confidence: r.Confidence, Measures: map[string]Measure{},
		Regressions: r.Regressions, Changes: []result.Change{}, Gates: r.Gates, IsAlone: true,
		Warnings: []string{"There is no earlier run to compare with."},
	}
}
