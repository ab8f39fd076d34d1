package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// reportData is the JSON of report.
type reportData struct {
	linksonde.Result
	Findings []struct {
		audit.Finding
		Groups []audit.Group
		Cases  []audit.Case
	}
	Structure audit.Structure
}

func reportAs(t *testing.T, cache, format string, flags ...string) outcome {
	t.Helper()
	return invoke(t, append([]string{"report", cache, "--format", format}, flags...)...).exits(0)
}

// reportTable returns the rows of a CSV table, each by the names of its columns.
func reportTable(t *testing.T, cache, table string) []map[string]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(reportAs(t, cache, "csv", "--table", table).stdout)).ReadAll()
	must(t, err)
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func reportPage(t *testing.T, cache string) *goquery.Document {
	t.Helper()
	page, err := goquery.NewDocumentFromReader(strings.NewReader(reportAs(t, cache, "html").stdout))
	must(t, err)
	return page
}

// crawled crawls a site into a new cache.
func crawled(t *testing.T, target string, flags ...string) (cache string) {
	t.Helper()
	cache = newCache(t)
	crawlJSON(t, target, cache, flags...).exits(0)
	return cache
}

func holdsAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

// everyFault is a site with a case of each kind of finding.
func everyFault() routes {
	return routes{
		"/sitemap.xml": sitemapOf("/", "/gate", "/behind", "/orphan", "/trap", "/trap-2", "/gone", "/moved", "/hidden", "/copy", "/one", "/two", "/loop"),
		"/":            htmlPage(anchors("/gate", "/trap", "/moved", "/hop", "/hidden", "/copy", "/one", "/extra") + `<a href="/gone">Prices</a>`),
		"/gate":        htmlPage(anchors("/", "/behind") + `<a href="/gone">Old prices</a>`),
		"/behind":      linksTo("/", "/gone", "/loop"),
		"/orphan":      linksTo("/"),
		"/trap":        linksTo("/trap-2"),
		"/trap-2":      linksTo("/trap"),
		"/hop":         redirectTo("/moved"),
		"/moved":       redirectTo("/gate"),
		"/loop":        redirectTo("/loop"),
		"/hidden":      htmlPage(`<meta name="robots" content="noindex">` + anchors("/")),
		"/copy":        htmlPage(`<link rel="canonical" href="/gate">` + anchors("/")),
		"/extra":       htmlPage(`<a rel="next" href="/one">next</a>` + anchors("/")),
		"/one":         htmlPage(`<a rel="next" href="/two">next</a><a rel="next" href="/trap">next</a>` + anchors("/")),
		"/two":         linksTo("/"),
	}
}

