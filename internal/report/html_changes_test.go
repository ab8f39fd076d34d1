package report

import (
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/findings/findingstest"
)

func TestTheTrendDrawsEachRunAndKeepsSiteTextInert(t *testing.T) {
	r := findingstest.Run(t, smallSite, unheardOf)
	changes := func() *goquery.Selection {
		page, err := goquery.NewDocumentFromReader(strings.NewReader(written(t, Report, "html", &Subject{Result: r})))
		if err != nil {
			t.Fatal(err)
		}
		return page.Find("#changes")
	}
	if section := changes(); section.Length() > 0 {
		t.Fatalf("a first run has the section %q", section.Text())
	}
	for _, high := range []int{500, 200, 50} {
		bounds := map[string]result.Bounds{"unreachable": {Likely: result.Interval{Low: 10, High: high}}}
		r.Trend = append(r.Trend, findings.Record{State: findings.Finished, Summary: &findings.Summary{Listed: 1000, Bounds: bounds}})
	}
	r.Earlier, r.Regressions = &result.Earlier{Number: 2}, []result.Change{{Says: "The menu lost /<script>."}}
	section := changes()
	if section.Find("circle").Length() != 3 || section.Find("rect").Length() != 3 || !strings.Contains(section.Text(), "50%") {
		t.Errorf("want three dots for the list and three bars up to 50%% for the orphans:\n%s", section.Text())
	}
	if !strings.Contains(section.Text(), "The menu lost /<script>.") {
		t.Errorf("the regression is missing, or is not text:\n%s", section.Text())
	}
}
