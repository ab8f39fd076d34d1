package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
)

func canonicalTo(url string, links ...string) http.Handler {
	return htmlPage(`<link rel=canonical href="` + url + `">` + anchors(links...))
}

func TestOnePageUnderManySpellings(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "escapes, asked for as the list has them",
		routes: routes{"/": linksTo("/a=b", "/x%2Fy")},
		plain:  "/a%3Db /x/y /x%2Fy", list: "/ /a%3Db /x/y", requests: "/ /a%3Db /x/y /x%2Fy",
		want: expected{listed: 3, unreachable: "/x/y"},
	}, {
		name:   "as spelled",
		routes: routes{"/": linksTo("/a=b", "/c?utm_source=x", "/copy"), "/copy": canonicalTo("/d", "/")},
		plain:  "/a%3Db /a=b /c /d", list: "/ /a%3Db /c /d", flags: []string{"--as-spelled"},
		want: expected{listed: 4, unreachable: "/a%3Db /c /d", warnings: []string{"--drop-param 'utm_source'"}},
	}, {
		name:   "a copy leads to its canonical, which is no link if it is broken",
		routes: routes{"/": linksTo("/copy", "/odd"), "/copy": canonicalTo("/d", "/"), "/odd": canonicalTo("/gone", "/")},
		plain:  "/d", list: "/ /d",
		want: expected{listed: 2},
	}, {
		name:   "letter case stays, and is named",
		routes: routes{"/": linksTo("/About")},
		plain:  "/About /about", list: "/ /about",
		want: expected{listed: 2, unreachable: "/about", warnings: []string{"/About"}},
	}, {
		name:   "hreflang is no link, and is named",
		routes: routes{"/": htmlPage(`<link rel=alternate hreflang=de href=/de/>`), "/de/": linksTo("/", "/de/a")},
		plain:  "/de/a", list: "/ /de/ /de/a",
		want: expected{listed: 3, unreachable: "/de/ /de/a", warnings: []string{"named by hreflang but not linked"}},
	}, {
		name:   "robots.txt may hide the way",
		routes: routes{"/": linksTo("/hub"), "/robots.txt": plainText("User-agent: *\nDisallow: /hub")},
		plain:  "/a", list: "/ /a",
		want: expected{listed: 2, unreachable: "/a", blocked: "/hub", warnings: []string{"--ignore-robots"}},
	}, {
		name:   "a link without the base path, but not a switch of language",
		routes: routes{"/de/": linksTo("a", "b", "/"), "/de/a": linksTo("/de/", "/a", "/b")},
		plain:  "/de/b", list: "/de/ /de/a /de/b", start: "/de/",
		want: expected{listed: 3, warnings: []string{"(1 in all) lack the site's base path, and are not followed: /b on /de/a"}},
	}})
}

func TestAReplayInAnotherViewFindsAPageUnderItsStoredSpelling(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": htmlPage(`<nav><a href="/%40hub">x</a></nav><a href="/@hub">x</a>`), "/%40hub": linksTo("/a"), "/a": linksTo("/"), "/sitemap.xml": sitemapOf("/", "/a")})
	cache := crawled(t, s.URL)
	s.Close()
	r := replayJSON(t, cache, "--links", "content").exits(0).result()
	isExact(t, r, map[string]int{"unreachable": 0})
}

func TestEachGuessIsOneLine(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{
		"/":            htmlPage(`<meta name=generator content="WordPress 6">` + anchors("/a?utm_source=x", "/a?gclid=1", "/b=c", "https://live.invalid/a")),
		"/sitemap.xml": sitemapOf("https://live.invalid/", "https://live.invalid/a", "https://live.invalid/b%3Dc"), "/a": linksTo("/"), "/b%3Dc": linksTo("/"),
	})
	cache := newCache(t)
	crawled := crawlJSON(t, s.URL, cache).exits(0)
	want := []string{"--platform none", "copy of https://live.invalid/", "utm_source", "/b%3Dc and /b=c"}
	if got := crawled.result().Guesses; !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("guesses %q, want ones with %q", got, want)
	}
	replayJSON(t, cache).exits(0).sameAs(crawled)
}