func TestReportFindsEachFaultWithItsEvidence(t *testing.T) {
	t.Parallel()
	s := serve(t, everyFault())
	cache := crawled(t, s.URL)
	s.Close()
	data := decode[reportData](reportAs(t, cache, "json"))
	released := strings.Fields("orphans traps broken-links broken redirected redirect-chains forks noindex canonical-elsewhere unlisted")
	var got []string
	for _, f := range data.Findings {
		if !slices.Contains(released, string(f.Kind)) {
			continue
		}
		for _, c := range f.Cases {
			var carriers []string
			for _, from := range c.Carriers {
				carriers = append(carriers, strings.TrimSpace(from.URL+" "+from.Anchor))
			}
			line := fmt.Sprintf("%s of %d: %s %s%v %q", f.Kind, f.Pages, c.URL, c.Canonical, c.Chain, carriers)
			if c.Witness != nil {
				line += fmt.Sprint(c.Witness.Edges)
			}
			got = append(got, strings.ReplaceAll(line, s.URL, ""))
		}
	}
	want := []string{
		`broken-links of 3: /gone [] ["/ Prices" "/behind link" "/gate Old prices"]`,
		`broken-links of 3: /loop [{/loop 301} {/loop 301}] ["/behind link"]`,
		`broken of 2: /gone [] []`,
		`broken of 2: /loop [{/loop 301} {/loop 301}] []`,
		`orphans of 1: /orphan [] []`,
		`traps of 2: /trap [] ["/" "/one"][[/trap /trap-2] [/trap-2 /trap]]`,
		`redirected of 2: /loop [{/loop 301} {/loop 301}] []`,
		`redirected of 2: /moved [{/moved 301} {/gate 200}] []`,
		`noindex of 1: /hidden [] []`,
		`canonical-elsewhere of 1: /copy /gate[] []`,
		`forks of 4: /one [] [][[/one /two] [/one /trap] [/extra /one]]`,
		`redirect-chains of 1: /hop [{/hop 301} {/moved 301} {/gate 200}] ["/ link"]`,
		`unlisted of 1: /extra [] []`,
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("findings:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	st := data.Structure
	shape := strings.ReplaceAll(fmt.Sprint(*st.BowTie, st.Dominators, st.NewLinks), s.URL, "")
	if want := "{10 1 4 0} [{/gate 2} {/one 1} {/trap 1}] [{/trap /orphan}]"; shape != want {
		t.Errorf("bow-tie, dominators and new links: %s, want %s", shape, want)
	}

	page := reportPage(t, cache)
	holdsAll(t, page.Find("#fixes").Text(), "/gone is gone (404), and 3 pages link to it", "on /gate as Old prices line 3")
	for _, fix := range data.Fixes {
		holdsAll(t, page.Find(".fix[data-rule="+fix.Rule+"] .do").Text(), fix.Do)
	}
	holdsAll(t, reportAs(t, cache, "markdown").stdout, "Nothing links to `/orphan`. Link to it from the home page", "`/gone` is gone (404), and 3 pages link to it", "would connect the site")

	for _, f := range decode[reportData](reportAs(t, cache, "json", "--allow", "/orphan")).Findings {
		if f.Kind == "orphans" {
			t.Errorf("an allowed page is reported: %+v", f)
		}
	}
}

func TestAPartialReportClaimsNoMoreThanItKnows(t *testing.T) {
	t.Parallel()
	s := serveHandler(t, shop(1500))
	partial, whole := crawled(t, s.URL, "--budget", "120", "--seed", "1"), crawled(t, s.URL, "--budget", "all")
	truth := map[string]map[string]string{}
	for _, row := range reportTable(t, whole, "pages") {
		truth[row["url"]] = row
	}
	count := func(text string) (n int) {
		_, _ = fmt.Sscan(text, &n) // an empty cell is zero
		return n
	}
	for _, row := range reportTable(t, partial, "pages") {
		known := truth[row["url"]]
		depthHolds := row["depth"] == "" || row["depth_is"] == "at most" && count(row["depth"]) >= count(known["depth"])
		linksHold := row["in_links_is"] == "at least" && count(row["in_links"]) <= count(known["in_links"])
		wrong := func(flag string) bool { return flag != "suspect" && !strings.Contains(known["flags"], flag) }
		if !depthHolds || !linksHold || row["pagerank"]+row["component"]+row["dependants"] != "" || slices.ContainsFunc(strings.Fields(row["flags"]), wrong) {
			t.Fatalf("a partial crawl says %v, and a complete one %v", row, known)
		}
	}
	printed := reportAs(t, partial, "json")
	printed.sameAs(replayJSON(t, partial).exits(0), "findings", "structure", "history", "outlook", "caveats", "crawlers")
	if st := decode[reportData](printed).Structure; st.BowTie != nil || st.PageRank != nil || st.NewLinks != nil || st.Dominators != nil {
		t.Errorf("a partial crawl guesses at %+v", st)
	}
	page := reportPage(t, partial)
	holdsAll(t, page.Find("main").Text(), "not proved to be orphans", "Pages with the most link equity estimate", "--continue --budget")
	if page.Find("[data-rule=unreachable], #total-unreachable.error, #picture .node.error").Length() > 0 {
		t.Error("a partial crawl names an orphan")
	}
	holdsAll(t, reportAs(t, partial, "dot").stderr, "The crawl is partial")
}

func TestEveryFormatCopesWithNextToNothing(t *testing.T) {
	t.Parallel()
	listed := serve(t, routes{"/": linksTo("/a"), "/sitemap.xml": sitemapOf("/a", "/b")})
	for name, cache := range map[string]string{
		"one page and no list": crawled(t, serve(t, routes{"/": htmlPage("Hello")}).URL),
		"a budget of one":      crawled(t, listed.URL, "--budget", "1"),
		"all allowed":          crawled(t, listed.URL, "--allow", "/*"),
		"a directory":          crawled(t, writeFiles(t, map[string]string{"index.html": anchors("a.html")})),
	} {
		for _, format := range report.Report.Formats() {
			if text := reportAs(t, cache, format).stdout; text == "" || strings.Contains(text, "NaN") || strings.Contains(text, "%!") {
				t.Errorf("%s, as %s: %.3000s", name, format, text)
			}
		}
		conforms(t, "report", reportAs(t, cache, "json"))
	}
}

func TestAPageOfVeryLongURLsStaysSmallAndSaysWhatItLeftOut(t *testing.T) {
	t.Parallel()
	paths := []string{"/"}
	for i := range 6000 {
		paths = append(paths, fmt.Sprintf("/%d-%s", i, strings.Repeat("&", 330)))
	}
	s := serve(t, routes{"/": linksTo(), "/sitemap.xml": sitemapOf(paths...)})
	page := reportAs(t, crawled(t, s.URL, "--budget", "5"), "html").stdout
	if len(page) > 10_000_000 {
		t.Errorf("the page has %d bytes", len(page))
	}
	_, limits, _ := strings.Cut(page, `id="limits"`)
	holdsAll(t, limits, "of the 6,001 URLs", "linksonde report site.linksonde --output pages.csv")
}

func TestTheFormatFollowsTheExtension(t *testing.T) {
	t.Parallel()
	s, dir := serve(t, everyFault()), t.TempDir()
	direct := filepath.Join(dir, "direct.html")
	cache := crawled(t, s.URL, "--report", direct)
	if readFile(t, direct) != reportAs(t, cache, "html").stdout {
		t.Error("crawl --report and report write different pages")
	}
	for name, format := range map[string]string{"a.HTM": "html", "a.md": "markdown", "a.csv": "csv", "a.graphml": "graphml", "a.gexf": "gexf", "a.gv": "dot"} {
		path := filepath.Join(dir, name)
		if invoke(t, "report", cache, "--output", path).exits(0); readFile(t, path) != reportAs(t, cache, format).stdout {
			t.Errorf("%s is not in %s", name, format)
		}
	}
	reportAs(t, cache, "dot", "--output", direct)
	holdsAll(t, readFile(t, direct), "digraph site {")
}

func TestReportRefusesBeforeItHarmsAnything(t *testing.T) {
	t.Parallel()
	s, dir := serve(t, everyFault()), t.TempDir()
	cache, other := crawled(t, s.URL), filepath.Join(dir, "other.json")
	before := readFile(t, cache)
	must(t, os.WriteFile(other, []byte(before), 0o644))
	refusals := map[string]string{
		cache: "would replace", other: "a cache", filepath.Join(dir, "new.linksonde"): "a cache",
		dir: "is a folder", filepath.Join(dir, "no", "a.html"): "no folder",
	}
	if link := filepath.Join(dir, "link.html"); os.Symlink(cache, link) == nil {
		refusals[link] = "would replace"
	}
	for output, cause := range refusals {
		invoke(t, "report", cache, "--format", "html", "--output", output).refuses(cause)
	}
	invoke(t, "report", cache, "--output", filepath.Join(dir, "a.txt")).refuses("--format")
	invoke(t, "report", cache, "--format", "pdf").refuses("pdf", "graphml")
	invoke(t, "report", cache, "--format", "html", "--table", "links").refuses("only for CSV")
	invoke(t, "report", newCache(t), "--output", filepath.Join(dir, "a.html")).refuses("no cache")

	requests, unborn := len(s.hits()), filepath.Join(dir, "cache.html")
	for path, cause := range map[string]string{filepath.Join(dir, "no", "a.html"): "no folder", "a.pdf": "format", unborn: "would replace", other: "a cache"} {
		invoke(t, "crawl", s.URL, "--cache", unborn, "--report", path).refuses(cause)
	}
	left, err := os.ReadDir(dir)
	must(t, err)
	if len(s.hits()) != requests || len(left) > 2 || readFile(t, cache) != before || readFile(t, other) != before {
		t.Errorf("the refusals made %d requests, left %v, or changed a cache", len(s.hits())-requests, left)
	}
}
