package measure

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

// leastOdds is how many times greater the odds of a fault must be in a section than
// elsewhere. In a large sample a smaller difference may be real, but is no news.
const leastOdds = 2

// standsOut reports whether a section's part of the sample holds more of its faults
// than it would but for the given chance, were they dealt at random (Fisher's exact
// test). An unjudged page is taken to be sound in the section, and faulty elsewhere.
func standsOut(section, whole counts, chance float64) bool {
	size, hits := section.all(), section[rules.Yes]
	rest := whole.all() - size
	restHits := whole[rules.Yes] - hits + whole[rules.Maybe] - section[rules.Maybe]
	if float64(hits)*float64(rest-restHits) <= leastOdds*float64(restHits)*float64(size-hits) {
		return false
	}
	choose := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	tail, faults := 0.0, hits+restHits
	for k := hits; k <= min(size, faults) && tail <= chance; k++ {
		tail += math.Exp(choose(size, k) + choose(rest, faults-k) - choose(size+rest, faults))
	}
	return tail <= chance
}
