package main

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
)

func TestLinksAreReadAsABrowserReadsThem(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "only the first real base counts",
		routes: routes{"/": htmlPage(`<!-- <base href="/c/"> --><base href="/d/"><base href="/e/"><a href="x">x</a>`)},
		plain:  "/d/x", list: "/ /d/x", requests: "/ /d/x",
		want: expected{listed: 2},
	}, {
		name:   "spaces around an href and a line break inside",
		routes: routes{"/": htmlPage("<a href=\"  /lo\r\nng\t \">x</a>")},
		plain:  "/long", list: "/ /long", requests: "/ /long",
		want: expected{listed: 2},
	}, {
		name:   "a relative link on a file and on a folder",
		routes: routes{"/": linksTo("/a", "/a/"), "/a": linksTo("b"), "/a/": linksTo("b")},
		plain:  "/b /a/b", list: "/ /a /a/ /b /a/b", requests: "/ /a /a/ /b /a/b",
		want: expected{listed: 5},
	}, {
		name:   "fragments and dot segments",
		routes: routes{"/": linksTo("/p#one", "/p#two", "/x/../p", "HTTP://{host}/p", "#top")},
		plain:  "/p", list: "/ /p /p#three", requests: "/ /p",
		want: expected{listed: 2},
	}, {
		name:   "spellings of one escape",
		routes: routes{"/": htmlPage(`<meta charset="utf-8">` + anchors("/café", "/caf%C3%A9", "/caf%c3%a9", "/~u", "/%7Eu", "/a%2Fb", "/a/b"))},
		plain:  "/caf%C3%A9 /~u /a%2Fb /a/b", list: "/ /café /caf%c3%a9 /%7Eu /~u /a%2fb /a/b",
		requests: "/ /caf%C3%A9 /~u /a%2Fb /a/b",
		want:     expected{listed: 5},
	}, {
		name:     "the order of a query and a final slash are kept",
		routes:   routes{"/": linksTo("/s?a=1&b=2", "/s?b=2&a=1", "/s/")},
		plain:    "/s /s/",
		list:     "/",
		requests: "/ /s?a=1&b=2 /s?b=2&a=1 /s/",
		want:     expected{listed: 1},
	}, {
		name:   "nofollow among other words",
		routes: routes{"/": htmlPage(`<a rel="external NoFollow" href="/a">a</a><a rel="nofollowing" href="/b">b</a>`)},
		plain:  "/a /b", list: "/ /a /b", flags: []string{"--links", "follow"},
		want: expected{listed: 3, unreachable: "/a"},
	}, {
		name: "noscript holds links, and templates, scripts and comments do not",
		routes: routes{"/": htmlPage(`<noscript><a href="/noscript">a</a></noscript><template><a href="/template">b</a></template>
			<script>document.write('<a href="/script">c</a>')</script><!-- <a href="/comment">d</a> -->`)},
		plain: "/noscript /template /script /comment", list: "/ /noscript /template /script /comment",
		want: expected{listed: 5, unreachable: "/template /script /comment"},
	}, {
		name:   "windows-1251 named in a meta tag",
		routes: routes{"/": htmlPage("<meta charset=\"windows-1251\"><a href=\"/\xe4\">a</a><a href=\"/q?\xe4\">b</a>")},
		plain:  "/%D0%B4 /q", list: "/ /д", requests: "/ /%D0%B4 /q?%E4",
		want: expected{listed: 2},
	}, {
		name:   "600 unclosed elements, and an empty SVG title",
		routes: routes{"/": htmlPage(strings.Repeat("<font>", 600) + anchors("/a") + "<svg><title/></svg>" + anchors("/b"))},
		plain:  "/a /b", list: "/ /a /b",
		want: expected{listed: 3},
	}})
}

