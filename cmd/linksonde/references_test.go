package main

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/crawl/result"
)

var image = respond(http.StatusOK, "GIF89a", "Content-Type", "image/gif")

func styleSheet(css string) http.Handler {
	return respond(http.StatusOK, css, "Content-Type", "text/css")
}

// wantReferences checks a measure's faults, and how many more it allows.
func wantReferences(t *testing.T, r linksonde.Result, name, origin, faults string, unknown int) {
	t.Helper()
	m, count := r.Rule(name), len(strings.Fields(faults))
	samePaths(t, name, m.URLs, origin, faults)
	if want := (result.Interval{Low: count, High: count + unknown}); m.Certain != want {
		t.Errorf("%s: certain %v, want %v", name, m.Certain, want)
	}
}

// wantEachOnce returns the distinct URLs among those asked for. After some errors
// a page may be asked for again, to see that the site still serves it, but no file may.
func wantEachOnce(t *testing.T, asked []string) []string {
	t.Helper()
	for i := 1; i < len(asked); i++ {
		if asked[i] == asked[i-1] && (strings.HasSuffix(asked[i], ".png") || strings.HasSuffix(asked[i], ".css")) {
			t.Errorf("%s was asked for twice", asked[i])
		}
	}
	return slices.Compact(asked)
}

func TestBrokenAssets(t *testing.T) {
	t.Parallel()
	const template = `<link rel=stylesheet href=/static/a.css><img src="/logo.png?utm_source=x"><link rel=preconnect href=/no>`
	s := serve(t, routes{
		"/robots.txt":  plainText("User-agent: *\nDisallow: /private/\nSitemap: {origin}/sitemap.xml"),
		"/sitemap.xml": sitemapOf("/d/", "/d/a", "/d/b", "/d/c"),
		"/d/":          htmlPage(template + anchors("a", "b", "c")),
		"/d/a":         htmlPage(template + `<img src=/moved.png><img src=/lost.png><img src=/loop.png><script src=/app.js></script>`),
		"/d/b":         htmlPage(`<img src=/private/x.png><img src=/login.png><img src=/excluded.png><img src=/allowed.png>`),
		"/d/c":         htmlPage(`<img src=/moved.png><object data=a></object><link rel=stylesheet href=/static/a.css>`),

		"/static/a.css": styleSheet(`@import "b.css"; p { background: url(ok.png) } /* url(no.png) */`),
		"/static/b.css": styleSheet(`@import "a.css"; p { background: url(../gone.png) }`), "/static/ok.png": image,
		"/moved.png": redirectTo("/static/ok.png"), "/lost.png": redirectTo("/nowhere.png"), "/loop.png": redirectTo("/loop.png"),
		"/app.js": htmlPage("<title>Home</title>"), "/login.png": respond(http.StatusUnauthorized, ""),
	})
	cache := newCache(t)
	crawled := crawlJSON(t, s.URL+"/d/", cache, "--exclude", "/excluded.png", "--allow", "/allowed.png").exits(0)
	r := crawled.result()
	wantReferences(t, r, "broken-assets", s.URL, "/app.js /gone.png /logo.png /loop.png /lost.png", 2)
	wantReferences(t, r, "has-broken-asset", s.URL, "/d/ /d/a", 1)
	wantReferences(t, r, "broken-links", s.URL, "", 0)
	samePaths(t, "unknown", r.Measures["broken-assets"].Unknown.URLs, s.URL, "/login.png /private/x.png")
	samePaths(t, "asked", wantEachOnce(t, s.takePages()), "", "/d/ /d/a /d/b /d/c /d"+probePath+" /static/a.css /static/b.css /static/ok.png "+
		"/gone.png /logo.png /moved.png /lost.png /nowhere.png /loop.png /app.js /login.png")
	if r.Found != 4 || !r.Complete || !slices.Equal(r.NotChecked, []string{"external links"}) {
		t.Errorf("found %d, complete %v, not checked %q", r.Found, r.Complete, r.NotChecked)
	}
	replayJSON(t, cache).exits(0).sameAs(crawled)
	replayJSON(t, cache, "--fail-on", "broken-links>0").exits(0)
	replayJSON(t, cache, "--fail-on", "broken-assets>4").exits(exitFailed)

	r = crawlJSON(t, s.URL+"/d/", newCache(t), "--check", "none").exits(0).result()
	samePaths(t, "asked with no check", s.takePages(), "", "/d/ /d/a /d/b /d/c /d"+probePath)
	if _, given := r.Measures["broken-assets"]; given || len(r.NotChecked) != 3 {
		t.Errorf("with no check: %v, not checked %q", r.Measures, r.NotChecked)
	}
}

