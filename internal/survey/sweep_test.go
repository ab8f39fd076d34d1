package survey_test

import (
	"context"
	"errors"
	"strconv"
	"testing"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func TestALongFullCrawlIsRightWhenCutShortAndWhenResumed(t *testing.T) {
	site := sites.Shop(sites.ShopPlan{Pages: 50_000, Orphans: 0.05, DeadEnds: 0.01, Broken: 0.02, Redirected: 0.005, Related: 2})
	source := site.Source(feed.NoBudget)
	fetch, errCut := source.Fetch, errors.New("cut")
	source.Fetch = func(ctx context.Context, url string) (crawl.Page, error) {
		if source.Store.Len() >= 40_000 {
			return crawl.Page{}, errCut
		}
		return fetch(ctx, url)
	}
	questions := survey.Questions{Epsilon: 0.05, Confidence: 0.95, Seed: 1}
	if _, err := survey.Run(t.Context(), &rules.Site{Graph: site.Graph(sitegraph.All)}, source, questions); !errors.Is(err, errCut) {
		t.Fatal(err)
	}
	source.Fetch = nil
	partial := run(t, site, source, 1, "")
	source.Fetch = fetch
	resumed := run(t, site, source, 1, "")
	for name, truth := range truthOf(site) {
		if m := partial.Measures[name]; !m.Certain.Holds(truth) || !m.Likely.Holds(truth) || m.Likely.High-m.Likely.Low > site.Listed/50 {
			t.Errorf("cut short, %s is %+v; the truth is %d", name, m.Bounds, truth)
		}
		if m := resumed.Measures[name]; m.Likely != (result.Interval{Low: truth, High: truth}) {
			t.Errorf("resumed, %s is %+v; the truth is %d", name, m.Bounds, truth)
		}
	}
	if asJSON(t, resumed) != asJSON(t, run(t, site, site.Source(feed.NoBudget), 1, "")) {
		t.Error("the resumed crawl differs from an unbroken one")
	}
}

func TestNoBudgetIsNamedWhenNoneWouldDecide(t *testing.T) {
	pages := map[string]crawl.Page{
		"/":      {URL: "/", Outcome: crawl.HTML, Status: 200, Links: []crawl.Link{{URL: "/stuck"}, {URL: "/0"}}},
		"/stuck": {URL: "/stuck", Outcome: crawl.Unknown, Problem: "it timed out"},
	}
	for i := range 2 * sitegraph.MaxRedirects {
		path := "/" + strconv.Itoa(i)
		pages[path] = crawl.Page{URL: path, Outcome: crawl.Redirect, Status: 301, Location: "/" + strconv.Itoa(i+1)}
	}
	site := sites.FromPages("stuck", "/", []string{"/", "/stuck"}, pages)
	r := run(t, site, site.Source(1000), 1, "broken>0")
	if test := r.Tests[rules.StrongConnectivity]; test.Verdict != "undecided" || test.Needs != 0 || r.Gates[0] != (result.GateResult{Gate: "broken>0", State: result.Undecided}) {
		t.Errorf("the test is %+v, and the gate %+v", test, r.Gates[0])
	}
	if reason := r.Unknown.Reasons[sites.Origin+"/stuck"]; reason != "it timed out" {
		t.Errorf("the reason given is %q", reason)
	}
}