func TestHostInCapitalsAndDefaultPortAreOneVertex(t *testing.T) {
	t.Parallel()
	// Only a mounted directory can have a host name and the default port here.
	dir := writeFiles(t, map[string]string{
		"index.html": anchors("https://SITE.INVALID/a.html", "https://site.invalid:443/b.html", "/a.html"),
		"a.html":     anchors("/"), "b.html": anchors("/"),
	})
	r := crawlJSON(t, dir, newCache(t), "--base-url", "https://site.invalid/").exits(0).result()
	expected{listed: 3}.check(t, r, "")
	if r.Consulted != 3 {
		t.Errorf("consulted %d, want 3", r.Consulted)
	}
}

// needsCookie redirects to location until a request has the cookie.
func needsCookie(location string, headers ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, err := r.Cookie("seen"); err == nil {
			linksTo("/", "/behind").ServeHTTP(w, r)
			return
		}
		respond(http.StatusFound, "", append([]string{"Location", location}, headers...)...).ServeHTTP(w, r)
	})
}

func TestRedirects(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "to a page that was fetched already",
		routes: routes{"/": linksTo("/a"), "/a": linksTo("/old"), "/old": redirectTo("/")},
		list:   "/ /a /old", requests: "/ /a /old",
		want: expected{listed: 3, redirected: "/old", connected: "accept"},
	}, {
		name:   "to a 404",
		routes: routes{"/": linksTo("/old"), "/old": redirectTo("/gone")},
		list:   "/ /old",
		want:   expected{listed: 2, broken: "/old", redirected: "/old", brokenLinks: "/old"},
	}, {
		name:   "in a loop",
		routes: routes{"/": linksTo("/a", "/self"), "/a": redirectTo("/b"), "/b": redirectTo("/a"), "/self": redirectTo("/self")},
		list:   "/ /a /self",
		want:   expected{listed: 3, broken: "/a /self", redirected: "/a /self", brokenLinks: "/a /self"},
	}, {
		name:   "to itself, for a cookie",
		routes: routes{"/": linksTo("/a"), "/a": needsCookie("/a", "Set-Cookie", "seen=1")},
		plain:  "/behind", list: "/ /a /behind",
		want: expected{listed: 3},
	}, {
		name: "by way of another URL, for a cookie",
		routes: routes{
			"/": linksTo("/a"), "/a": needsCookie("/set?next=/a"),
			"/set": respond(http.StatusFound, "", "Location", "/a", "Set-Cookie", "seen=1; Path=/"),
		},
		plain: "/behind", list: "/ /a /behind",
		want: expected{listed: 3},
	}, {
		name:   "by meta refresh, which keeps the page's other links",
		routes: routes{"/": linksTo("/old"), "/old": htmlPage(`<meta http-equiv="refresh" content="0; url=/new">` + anchors("/other"))},
		plain:  "/new /other", list: "/ /old /new /other",
		want: expected{listed: 4, redirected: "/old"},
	}, {
		name:   "by meta refresh in noscript, which is only a link",
		routes: routes{"/": linksTo("/a"), "/a": htmlPage(`<noscript><meta http-equiv="refresh" content="0;/nojs"></noscript>`)},
		plain:  "/nojs", list: "/ /a /nojs",
		want: expected{listed: 3},
	}})
}

func TestScopeFollowsTheStartsRedirect(t *testing.T) {
	t.Parallel()
	secure := newSite(t, routes{"/": linksTo("/a"), "/a": linksTo("/"), "/b": linksTo("/"), "/sitemap.xml": sitemapOf("/", "/a", "/b")})
	secure.StartTLS()
	old := serve(t, routes{"/": redirectTo(secure.URL + "/")})
	cache := newCache(t)
	crawled := crawlJSON(t, old.URL, cache, "--insecure").exits(0)
	expected{listed: 3, unreachable: "/b"}.check(t, crawled.result(), secure.URL)
	replayJSON(t, cache).exits(0).sameAs(crawled)
}