func TestBrokenFragments(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{
		"/sitemap.xml": sitemapOf("/", "/a", "/dir/", "/late"),
		"/": htmlPage(`<p id=home>` + anchors("#home", "#nope", "/a#one", "/a#One", "/a#caf%C3%A9", "/a#x%20y", "/a#one:~:text=x", "/a#top",
			"/dir#in", "/dir#out", "/guide.pdf#page=2", "/gone#x", "/stub#x", "/late") + `<iframe src="/a#frame"></iframe>`),
		"/a":    htmlPage(`<p id=one><a name=café></a><template><p id=frame></template></html><p id=x%20y>`),
		"/dir":  redirectTo("/dir/"),
		"/dir/": htmlPage(`<p id=in>` + anchors("/#home")), "/guide.pdf": pdf,
		"/stub": htmlPage(`<meta http-equiv=refresh content="0;url=/a">`),
		"/late": htmlPage(anchors("/a#%4Fne", "/dir/#out", "/#a b")),
	})
	cache := newCache(t)
	crawled := crawlJSON(t, s.URL, cache).exits(0)
	wantReferences(t, crawled.result(), "broken-fragments", s.URL, "/#nope /#a%20b /a#One /a#frame /dir/#out", 0)
	wantReferences(t, crawled.result(), "has-broken-fragment", s.URL, "/ /late", 0)
	replayJSON(t, cache).exits(0).sameAs(crawled)
	wantReferences(t, replayJSON(t, cache, "--allow", "/a").exits(0).result(), "broken-fragments", s.URL, "/#nope /#a%20b /dir/#out", 0)

	if r := replayJSON(t, cache, "--budget", "1").result(); r.Measures["broken-fragments"].Certain != (result.Interval{Low: 1, High: result.Unbounded}) {
		t.Errorf("after one page: %+v", r.Measures["broken-fragments"])
	}
}

func TestReferencesInADirectory(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, map[string]string{
		"index.html":     `<link rel=stylesheet href="css/a.css?v=2"><img src=a.png><img src=b.png>` + anchors("doc/#x", "doc#y"),
		"doc/index.html": `<p id=x>` + anchors("./#x", "../#z"), "css/a.css": `p { x: url(../a.png); y: url(c.png) }`, "a.png": "",
	})
	r := crawlJSON(t, dir, newCache(t), "--base-url", "https://site.test/").exits(0).result()
	wantReferences(t, r, "broken-assets", "https://site.test", "/b.png /css/c.png", 0)
	wantReferences(t, r, "broken-fragments", "https://site.test", "/doc/index.html#y /index.html#z", 0)
}

func TestRenderedPagesGiveTheTargets(t *testing.T) {
	needsBrowser(t)
	s := serve(t, routes{"/": htmlPage(anchors("#made", "#never") + `<script>document.links[0].id = "made"</script>`)})
	wantReferences(t, crawlJSON(t, s.URL, newCache(t)).exits(0).result(), "broken-fragments", s.URL, "/#made /#never", 0)
	wantReferences(t, crawlJSON(t, s.URL, newCache(t), "--render").exits(0).result(), "broken-fragments", s.URL, "/#never", 0)
}

// gallery is a chain of pages. Each has an image of its own, every fifth of them
// broken, and links to that of the page some way before it.
func gallery(t *testing.T, pages int) *site {
	r, listed := routes{}, []string{}
	for i := range pages {
		path := fmt.Sprint("/", i)
		r[path] = htmlPage(fmt.Sprintf(`<img src=/%d.png>`, i) + anchors(fmt.Sprint("/", (i+1)%pages), fmt.Sprintf("/%d.png", max(i-30, 0)/10*10+1)))
		if listed = append(listed, path); i%5 != 0 {
			r[path+".png"] = image
		}
	}
	r["/sitemap.xml"] = sitemapOf(listed...)
	return serve(t, r)
}

func TestAssetsKeepToTheirShareOfTheBudget(t *testing.T) {
	t.Parallel()
	s := gallery(t, 400)
	for gate, most := range map[string]int{"": 15, "has-broken-asset>25%": 30, "broken-links>0": 0} {
		cache := newCache(t)
		crawled := crawlJSON(t, s.URL+"/0", cache, "--budget", "300", "--seed", "1", "--fail-on", gate)
		asked := wantEachOnce(t, s.takePages())
		// An image that ends in 1 is linked as well, and so may have been asked for as a page.
		assets := slices.DeleteFunc(slices.Clone(asked), func(u string) bool { return !strings.HasSuffix(u, ".png") || strings.HasSuffix(u, "1.png") })
		if len(asked) != 300 || len(assets) > most || len(assets) < most/2 {
			t.Errorf("gate %q: %d URLs were asked for, %d of them assets", gate, len(asked), len(assets))
		}
		if likely := crawled.result().Rules["has-broken-asset"].Likely; likely.Low > 80 || likely.High < 80 || most > 0 && likely.High > 300 {
			t.Errorf("gate %q: likely %v, and the truth is 80", gate, likely)
		}
		replayJSON(t, cache).sameAs(crawled)
	}
}

