package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/testers"
)

func diffOf(t *testing.T, caches ...string) diff.Diff {
	t.Helper()
	printed := invoke(t, append([]string{"diff", "--format", "json"}, caches...)...).exits(0)
	conforms(t, "diff", printed)
	return decode[diff.Diff](printed)
}

func TestDiffNamesWhatWasFixedAndWhatBroke(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{
		"/sitemap.xml": sitemapOf("/", "/a", "/b", "/c", "/retired"),
		"/":            linksTo("/a", "/b", "/gone", "/still-gone"),
		"/a":           linksTo(), "/b": linksTo("/"), "/c": linksTo("/"), "/retired": linksTo("/"),
	})
	cache := crawled(t, s.URL)
	invoke(t, "diff", cache).refuses("only one run")
	s.set("/sitemap.xml", sitemapOf("/", "/a", "/b", "/c"))
	s.set("/", linksTo("/a", "/c", "/typo", "/still-gone"))
	s.set("/a", linksTo("/"))
	s.set("/c", linksTo())
	// The run of a test lies between the two crawls, and is not compared.
	invoke(t, "test", "3-star-free", s.URL, "--cache", cache, "--budget", "2", "--fresh")
	crawlJSON(t, s.URL, cache, "--fresh").exits(0)

	d := diffOf(t, cache)
	for name, want := range map[string]string{
		"unreachable":  "down [/b] [/c] [/retired] 0",
		"trapped":      "same [/c] [/a] [] 0",
		"broken-links": "same [/typo] [/gone] [] 1",
		"broken":       "same [] [] [] 0",
	} {
		m := d.Measures[name]
		if got := strings.ReplaceAll(fmt.Sprint(m.Change, " ", m.New, m.Fixed, m.Delisted, m.Remaining), s.URL, ""); got != want || m.Basis != testers.Exact {
			t.Errorf("%s: change, new, fixed, delisted and remaining are %s (%s), want %s", name, got, m.Basis, want)
		}
	}
	holdsAll(t, invoke(t, "diff", cache).exits(0).stdout, "down by 1", "Dead ends, new: 1\n  /c\n", "Broken links, fixed: 1\n  /gone\n")
	holdsAll(t, invoke(t, "diff", cache, "--format", "markdown").exits(0).stdout, "### Dead ends, fixed: 1\n\n- `/a`\n")
	invoke(t, "diff", cache, "--format", "csv").refuses("markdown")
}

func TestDiffOfAnUnchangedSiteShowsNoChange(t *testing.T) {
	t.Parallel()
	url := serveHandler(t, shop(1200)).URL
	caches := []string{
		crawled(t, url, "--budget", "all"),
		crawled(t, url, "--budget", "150", "--seed", "1"),
		crawled(t, url, "--budget", "300", "--seed", "2"),
		crawled(t, serveHandler(t, shop(1200)).URL, "--budget", "20", "--seed", "3"),
	}
	for i, before := range caches {
		for j, after := range caches {
			d := decode[diff.Diff](invoke(t, "diff", before, after, "--format", "json").exits(0))
			for name, m := range d.Measures {
				if changed := slices.Concat(m.New, m.Fixed, m.Delisted); len(changed) > 0 || m.Change == diff.Up || m.Change == diff.Down {
					t.Errorf("from cache %d to %d, %s went %s, by %q", i, j, name, m.Change, changed)
				}
			}
			if broken := d.Measures["broken"]; i == 0 && broken.Remaining+len(broken.Unchecked) != shop(1200).Truth.Broken {
				t.Errorf("cache %d does not account for every broken page: %+v", j, broken)
			}
		}
	}
}

func TestDiffTellsAChangeFromSamplingNoise(t *testing.T) {
	t.Parallel()
	sample := func(broken float64, seed string) string {
		site := sites.Shop(sites.ShopPlan{Pages: 5000, Broken: broken, Seed: 1})
		return crawled(t, serveHandler(t, site).URL, "--budget", "600", "--seed", seed)
	}
	bad, good := sample(0.3, "1"), sample(0.02, "2")
	if m := diffOf(t, bad, good).Measures["broken"]; m.Change != diff.Down || m.Basis != testers.Statistical {
		t.Errorf("from 30%% to 2%%: %s (%s)", m.Change, m.Basis)
	}
	holdsAll(t, invoke(t, "diff", good, bad).exits(0).stdout, "likely up by at least", "beyond sampling noise")
}

func TestDiffTakesNoNarrowerScopeForAFix(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo("/old/gone")})
	m := diffOf(t, crawled(t, s.URL), crawled(t, s.URL, "--exclude", "/old/*")).Measures["broken-links"]
	if len(m.Fixed) > 0 || len(m.Unchecked) != 1 {
		t.Errorf("fixed %q, unchecked %q", m.Fixed, m.Unchecked)
	}
}