func TestRetryAfterHoldsBackTheWholeHost(t *testing.T) {
	t.Parallel()
	for name, retryAfter := range map[string]func() string{
		"seconds": func() string { return "1" },
		"a date":  func() string { return time.Now().Add(2 * time.Second).UTC().Format(http.TimeFormat) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var turnedAway atomic.Bool
			s := siteCase{list: "/ /a /b /c /d", routes: routes{"/": linksTo("/a", "/b", "/c", "/d")}}.serve(t)
			for _, path := range []string{"/a", "/b", "/c", "/d"} {
				s.set(path, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if turnedAway.Swap(true) {
						linksTo("/").ServeHTTP(w, r)
					} else {
						respond(http.StatusTooManyRequests, "", "Retry-After", retryAfter()).ServeHTTP(w, r)
					}
				}))
			}
			// The rate leaves time for the 429 to arrive before another request is due.
			r := crawlJSON(t, s.URL, newCache(t), "--rate", "4").exits(0).result()
			expected{listed: 5}.check(t, r, s.URL)
			hits := s.hits()
			first := slices.IndexFunc(hits, func(h hit) bool { return len(h.target) == len("/a") })
			if wait := hits[first+1].at.Sub(hits[first].at); wait < 900*time.Millisecond {
				t.Errorf("%s was asked for %v after the 429", hits[first+1].target, wait)
			}
		})
	}
}

func TestRobots(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "with a BOM",
		routes: routes{"/": linksTo("/a", "/private"), "/robots.txt": plainText("\ufeffUser-agent: *\nDisallow: /private\n")},
		plain:  "/a /private", list: "/ /a", requests: "/ /a",
		want: expected{listed: 2, blocked: "/private"},
	}, {
		name:   "answering 404",
		routes: routes{"/": linksTo("/private"), "/robots.txt": respond(http.StatusNotFound, "User-agent: *\nDisallow: /\n")},
		plain:  "/private", list: "/ /private", requests: "/ /private",
		want: expected{listed: 2},
	}, {
		name: "wildcards, ends and queries",
		routes: routes{
			"/":           linksTo("/a.pdf", "/a.pdf?x", "/s?y=1&b=2", "/s?b=2&y=1"),
			"/robots.txt": plainText("User-agent: *\nDisallow: /*.pdf$\nDisallow: /s?y=\n"),
		},
		plain: "/a.pdf /s", list: "/", requests: "/ /a.pdf?x /s?b=2&y=1",
		want: expected{listed: 1, blocked: "/a.pdf /s?y=1&b=2"},
	}, {
		name:   "forbidding the target of a redirect, and an entry of the list",
		routes: routes{"/": linksTo("/old"), "/old": redirectTo("/private/a"), "/robots.txt": plainText("User-agent: linksonde\nDisallow: /private\n")},
		list:   "/ /old /private/b", requests: "/ /old",
		want: expected{listed: 2, redirected: "/old", blocked: "/private/a", outOfScope: "/private/b", warnings: []string{"robots.txt"}},
	}, {
		name:   "set aside by its owner",
		routes: routes{"/": linksTo("/a"), "/robots.txt": plainText("User-agent: *\nDisallow: /\n")},
		plain:  "/a", list: "/ /a", flags: []string{"--ignore-robots"},
		want: expected{listed: 2},
	}})
}

func TestRobotsAnswering500AllowsNothing(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo(), "/robots.txt": respond(http.StatusInternalServerError, "")})
	crawlJSON(t, s.URL, newCache(t)).refuses("robots.txt", "500")
	samePaths(t, "requests", s.takePages(), "", "")
}

// gzipped serves a sitemap that is compressed so many times.
func gzipped(times int, xml string, headers ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := strings.ReplaceAll(xml, "{origin}", "http://"+r.Host)
		for range times {
			body = deflate(body)
		}
		respond(http.StatusOK, body, headers...).ServeHTTP(w, r)
	})
}

func deflate(text string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text) // a strings.Builder cannot fail
	_ = w.Close()
	return packed.String()
}