func TestSoft404sAreBroken(t *testing.T) {
	t.Parallel()
	errorPage := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		htmlPage("<title>Not found: "+r.URL.Path+"</title>"+anchors("/")).ServeHTTP(w, r)
	})
	about := htmlPage("<title>Why a page is not found</title>" + anchors("/"))
	checkSites(t, []siteCase{{
		name:   "in place",
		routes: routes{"/": linksTo("/gone", "/lost", "/help"), "/help": about, "/robots.txt": http.NotFoundHandler(), "*": errorPage},
		list:   "/ /gone /help",
		want:   expected{listed: 3, broken: "/gone", brokenLinks: "/gone /lost", warnings: []string{"count as broken"}},
	}, {
		name:   "by a redirect",
		routes: routes{"/": linksTo("/gone", "/old"), "/old": redirectTo("/"), "/404.html": about, "/robots.txt": http.NotFoundHandler(), "*": redirectTo("/404.html")},
		list:   "/ /gone",
		want:   expected{listed: 2, broken: "/gone", redirected: "/gone", brokenLinks: "/gone", warnings: []string{"count as broken"}},
	}, {
		name: "behind a redirect that adds a slash",
		routes: routes{
			"/": linksTo("/gone/", "/help"), "/help": about, "/robots.txt": http.NotFoundHandler(),
			probePath: redirectTo(probePath + "/"), "*": errorPage,
		},
		list: "/ /gone/ /help",
		want: expected{listed: 3, broken: "/gone/", brokenLinks: "/gone/", warnings: []string{"count as broken"}},
	}, {
		name:   "not on a site that respells the URL first",
		routes: routes{"/": linksTo("/help"), "/help": about, probePath: redirectTo("/Linksonde-no-such-page/")},
		list:   "/ /help",
		want:   expected{listed: 2},
	}, {
		name:   "not on a site that admits its errors",
		routes: routes{"/": linksTo("/help"), "/help": about},
		list:   "/ /help",
		want:   expected{listed: 2},
	}})
	s := serve(t, routes{"/": linksTo("/gone"), "/sitemap.xml": sitemapOf("/", "/gone"), "/robots.txt": http.NotFoundHandler(), "*": errorPage})
	crawlJSON(t, s.URL, newCache(t), "--fail-on", "broken>0").exits(1)
}

func TestTheCauseOfAnAbsurdResult(t *testing.T) {
	t.Parallel()
	each := func(format string) (paths []string) {
		for i := range 30 {
			paths = append(paths, fmt.Sprintf(format, i))
		}
		return paths
	}
	list := sitemapOf(append(each("/p%d"), "/")...)
	for want, r := range map[string]routes{
		"--base-url 'https://live.invalid/'": {"/": linksTo(each("https://live.invalid/p%d")...)},
		"--drop-param 'from'":                {"/": linksTo(each("/p%d?from=menu")...)},
		"its twin":                           {"/": linksTo(each("/p%d/")...)},
		"--render":                           {"/": htmlPage(`<div id=root></div><script src=/app.js></script>`)},
		"--ignore-robots":                    {"/": linksTo("/all"), "/robots.txt": plainText("User-agent: *\nDisallow: /all")},
		"the final slash": {"/": linksTo(each("/p%d")...), "*": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if strings.HasPrefix(r.URL.Path, "/p") && !strings.HasSuffix(r.URL.Path, "/") {
				redirectTo(r.URL.Path+"/").ServeHTTP(w, r)
			} else {
				linksTo("/").ServeHTTP(w, r)
			}
		})},
		"out of date": {"/": linksTo(), "*": http.NotFoundHandler()},
		"":            {"/": linksTo(each("/p%d")[:15]...)},
	} {
		if r["/sitemap.xml"] = list; r["*"] == nil {
			r["*"] = linksTo("/")
		}
		causes := crawlJSON(t, serve(t, r).URL, newCache(t)).exits(0).result().Causes
		if got := strings.Join(causes, " "); !strings.Contains(got, want) || (want == "") != (got == "") || strings.Contains(got, "--host") {
			t.Errorf("causes %q, want one with %q", causes, want)
		}
	}
}

func TestABuildDirectoryWithNoFlags(t *testing.T) {
	t.Parallel()
	const site = "https://site.invalid"
	dir, cache := writeFiles(t, map[string]string{
		"index.html": anchors(site+"/docs/a/", "/docs/old", "/docs/gone/"), "a/index.html": anchors("/docs/"), "b/index.html": anchors("/docs/"),
		"orphan.html": anchors("/docs/"), "404.html": anchors("/docs/"), "page/1/index.html": `<meta http-equiv=refresh content="0;url=/docs/">`,
		"_redirects": "/old /b/", "sitemap.xml": urlset(site+"/docs/", site+"/docs/a/", site+"/docs/b/", site+"/docs/orphan.html"),
	}), newCache(t)
	crawlJSON(t, dir, cache, "--budget", "2").exits(0)
	crawled := crawlJSON(t, dir, cache, "--continue", "--budget", "all").exits(0)
	expected{listed: 6, unreachable: "/docs/orphan.html", brokenLinks: "/docs/gone/"}.check(t, crawled.result(), site)
	replayJSON(t, cache).exits(0).sameAs(crawled)
}

func TestPathsFromTheDirectoryStillMatchOnceItsAddressIsGuessed(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, map[string]string{
		"index.html": `<link rel=canonical href="https://site.invalid/docs/">`, "a.html": anchors("./"), "b.html": anchors("./"), "c.html": anchors("./"),
		"list.txt": "/\n/a.html\n/docs/b.html\n/c.html\n/logo.png\n/app.js\n",
	})
	r := crawlJSON(t, dir, newCache(t), "--urls", dir+"/list.txt", "--exclude", "/a.html", "--allow", "/b.html").exits(0).result()
	expected{listed: 3, unreachable: "/docs/c.html", outOfScope: "/docs/a.html"}.check(t, r, "https://site.invalid")
	if got := strings.Join(r.Guesses, " "); !strings.Contains(got, "not counted as pages: 2") {
		t.Errorf("guesses: %s", got)
	}
}
