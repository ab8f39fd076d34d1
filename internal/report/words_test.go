package report

import (
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

func TestSharesAreRoundedSoAsToClaimNoMore(t *testing.T) {
	const listed = 1_000_000
	likely := result.Bounds{Certain: result.Interval{Low: 5, High: listed}, Likely: result.Interval{Low: 17_999, High: 23_001}}
	for got, want := range map[string]string{
		exactText(rules.Broken, listed-1, listed): "999,999 pages (99.9%)",
		exactText(rules.Broken, listed, listed):   "1,000,000 pages (100%)",
		exactText(rules.Broken, 1, listed):        "1 page",
		likelyText(rules.Broken, likely, listed):  "1.7% to 2.4%",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
