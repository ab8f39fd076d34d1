package diff

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/testers"
)

func TestACountChangesOnlyIfItsIntervalsLieApart(t *testing.T) {
	measure := func(low, likelyLow, likelyHigh, high int) result.Measure {
		return result.Measure{Bounds: result.Bounds{Certain: result.Interval{Low: low, High: high}, Likely: result.Interval{Low: likelyLow, High: likelyHigh}}}
	}
	const none = result.Unbounded
	for _, c := range []struct {
		was, is result.Measure
		change  Change
		basis   testers.Basis
	}{
		{measure(3, 3, 3, 3), measure(3, 3, 3, 3), Same, testers.Exact},
		{measure(3, 3, 3, 3), measure(2, 2, 2, 2), Down, testers.Exact},
		{measure(3, 3, 3, 3), measure(4, 4, none, none), Up, testers.ByBound},
		{measure(3, 3, 3, 3), measure(3, 3, none, none), Unclear, ""},
		{measure(9, 9, none, none), measure(0, 0, none, none), Unclear, ""},
		{measure(1, 10, 20, 90), measure(1, 21, 30, 90), Up, testers.Statistical},
		{measure(1, 10, 20, 90), measure(1, 20, 30, 90), Unclear, ""},
	} {
		if m := compareCounts(c.was, c.is); m.Change != c.change || m.Basis != c.basis {
			t.Errorf("from %v to %v: %s (%s), want %s (%s)", c.was.Bounds, c.is.Bounds, m.Change, m.Basis, c.change, c.basis)
		}
	}
}

func TestTwoSamplesOfOneSiteShowNoChangedURL(t *testing.T) {
	site := sites.Shop(sites.ShopPlan{Pages: 1000, Orphans: 0.05, DeadEnds: 0.02, Broken: 0.1, Redirected: 0.05, Related: 2, Seed: 1})
	run := func(budget int, seed uint64) *findings.Run {
		r, err := survey.Run(t.Context(), &rules.Site{Graph: site.Graph(sitegraph.All)}, site.Source(budget), survey.Questions{Epsilon: 0.05, Confidence: 0.95, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	whole, a, b := run(feed.NoBudget, 1), run(200, 2), run(200, 3)
	for _, pair := range [][2]*findings.Run{{a, b}, {whole, a}, {a, whole}} {
		d := Compare(pair[0], pair[1])
		for name, m := range d.Measures {
			if changed := fmt.Sprint(m.New, m.Fixed, m.Delisted); strings.Contains(changed, "/") {
				t.Errorf("%s: %s", name, changed)
			}
			if m.Remaining+len(m.Unchecked) != m.Before.Certain.Low || m.Remaining+len(m.FirstSeen) != m.After.Certain.Low {
				t.Errorf("%s: %+v does not account for every fault", name, m)
			}
		}
		if m := d.Measures["broken"]; len(m.Unchecked)+len(m.FirstSeen) == 0 {
			t.Error("the runs saw the same broken pages")
		}
	}
}
