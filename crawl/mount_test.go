package crawl

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func TestADirectorysAddressIsGuessed(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  string
	}{
		"nothing":         {nil, defaultMount},
		"sitemap":         {map[string]string{"sitemap.xml": urlset("https://h.test/a/", "https://h.test/a/a/", "https://h.test/a/b")}, "https://h.test/a/"},
		"one section":     {map[string]string{"sitemap.xml": urlset("https://h.test/a/", "https://h.test/a/c.html")}, "https://h.test/"},
		"index":           {map[string]string{"sitemap.xml": index("https://h.test/d/en/sitemap.xml"), "en/sitemap.xml": ""}, "https://h.test/d/en/"},
		"foreign sitemap": {map[string]string{"sitemap.xml": urlset("https://h.test/x", "https://h.test/y")}, defaultMount},
		"CNAME":           {map[string]string{"CNAME": "\ufeffH.test\r\n"}, "https://h.test/"},
		"CNAME as in DNS": {map[string]string{"CNAME": "# ours\nh.test.\n"}, "https://h.test/"},
		"paths and CNAME": {map[string]string{"sitemap.xml": urlset("/", "/b"), "CNAME": "h.test"}, "https://h.test/"},
		"canonical":       {map[string]string{"index.html": `<link rel=canonical href="https://h.test/docs">`}, "https://h.test/docs/"},
		"canonical below": {map[string]string{"index.html": `<link rel=canonical href="https://h.test/docs/a/">`}, "https://h.test/docs/"},
		"links":           {map[string]string{"index.html": `<a href=/proj/a/></a><a href=/proj/b.html></a>`}, defaultMount + "proj/"},
		"one stray link":  {map[string]string{"index.html": `<a href="https://other.test/b.html"></a>`}, defaultMount},
	} {
		files := map[string]string{"index.html": "", "a/index.html": "", "a/c.html": "", "b.html": ""}
		maps.Copy(files, c.files)
		dir := writeFiles(t, files)
		if name == "index" {
			c.want = "https://h.test/d/"
		}
		scope := stored(t, located(t, dir, guessing()))
		equal(t, name, scope.Root, c.want)
		equal(t, name+": said", strings.Contains(guessed(scope), "--as-spelled"), c.want != defaultMount)
		equal(t, name+" as spelled", located(t, dir, Options{}).scope.Root, defaultMount)

		resumed := crawler(t, dir, guessing())
		resumed.Resume(scope)
		equal(t, name+" resumed", fetch(t, resumed, c.want+"b").Outcome, HTML)
	}
}

func TestRedirectsFile(t *testing.T) {
	const rules = "# moved\n/old  /a/  301 # why\n/news/*\t/a/:splat\n/y/:year/:slug /a/:slug.html 302\n/app/* /b.html 200\n/api/* https://api.test/:splat 200\n" +
		"/b.html /a/\n/hidden.html /a/ 301!\n/a /a/ 301!\n/gone /404.html 410\n/de /a/ 302 Language=de\n/lost /nowhere 200\n"
	for _, text := range []string{rules, "\ufeff" + strings.ReplaceAll(rules, "\n", "\r\n")} {
		dir := writeFiles(t, map[string]string{"index.html": "", "a/index.html": "", "b.html": "", "hidden.html": "", "_redirects": text})
		c := located(t, dir, guessing())
		for path, want := range map[string]Page{
			"/old/":        {Outcome: Redirect, Location: "a/index.html"},
			"/news/x/y":    {Outcome: Redirect, Location: "a/x/y"},
			"/y/2020/c":    {Outcome: Redirect, Location: "a/c.html"},
			"/hidden.html": {Outcome: Redirect, Location: "a/index.html"},
			"/app/x":       {Outcome: HTML}, "/b.html": {Outcome: HTML}, "/a": {Outcome: HTML}, "/api/x": {Outcome: File},
			"/gone": {Outcome: Broken}, "/de": {Outcome: Unknown}, "/lost": {Outcome: Broken}, "/y/2020": {Outcome: Broken}, "/older": {Outcome: Broken},
		} {
			got := fetch(t, c, path)
			equal(t, path, got.Outcome, want.Outcome)
			equal(t, path, strings.TrimPrefix(got.Location, defaultMount), want.Location)
		}
		mentions(t, guessed(c.scope), "_redirects", "1 of the 11")
		equal(t, "as spelled", fetch(t, located(t, dir, Options{}), "/old").Outcome, Broken)
	}
}

