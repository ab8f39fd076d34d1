package gate

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
)

// Regression is the gate that fails on a change for the worse since the run before.
const Regression = "regression"

// ConcludeRegression decides the gate [Regression], if a result has it. With no earlier run it passes.
func ConcludeRegression(r *result.Result) {
	for i, gate := range r.Gates {
		switch {
		case !NamesRegression(gate.Gate):
		case len(r.Regressions) > 0:
			r.Gates[i].State = result.Failed
		case r.Earlier == nil || r.Earlier.Doubt == "" && r.Earlier.Down == "":
			r.Gates[i].State = result.Passed
		}
	}
}

// NamesRegression reports whether the text of --fail-on has the gate [Regression].
func NamesRegression(list string) bool {
	return slices.ContainsFunc(strings.Split(list, ","), func(text string) bool { return strings.EqualFold(strings.TrimSpace(text), Regression) })
}

// isComparison reports whether the gate is decided by a comparison, once the crawl has ended.
func (gate Gate) isComparison() bool {
	return gate.Rule == nil && (gate.Name == New || gate.Name == Regression)
}