func sitemapIndex(paths ...string) http.Handler {
	var xml strings.Builder
	for _, path := range paths {
		xml.WriteString("<sitemap><loc>{origin}" + path + "</loc></sitemap>")
	}
	return xmlFile(`<sitemapindex xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">` + xml.String() + "</sitemapindex>")
}

func TestSitemaps(t *testing.T) {
	t.Parallel()
	home, named := linksTo("/a"), plainText("Sitemap: {origin}/sitemap.xml.gz\n")
	checkSites(t, []siteCase{{
		name:   "gzipped again in transit",
		routes: routes{"/": home, "/robots.txt": named, "/sitemap.xml.gz": gzipped(2, urlset("/", "/a", "/b"), "Content-Encoding", "gzip")},
		plain:  "/a /b",
		want:   expected{listed: 3, unreachable: "/b"},
	}, {
		name:   "named .gz and not gzipped",
		routes: routes{"/": home, "/robots.txt": named, "/sitemap.xml.gz": gzipped(0, urlset("/", "/a", "/b"), "Content-Type", "application/gzip")},
		plain:  "/a /b",
		want:   expected{listed: 3, unreachable: "/b"},
	}, {
		name: "untidy, with entries that are no pages",
		routes: routes{"/": home, "/sitemap.xml": xmlFile("\ufeff\n" + `<?xml version="1.0"?>
			<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9" xmlns:xhtml="http://www.w3.org/1999/xhtml"
				xmlns:image="http://www.google.com/schemas/sitemap-image/1.1" xmlns:video="http://www.google.com/schemas/sitemap-video/1.1">
			<url><loc><![CDATA[{origin}/]]></loc><image:image><image:loc>{origin}/i.png</image:loc></image:image></url>
			<url><loc> {origin}/a </loc><video:video><video:content_loc>{origin}/v.mp4</video:content_loc></video:video></url>
			<url><loc>{origin}/b?x=1&y=2</loc><xhtml:link rel="alternate" hreflang="de" href="{origin}/de"/></url>
			</urlset>`)},
		plain: "/a /b", requests: "/ /a /b?x=1&y=2 /de",
		want: expected{listed: 3, unreachable: "/b?x=1&y=2"},
	}, {
		name:   "answering with an HTML page",
		routes: routes{"/": home, "/sitemap.xml": htmlPage("<!DOCTYPE html><title>Welcome</title>")},
		plain:  "/a",
		want:   expected{warnings: []string{"no sitemap"}, connected: "undecided"},
	}, {
		name:   "one file of an index fails",
		routes: routes{"/": home, "/sitemap.xml": sitemapIndex("/sitemap-1.xml", "/sitemap-2.xml"), "/sitemap-1.xml": sitemapOf("/", "/a")},
		plain:  "/a",
		want:   expected{listed: 2, listIncomplete: true, warnings: []string{"incomplete"}},
	}, {
		name:   "an index that lists itself",
		routes: routes{"/": home, "/sitemap.xml": sitemapIndex("/sitemap.xml", "/sitemap-1.xml"), "/sitemap-1.xml": sitemapOf("/", "/a")},
		plain:  "/a",
		want:   expected{listed: 2},
	}, {
		name:   "on another host",
		routes: routes{"/": home},
		plain:  "/a", list: "http://other.invalid/ http://other.invalid/a", flags: []string{"--as-spelled"},
		want: expected{outOfScope: "http://other.invalid/ http://other.invalid/a", warnings: []string{"http://other.invalid", "list"}},
	}, {
		name:   "spelling a folder otherwise than the links do",
		routes: routes{"/": linksTo("/x/", "/y/")},
		plain:  "/x/ /x/index.html /y/ /y", list: "/ /x/index.html /y",
		want: expected{listed: 3, unreachable: "/x/index.html /y", warnings: []string{"twin"}},
	}})
}

