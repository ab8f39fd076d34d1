package catalog

import (
	"testing"

	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// A siteLike hides the count of its budget, as a site's graph does.
type siteLike struct{ oracle.Graph }

func TestTheBudgetThatAnUndirectedTestNeedsDecidesIt(t *testing.T) {
	const n = 30_000
	for _, property := range undirectedProperties {
		for _, degree := range []int{0, 3} {
			for _, budget := range []int{10, 150} {
				test := func(budget int) Outcome {
					g := oracle.Mutual(siteLike{oracle.Limit(synth.Archipelago(n, 0, 1, 1), budget)})
					got, err := property.Test(t.Context(), Input{Graph: g, Params: testers.Params{Degree: degree}})
					if err != nil {
						t.Fatal(err)
					}
					return got
				}
				if first := test(budget); first.Verdict != testers.Undecided || test(first.Needs).Verdict != testers.Accept {
					t.Errorf("%s, D=%d: a budget of %d gave %+v, and that one %+v", property.Name, degree, budget, first, test(first.Needs))
				}
			}
		}
	}
}
