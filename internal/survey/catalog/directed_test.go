package catalog

import (
	"testing"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

func TestTheBudgetThatADirectedTestNeedsDecidesIt(t *testing.T) {
	const n = 30_000
	merge := oracle.Memory{{}, {Targets: []oracle.Vertex{0}}, {Targets: []oracle.Vertex{0}}}
	for _, property := range directedProperties {
		first, err := property.Test(t.Context(), Input{Graph: oracle.Limit(synth.Cycle(n, 1), 100), Pattern: merge})
		if err != nil || first.Verdict != testers.Undecided {
			t.Fatalf("%s: got %+v, %v", property.Name, first, err)
		}
		second, err := property.Test(t.Context(), Input{Graph: oracle.Limit(synth.Cycle(n, 1), first.Needs), Pattern: merge})
		if err != nil || second.Verdict != testers.Accept {
			t.Errorf("%s, with a budget of %d: got %+v, %v", property.Name, first.Needs, second, err)
		}
	}
}
