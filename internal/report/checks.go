package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
)

// A check is what a CI service is told of one rule.
type check struct {
	rule *rules.Rule
	// faults are the first of count. With a baseline they are the new ones, unless the rule's own gate has failed.
	faults []result.Fault
	count  int
	// fails is set if they fail a gate, or if there are no gates to say which matter.
	fails bool
	// level is the rule's severity, except that with gates an error is what fails one.
	level result.Severity
}

// checksOf reads the run's cache.
func checksOf(r *findings.Run) ([]check, error) {
	failed := map[string]bool{}
	for _, g := range r.Gates {
		if name, _, _ := strings.Cut(g.Gate, ">"); g.State == result.Failed {
			failed[strings.ToLower(name)] = true
		}
	}
	var checks []check
	for _, t := range r.Checks {
		rule := t.Rule
		if rule.Carries != nil && !failed[rule.Name] {
			continue // its faults are shown under the rule that it carries
		}
		c := check{rule: rule, fails: failed[rule.Name], level: rule.Severity}
		if r.Baseline != nil && !c.fails {
			c.faults = slices.DeleteFunc(slices.Clone(r.Baseline.New), func(f result.Fault) bool { return f.Rule != rule.Name })
			c.count, c.fails = len(c.faults), failed[gate.New]
		} else {
			c.faults, c.count = r.Placed(t, result.MaxURLs), r.Rule(rule.Name).Certain.Low
		}
		switch {
		case len(r.Gates) == 0:
			c.fails = true
		case c.fails:
			c.level = result.Error
		case c.level == result.Error:
			c.level = result.Warning
		}
		checks = append(checks, c)
	}
	return checks, r.Details.Err()
}

// checkNotes is all that a CI format says besides the faults and the gates.
func checkNotes(r *findings.Run) []string {
	lines := append([]string{headline(r)}, regressionLines(r)...)
	if c := r.Baseline; c != nil {
		lines = slices.Concat(lines, []string{tallyLine(c)}, fixedLines(c, result.MaxURLs), extentLines(c))
	}
	for _, warning := range slices.Concat(r.Causes, r.Warnings) {
		lines = append(lines, "Warning: "+warning)
	}
	return slices.Concat(lines, r.Guesses, caveats(r))
}

// gateReason says why a gate stands as it does.
func gateReason(r *findings.Run, g result.GateResult) string {
	name, _, _ := strings.Cut(strings.ToLower(g.Gate), ">")
	test, isTest := r.Tests[name]
	switch {
	case name == gate.Regression:
		return regressionReason(r)
	case name == gate.New && r.Baseline == nil:
		return "No baseline was given: add --baseline FILE."
	case name == gate.New && g.State == result.Undecided:
		return "No new fault was found, but " + r.Baseline.Doubt + "."
	case name == gate.New:
		return tallyLine(r.Baseline)
	case g.Needs > 0:
		return fmt.Sprintf("A budget of about %s should decide it.", prose.Number(g.Needs))
	case isTest:
		return verdictText(name, test, r.Short)
	case r.Check(name) == nil:
		return "This run did not check it."
	case r.ListIncomplete && g.State == result.Undecided:
		return "A part of the list could not be read."
	}
	return r.Check(name).Rule.Title + ": " + countText(r.Rule(name).Bounds) + "."
}
