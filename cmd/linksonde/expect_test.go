package main

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/testers"
)

// probePath ends the URL with which a crawl looks for soft 404s.
const probePath = "/linksonde-no-such-page"

// expected is all that a crawl to the end must report. URLs are paths, parted by spaces.
type expected struct {
	listed                                                int
	unreachable, trapped, broken, redirected, brokenLinks string
	blocked, outOfScope                                   string
	listIncomplete                                        bool
	// warnings holds some words of each warning, in order.
	warnings []string
	// connected is the verdict on strong connectivity, if it matters.
	connected testers.Verdict
}

func (want expected) check(t *testing.T, r linksonde.Result, origin string) {
	t.Helper()
	if r.Listed != want.listed || !r.Complete || r.ListIncomplete != want.listIncomplete {
		t.Errorf("listed %d, complete %v, list incomplete %v; want %d, true, %v", r.Listed, r.Complete, r.ListIncomplete, want.listed, want.listIncomplete)
	}
	for name, wanted := range map[string]string{
		"unreachable": want.unreachable, "trapped": want.trapped, "broken": want.broken,
		"redirected": want.redirected, "broken-links": want.brokenLinks,
	} {
		m, given := r.Measures[name]
		if given != (want.listed > 0 || name == "broken-links") {
			t.Errorf("%s given: %v, with %d listed", name, given, want.listed)
		}
		samePaths(t, name, m.URLs, origin, wanted)
		count := len(strings.Fields(wanted))
		bounds := result.Interval{Low: count, High: count}
		if want.listIncomplete && name == "broken-links" {
			bounds.High = result.Unbounded // the pages that the list lacks may link anywhere
		}
		if m.Certain != bounds || m.Likely != bounds {
			t.Errorf("%s: certain %v, likely %v; want %v", name, m.Certain, m.Likely, bounds)
		}
	}
	sameExamples(t, "blocked", r.Blocked, origin, want.blocked)
	sameExamples(t, "out-of-scope", r.OutOfScope, origin, want.outOfScope)
	if !slices.EqualFunc(r.Warnings, want.warnings, strings.Contains) {
		t.Errorf("warnings %q, want ones with %q", r.Warnings, want.warnings)
	}
	if got := r.Tests[rules.StrongConnectivity]; want.connected != "" && got.Verdict != want.connected {
		t.Errorf("strong connectivity: %+v, want %s", got, want.connected)
	}
}

func samePaths(t *testing.T, what string, urls []string, origin, want string) {
	t.Helper()
	got := make([]string, len(urls))
	for i, url := range urls {
		got[i] = strings.TrimPrefix(url, origin)
	}
	wanted := strings.Fields(want)
	slices.Sort(got)
	if slices.Sort(wanted); !slices.Equal(got, wanted) {
		t.Errorf("%s: %q, want %q", what, got, wanted)
	}
}

func sameExamples(t *testing.T, what string, got result.Examples, origin, want string) {
	t.Helper()
	samePaths(t, what, got.URLs, origin, want)
	if wanted := len(strings.Fields(want)); got.Count != wanted {
		t.Errorf("%s: a count of %d, want %d", what, got.Count, wanted)
	}
}

// A siteCase is a small site, with the right result of crawling all of it.
// Its lists of paths are parted by spaces.
type siteCase struct {
	name   string
	routes routes
	// plain are more pages, each with only a link to the start.
	plain string
	// list is the sitemap, unless the routes have their own.
	list  string
	start string
	flags []string
	// requests, if given, are all that the site is asked for, apart from the probe.
	requests string
	want     expected
}

func (c siteCase) serve(t *testing.T) *site {
	all := routes{}
	if c.list != "" {
		all["/sitemap.xml"] = sitemapOf(strings.Fields(c.list)...)
	}
	for path := range strings.FieldsSeq(c.plain) {
		all[path] = linksTo(cmp.Or(c.start, "/"))
	}
	maps.Copy(all, c.routes)
	return serve(t, all)
}

// checkSites crawls each site, and replays it with the server gone.
func checkSites(t *testing.T, cases []siteCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			s, cache := c.serve(t), newCache(t)
			crawled := crawlJSON(t, s.URL+c.start, cache, c.flags...).exits(0)
			c.want.check(t, crawled.result(), s.URL)
			if c.requests != "" {
				samePaths(t, "requests", withoutProbe(s.takePages()), "", c.requests)
			}
			s.Close()
			replayJSON(t, cache).exits(0).sameAs(crawled)
		})
	}
}

func withoutProbe(targets []string) []string {
	return slices.DeleteFunc(targets, func(target string) bool { return strings.HasSuffix(target, probePath) })
}

// shop is a generated site with every kind of fault.
func shop(pages int) *sites.Site {
	return sites.Shop(sites.ShopPlan{Pages: pages, Orphans: 0.05, DeadEnds: 0.02, Broken: 0.04, Redirected: 0.02, Related: 2, Seed: 1})
}

func truthOf(s *sites.Site) map[string]int {
	return map[string]int{
		"unreachable": s.Truth.Unreachable, "trapped": s.Truth.Trapped,
		"broken": s.Truth.Broken, "redirected": s.Truth.Redirected,
	}
}

// holdsTruth checks that each certain interval holds the true count, and the likely one.
func holdsTruth(t *testing.T, r linksonde.Result, truth map[string]int) {
	t.Helper()
	for name, count := range truth {
		m, given := r.Measures[name]
		if !given || !m.Certain.Holds(count) || !m.Certain.Holds(m.Likely.Low) || m.Likely.High != result.Unbounded && !m.Certain.Holds(m.Likely.High) {
			t.Errorf("%s: certain %v, likely %v, but the truth is %d", name, m.Certain, m.Likely, count)
		}
	}
}

// isExact checks that a crawl was complete, and gave the true counts.
func isExact(t *testing.T, r linksonde.Result, truth map[string]int) {
	t.Helper()
	holdsTruth(t, r, truth)
	for name := range truth {
		if !r.Complete || !r.Measures[name].Certain.Exact() {
			t.Errorf("%s: complete %v, certain %v; want an exact count", name, r.Complete, r.Measures[name].Certain)
		}
	}
}
