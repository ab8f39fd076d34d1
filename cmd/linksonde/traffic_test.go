package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
)

// visitedSite has /deep five clicks from home, an orphan, and two pages that its sitemap lacks.
func visitedSite() routes {
	return routes{
		"/sitemap.xml": sitemapOf("/", "/a", "/b", "/c", "/d", "/deep", "/orphan", "/product/gone"),
		"/":            linksTo("/a", "/extra"), "/a": linksTo("/", "/b", "/missing"), "/b": linksTo("/", "/c"), "/c": linksTo("/", "/d"),
		"/d": linksTo("/", "/deep"), "/deep": linksTo("/"), "/orphan": linksTo("/"), "/extra": linksTo("/"),
		"/moved": redirectTo("/lost"), "/receipt": htmlPage(`<meta name="robots" content="noindex"><a href="/">home</a>`),
	}
}

func TestVisitsWeighFaultsAndNeedTheFileOnlyOnce(t *testing.T) {
	t.Parallel()
	s, cache := serve(t, visitedSite()), newCache(t)
	export := writeFile(t, "pages.csv", "Top pages,Clicks,Impressions\n/,\"50,000\",1\n/product/gone,\"25,000\",1\n/a?utm_source=x,300,1\n/a,700,1\n"+
		"/deep,40,1\n/orphan,30,1\n/extra,20,1\n/moved,5,1\n/receipt,2,1\n/b,0,1\nhttps://other.invalid/,9,1\n")
	more := writeFile(t, "more.txt", "/a\n/only-here\n")
	live := crawlJSON(t, s.URL, cache, "--traffic", export, "--max-depth", "4", "--urls", more, "--sitemap", s.URL+"/sitemap.xml").exits(0)
	conforms(t, "result", live)
	r := live.result()
	if r.Listed != 9 || r.Traffic.Visits != 76097 || r.Traffic.URLs != 8 || r.Traffic.Read != 76097 {
		t.Errorf("%d listed, %+v", r.Listed, r.Traffic)
	}
	for name, want := range map[string]int{"broken": 25005, "redirected": 5, "unreachable": 25030, "broken-links": 1005, "noindex": 0} {
		if got := r.Rule(name).Visits.Certain; got != (result.Interval{Low: want, High: want}) {
			t.Errorf("%s has %v visits, want %d", name, got, want)
		}
	}
	if deep, unlisted := r.Traffic.Deep, r.Traffic.Unlisted; deep.Visits != 40 || unlisted.Visits != 20 || unlisted.Pages[0].URL != s.URL+"/extra" {
		t.Errorf("%+v", r.Traffic)
	}

	must(t, os.Remove(export))
	s.Close()
	replayJSON(t, cache).exits(0).sameAs(live)
	replayJSON(t, cache, "--fail-on", "broken>33% of visits").exits(0)
	if text := invoke(t, "replay", cache, "--fail-on", "broken>32% of visits").exits(exitFailed).stdout; !strings.Contains(text, "25,000") {
		t.Error(text)
	}
	rows, err := csv.NewReader(strings.NewReader(reportAs(t, cache, "csv").stdout)).ReadAll()
	must(t, err)
	got, visits, sources := map[string]string{}, slices.Index(rows[0], "visits"), slices.Index(rows[0], "sources")
	for _, row := range rows {
		got[strings.TrimPrefix(row[0], s.URL)] = row[visits] + " " + row[sources]
	}
	for path, want := range map[string]string{
		"/a": "1000 more.txt, sitemap, pages.csv, links", "/only-here": "0 more.txt", "/b": "0 sitemap, pages.csv, links", "/moved": "5 pages.csv",
	} {
		if got[path] != want {
			t.Errorf("%s has %q, want %q", path, got[path], want)
		}
	}
}

func logOf(agent string, requests ...string) (log string) {
	for _, request := range requests {
		target, status, _ := strings.Cut(request, " ")
		log += fmt.Sprintf("192.0.2.77 - alice [10/Oct/2024:13:55:36 +0000] \"GET %s HTTP/1.1\" %s 5 \"-\" \"%s\"\n", target, status, agent)
	}
	return log
}

