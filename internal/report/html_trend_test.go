package report

import (
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
)

func TestTheTrendDrawsEachRunAndKeepsSiteTextInert(t *testing.T) {
	r := &findings.Run{}
	if section, err := trendSection(r); err != nil || section != "" {
		t.Fatalf("a first run has the section %q, %v", section, err)
	}
	for _, high := range []int{500, 200, 50} {
		bounds := map[string]result.Bounds{"unreachable": {Likely: result.Interval{Low: 10, High: high}}}
		r.Trend = append(r.Trend, findings.Record{State: findings.Finished, Summary: &findings.Summary{Listed: 1000, Bounds: bounds}})
	}
	r.Earlier, r.Regressions = &result.Earlier{Number: 2}, []result.Change{{Says: "The menu lost /<script>."}}
	section, err := trendSection(r)
	text := string(section)
	if err != nil || strings.Count(text, "<circle") != 3 || strings.Count(text, "<rect") != 3 || !strings.Contains(text, "50%") {
		t.Errorf("want three dots for the list and three bars up to 50%% for the orphans, got %v:\n%s", err, text)
	}
	if !strings.Contains(text, "The menu lost /&lt;script&gt;.") {
		t.Errorf("the regression is missing, or is not text:\n%s", text)
	}
}