func TestSitemapWithTheWrongSchemeMakesNoOrphans(t *testing.T) {
	t.Parallel()
	s := newSite(t, routes{"/": linksTo("/a"), "/a": linksTo("/"), "/sitemap.xml": sitemapOf("http://{host}/", "http://{host}/a")})
	s.StartTLS()
	r := crawlJSON(t, s.URL, newCache(t), "--insecure", "--as-spelled").exits(0).result()
	insecure := strings.Replace(s.URL, "https", "http", 1)
	if r.Listed != 0 || r.OutOfScope.Count != 2 || !strings.Contains(r.Warnings[0], insecure) || !strings.Contains(r.Warnings[0], s.URL) {
		t.Errorf("listed %d, out of scope %d, warnings %q", r.Listed, r.OutOfScope.Count, r.Warnings)
	}
}

func TestIncompleteListIsToldInEveryOutput(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo(), "/sitemap.xml": sitemapIndex("/sitemap-1.xml", "/sitemap-2.xml"), "/sitemap-1.xml": sitemapOf("/")})
	cache := newCache(t)
	for _, args := range [][]string{
		{"crawl", s.URL, "--cache", cache}, {"replay", cache}, {"test", "connected", cache}, {"estimate", "components", cache},
	} {
		want := map[string]exitCode{"test": exitUndecided}[args[0]]
		for _, format := range []string{"text", "json"} {
			if o := invoke(t, append(args, "--format", format)...).exits(want); !strings.Contains(o.stdout, "/sitemap-2.xml") {
				t.Errorf("%q does not name the file that failed:\n%s", o.args, o.stdout)
			}
		}
	}
}

func TestSoft404sAreWarnedOf(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "a page",
		routes: routes{"/": linksTo("/gone"), "*": linksTo("/")},
		list:   "/",
		want:   expected{listed: 1, warnings: []string{"soft 404"}},
	}, {
		name:   "a redirect home",
		routes: routes{"/": linksTo("/gone"), "/robots.txt": http.NotFoundHandler(), "*": redirectTo("/")},
		list:   "/",
		want:   expected{listed: 1, warnings: []string{"soft 404"}},
	}})
}

func TestEndlessCalendar(t *testing.T) {
	t.Parallel()
	// Twenty unlisted pages of an archive lead to ten posts each.
	all := routes{"/": linksTo("/calendar?day=0", "/archive/0"), "/calendar": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		day, _ := strconv.Atoi(r.URL.Query().Get("day"))
		linksTo("/", fmt.Sprint("/calendar?day=", day+1)).ServeHTTP(w, r)
	})}
	list := []string{"/", "/orphan"}
	all["/orphan"] = linksTo("/")
	for page := range 20 {
		links := []string{fmt.Sprint("/archive/", min(page+1, 19))}
		for post := range 10 {
			path := fmt.Sprint("/post/", 10*page+post)
			all[path], links, list = linksTo("/"), append(links, path), append(list, path)
		}
		all[fmt.Sprint("/archive/", page)] = linksTo(links...)
	}
	all["/sitemap.xml"] = sitemapOf(list...)

	t.Run("the budget goes elsewhere", func(t *testing.T) {
		t.Parallel()
		s := serve(t, all)
		r := crawlJSON(t, s.URL, newCache(t), "--budget", "150", "--seed", "1").exits(0).result()
		days := slices.DeleteFunc(s.takePages(), func(target string) bool { return !strings.HasPrefix(target, "/calendar") })
		if got := r.Measures["unreachable"].Certain; len(days) > 50 || got != (result.Interval{Low: 0, High: 1}) {
			t.Errorf("%d of 150 fetches went on the calendar, and unreachable is %v", len(days), got)
		}
	})
	t.Run("a crawl of everything stops at a stated limit", func(t *testing.T) {
		t.Parallel()
		r := crawlJSON(t, serve(t, all).URL, newCache(t), "--budget", "all", "--as-spelled").exits(0).result()
		if got := r.Measures["unreachable"].Certain; r.Complete || got.Exact() || !strings.Contains(strings.Join(r.Warnings, " "), "limit") {
			t.Errorf("complete %v, unreachable %v, warnings %q", r.Complete, got, r.Warnings)
		}
	})
}