func TestFilesThatNeedNoLink(t *testing.T) {
	const noindex = `<META name=robots content=NoIndex>`
	files := map[string]string{
		"index.html": "", "404.html": "", "stub/index.html": `<meta http-equiv=refresh content="0;url=/">`,
		"thanks.html": "<style>" + strings.Repeat(" ", 9000) + "</style>" + noindex, "listed.html": noindex,
		"google1.html": "google-site-verification: google1.html", "words.html": "<p>noindex and refresh",
		"sitemap.xml": index("/s.xml"), "s.xml": urlset("/listed.html"),
	}
	standalone := func(o Options) string {
		c := located(t, writeFiles(t, files), o)
		list(t, c, "")
		return strings.ReplaceAll(strings.Join(stored(t, c).stored.Mount.Standalone, " "), defaultMount, "")
	}
	equal(t, "standalone", standalone(guessing()), "404.html google1.html stub/index.html thanks.html")
	equal(t, "as spelled", standalone(Options{}), "")
	files["index.html"] = noindex
	equal(t, "in a preview", standalone(guessing()), "404.html google1.html stub/index.html")
}

func TestANumberedPageIsNoErrorPage(t *testing.T) {
	files := map[string]string{"index.html": "", "404.html": "", "de/404.html": "", "200.html": ""}
	for n := 380; n < 420; n++ {
		files[fmt.Sprintf("post/%d.html", n)], files[fmt.Sprintf("page/%d/index.html", n)] = "", ""
	}
	c := located(t, writeFiles(t, files), guessing())
	list(t, c, "")
	equal(t, "standalone", strings.ReplaceAll(strings.Join(c.scope.stored.Mount.Standalone, " "), defaultMount, ""), "200.html 404.html de/404.html")
}

func TestAScriptsRedirect(t *testing.T) {
	const fallback = `<noscript><meta http-equiv="refresh" content="0; url=a.html"></noscript>`
	for text, moves := range map[string]bool{
		`<script>window.location.href = "/a.html";</script>`:                            true,
		"<script>\nlocation.replace(\n'a.html' + window.location.search\n)</script>":    true,
		fallback + `<script>var to = "a.html"; location.replace(to + hash)</script>`:    true,
		fallback + `<script src=app.js></script>`:                                       false,
		`<script>if (old) location = "a.html";</script>`:                                false,
		`<script>location.href = "/" + navigator.language;</script>`:                    false,
		`<script>location = "a.html";</script>` + strings.Repeat("<p>A page.", maxStub): false,
		`<script>track()</script><code>&lt;script&gt;location = "a.html";</code>`:       false,
	} {
		dir := writeFiles(t, map[string]string{"index.html": "", "a.html": "", "stub.html": text})
		c := located(t, dir, guessing())
		list(t, c, "")
		equal(t, text, fetch(t, c, "/stub.html").Location == defaultMount+"a.html", moves)
		equal(t, text, c.scope.IsStandalone(defaultMount+"stub.html"), moves)
		equal(t, "as spelled", fetch(t, located(t, dir, Options{}), "/stub.html").Location, "")
	}
}

func TestAnErrorPagesBaseMayLackItsSlash(t *testing.T) {
	dir := writeFiles(t, map[string]string{"index.html": "", "guide/index.html": "",
		"guide/404.html": `<base href="/project/guide"><a href="#top">Top</a>`})
	links := fetch(t, located(t, dir, guessing()), "/guide/404.html").Links
	equal(t, "links", len(links), 1)
	equal(t, "target", strings.TrimSuffix(links[0].URL, "index.html"), defaultMount+"guide/")
}
