package gate

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/result"
)

// New is the gate that fails on a fault which a baseline lacks.
const New = "new"

// JudgeNew says how the gate [New] stands. With no comparison it is undecided.
func JudgeNew(c *result.Comparison) result.GateState {
	switch {
	case c != nil && c.NewCount > 0:
		return result.Failed
	case c == nil || c.Doubt != "":
		return result.Undecided
	}
	return result.Passed
}

// ConcludeNew decides the gate [New], if a result has it, by the result's comparison.
func (gates Gates) ConcludeNew(r *result.Result) {
	for i, gate := range gates {
		if gate.isNew() {
			r.Gates[i].State = JudgeNew(r.Baseline)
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
