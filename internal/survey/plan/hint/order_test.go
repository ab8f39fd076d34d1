package hint

import (
	"slices"
	"testing"
)

func TestAListsOrderSurvivesPinnedItems(t *testing.T) {
	keys := []float64{900, 1, 20, 21, 22, 5, 23, 24, 25, 26, 800}
	if got, want := withoutStrays(longestRise(keys)), []float64{20, 21, 22, 23, 24, 25, 26}; !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestAlphabeticalKeepsTheOrder(t *testing.T) {
	words := []string{"", "10 tips", "Apple", "apple pie", "apples", "Zebra", "Éclair"}
	for i := range words[1:] {
		if alphabetical(words[i]) >= alphabetical(words[i+1]) {
			t.Errorf("%q does not come before %q", words[i], words[i+1])
		}
	}
}
