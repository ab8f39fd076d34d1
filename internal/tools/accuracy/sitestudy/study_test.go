package sitestudy

import "testing"

func TestSeekingIsNeverFarBehindBreadthFirstWithHalfTheBudget(t *testing.T) {
	const n = 3000
	for _, site := range generated(n) {
		trials, err := try(t.Context(), site, n/5, 3)
		if err != nil {
			t.Fatal(err)
		}
		graph := mapOf(site, 3*n)
		c := contest{trials, graph.breadthFirst(n / 5), graph.informed(n / 5)}
		if gap := c.worstGap(); gap > n*2/100 {
			t.Errorf("%s: %d pages behind", site.Name, gap)
		}
		if c.certainMisses > 0 {
			t.Errorf("%s: %d runs had a certain interval that missed the truth", site.Name, c.certainMisses)
		}
		if best := c.informed.at(n / 5); best < site.Truth.Unreachable || best > c.breadthFirst.at(n/5) {
			t.Errorf("%s: the informed crawler leaves %d, the truth is %d", site.Name, best, site.Truth.Unreachable)
		}
	}
}