func TestAnAssetThatIsLinkedTooIsFetchedOnce(t *testing.T) {
	t.Parallel()
	s, cache := gallery(t, 400), newCache(t)
	crawlJSON(t, s.URL+"/0", cache, "--budget", "200", "--seed", "2").exits(0)
	continued := crawlJSON(t, s.URL+"/0", cache, "--continue", "--budget", "801").exits(0)
	wantEachOnce(t, s.takePages())
	if r := continued.result(); r.Consulted != 801 || !r.Complete || r.Rules["has-broken-asset"].Certain != (result.Interval{Low: 80, High: 80}) {
		t.Errorf("consulted %d, complete %v, %v", r.Consulted, r.Complete, r.Rules["has-broken-asset"].Certain)
	}
	replayJSON(t, cache).exits(0).sameAs(continued)
	for _, concurrency := range []string{"1", "32"} {
		crawlJSON(t, s.URL+"/0", newCache(t), "--budget", "801", "--seed", "2", "--concurrency", concurrency).exits(0).sameAs(continued)
		wantEachOnce(t, s.takePages())
	}
}

func TestExternalLinks(t *testing.T) {
	t.Parallel()
	other := serve(t, routes{
		"/ok": image, "/cdn.js": image, "/410": respond(http.StatusGone, ""), "/moved": redirectTo("/404-too"),
		"/999": respond(999, ""), "/429": respond(http.StatusTooManyRequests, "", "Retry-After", "3600"),
		"/challenge": respond(http.StatusForbidden, "", "Cf-Mitigated", "challenge"),
	})
	limited := serve(t, routes{"*": other.routes["/429"]})
	var links []string
	for path := range strings.FieldsSeq("/ok /ok#x /404 /410 /moved /999 /challenge /excluded") {
		links = append(links, other.URL+path)
	}
	page := anchors("/a") + anchors(links...) + anchors(limited.URL+"/429")
	s := serve(t, routes{"/": htmlPage(page + `<script src=` + other.URL + `/cdn.js></script>`), "/a": htmlPage(page)})

	cache := newCache(t)
	r := crawlJSON(t, s.URL, cache).exits(0).result()
	if _, given := r.Measures["broken-external"]; given || len(other.hits())+len(limited.hits()) > 0 {
		t.Fatalf("by default: %v, and %d requests", r.Measures, len(other.hits()))
	}
	flags := []string{"--check", "external", "--exclude", "/excluded", "--header", "X-Key: secret"}
	for _, asked := range []string{"/ok /cdn.js", ""} { // the second run reuses the good answers
		crawled := crawlJSON(t, s.URL, cache, flags...).exits(0)
		wantReferences(t, crawled.result(), "broken-external", other.URL, "/404 /410 /moved", 3)
		if reasons := crawled.result().Measures["broken-external"].Unknown.Reasons; len(reasons) != 3 || !strings.Contains(reasons[other.URL+"/999"], "999") {
			t.Errorf("unknown: %q", reasons)
		}
		if slices.ContainsFunc(other.hits(), func(h hit) bool { return h.header.Get("X-Key") != "" }) {
			t.Error("the site's header went to another")
		}
		replayJSON(t, cache).exits(0).sameAs(crawled)
		samePaths(t, "asked", other.takePages(), "", asked+" /404 /410 /moved /404-too /999 /challenge")
	}
	crawlJSON(t, s.URL, cache, append(flags, "--fresh", "--fail-on", "broken-external>2")...).exits(exitFailed)
	if !slices.Contains(other.takePages(), "/ok") {
		t.Error("--fresh reused an answer")
	}
}

func TestTheExternalBudgetGoesToTheMostLinked(t *testing.T) {
	t.Parallel()
	other := serve(t, routes{})
	s := serve(t, routes{"/": linksTo("/a", other.URL+"/a", other.URL+"/b", other.URL+"/z"), "/a": linksTo(other.URL + "/z")})
	cache := newCache(t)
	r := crawlJSON(t, s.URL, cache, "--check", "external", "--external-budget", "1").exits(0).result()
	wantReferences(t, r, "broken-external", other.URL, "/z", 2)
	r = crawlJSON(t, s.URL, cache, "--continue", "--external-budget", "2").exits(0).result()
	wantReferences(t, r, "broken-external", other.URL, "/a /z", 1)
	samePaths(t, "asked", other.takePages(), "", "/a /z")
}

func TestFormat1SaysThatReferencesWereNotChecked(t *testing.T) {
	t.Parallel()
	cache := writeFile(t, "old.linksonde", readFile(t, filepath.Join("testdata", "format1.linksonde")))
	r := replayJSON(t, cache, "--check", "assets,fragments,external").exits(0).result()
	for name, kind := range map[string]string{"broken-assets": "assets", "broken-fragments": "fragments", "broken-external": "external links"} {
		if _, given := r.Measures[name]; given || !slices.Contains(r.NotChecked, kind) {
			t.Errorf("%s: given %v, not checked %q", name, given, r.NotChecked)
		}
		if o := replayJSON(t, cache, "--fail-on", name+">0"); o.code == 0 {
			t.Errorf("a gate on %s passed", name)
		}
	}
}