func TestALogAsTraffic(t *testing.T) {
	t.Parallel()
	site := visitedSite()
	delete(site, "/sitemap.xml")
	s := serve(t, site)
	log := writeFile(t, "access.log", logOf("Firefox", "/ 200", "/a 200", "/a 304", "/p/1 200", "/p/2 404", "/wp-login.php 404", "/s.css 200")+
		logOf("Googlebot/2.1", "/a?sort=1 200", "/a?sort=2&x=1 200", "/old 404", "/old 404", "/moved 301")+"192.0.2.77 - alice [10/")

	cache := newCache(t)
	o := crawlJSON(t, s.URL, cache, "--traffic", log).exits(0)
	if r := o.result(); r.Listed != 5 || r.Traffic.Visits != 8 || r.Traffic.Requests != nil || !strings.Contains(fmt.Sprint(r.Guesses), "scanners' guesses are not counted as visits: 3") {
		t.Errorf("%d listed, %+v, %q", r.Listed, r.Traffic, r.Guesses)
	}
	if kept := o.stdout + o.stderr + readFile(t, cache); strings.Contains(kept, "192.0.2.77") || strings.Contains(kept, "alice") {
		t.Error("a visitor's address or name was kept")
	}

	o = crawlJSON(t, s.URL, newCache(t), "--traffic", log, "--agent", "googlebot").exits(0)
	conforms(t, "result", o)
	requests := o.result().Traffic.Requests
	statuses := []result.RequestGroup{
		{Name: "200", Requests: 2, Example: "/a?sort=1"}, {Name: "404", Requests: 2, Wasted: 2, Example: "/old"}, {Name: "301", Requests: 1, Wasted: 1, Example: "/moved"},
	}
	if requests.Total != 5 || !reflect.DeepEqual(requests.Statuses, statuses) || requests.Parameters[0].Name != "sort" || requests.Parameters[0].Requests != 2 {
		t.Errorf("%+v", requests)
	}
}

func TestALogThatSeveralSitesShare(t *testing.T) {
	t.Parallel()
	s := serve(t, visitedSite())
	line := func(host, path string) string {
		return fmt.Sprintf(`{"request":{"host":%q,"uri":%q},"status":200}`+"\n", host, path)
	}
	for log, want := range map[string]int{
		line("127.0.0.1", "/a") + line("other.invalid", "/b"): 1,
		line("cdn.invalid", "/a") + line("cdn.invalid", "/b"): 2,
	} {
		if got := crawlJSON(t, s.URL, newCache(t), "--traffic", writeFile(t, "log", log)).exits(0).result().Traffic.Visits; got != want {
			t.Errorf("%s: %d visits, want %d", log, got, want)
		}
	}
}

func TestBadTrafficLeavesNoCache(t *testing.T) {
	t.Parallel()
	s, cache := serve(t, visitedSite()), newCache(t)
	traffic := func(text string) string { return "--traffic=" + writeFile(t, "t.csv", text) }
	crawlJSON(t, s.URL, cache, "--fail-on", "broken>1% of visits").refuses("broken>1% of visits", "--traffic")
	crawlJSON(t, s.URL, cache, traffic("Page,Views,Sessions\n/a,1,1")).refuses("Views", "Sessions", "--traffic-column")
	crawlJSON(t, s.URL, cache, traffic("Page,Views\nhttps://live.invalid/a,1")).refuses("live.invalid", "--base-url")
	crawlJSON(t, s.URL, cache, traffic("Page,Views\n/a,0")).refuses("no visits")
	crawlJSON(t, s.URL, cache, traffic("Page,Views\n/a,1"), "--agent", "bot").refuses("--agent", "access log")
	crawlJSON(t, s.URL, cache, "--traffic", "-", "--urls", "-").refuses("stdin")
	export := writeFile(t, "t.csv", "Page,Views\n/a,1")
	crawlJSON(t, s.URL, cache, "--traffic", export, "--report", export).refuses("t.csv")
	if _, err := os.Stat(cache); err == nil {
		t.Error("a cache was made")
	}
}
