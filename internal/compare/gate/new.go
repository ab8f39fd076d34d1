package gate

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
)

// New is the gate that fails on a fault which a baseline lacks.
const New = "new"

// ConcludeNew decides the gate [New], if a result has it, by the result's
// comparison. Until then the gate is undecided.
func ConcludeNew(r *result.Result) {
	for i, gate := range r.Gates {
		switch {
		case !NamesNew(gate.Gate):
		case r.Baseline.NewCount > 0:
			r.Gates[i].State = result.Failed
		case r.Baseline.Doubt == "":
			r.Gates[i].State = result.Passed
		}
	}
}

// NamesNew reports whether the text of --fail-on has the gate [New].
func NamesNew(list string) bool {
	return slices.ContainsFunc(strings.Split(list, ","), func(text string) bool { return strings.EqualFold(strings.TrimSpace(text), New) })
}

// HasNew reports whether one of the gates is [New].
func (gates Gates) HasNew() bool { return slices.ContainsFunc(gates, Gate.isNew) }

func (gate Gate) isNew() bool { return gate.Name == New && gate.Rule == nil }
