package main

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/testers"
)

var pdf = respond(http.StatusOK, "%PDF-1.7", "Content-Type", "application/pdf")

func TestHome(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "has a twin with index.html",
		routes: routes{"/": linksTo("/a"), "/index.html": linksTo("/a"), "/a": linksTo("/")},
		list:   "/index.html /a",
		want:   expected{listed: 2, connected: testers.Accept},
	}, {
		name:   "has a twin without index.html",
		routes: routes{"/": linksTo("/a"), "/index.html": linksTo("/a"), "/a": linksTo("/index.html")},
		list:   "/ /a", start: "/index.html",
		want: expected{listed: 2, connected: testers.Accept},
	}, {
		name:   "takes in its redirects",
		routes: routes{"/": redirectTo("/en/"), "/en/": linksTo("/en/a", "/fr/"), "/en/a": linksTo("/en/"), "/fr/": linksTo("/en/")},
		list:   "/ /en/ /en/a /fr/",
		want:   expected{listed: 4, redirected: "/", connected: testers.Accept},
	}, {
		name: "takes in its canonical",
		routes: routes{
			"/":     htmlPage(`<link rel="canonical" href="/home">` + anchors("/a")),
			"/home": linksTo("/a"), "/a": linksTo("/"),
		},
		list: "/home /a",
		want: expected{listed: 2, connected: testers.Accept},
	}})
}

func TestScope(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "is the start's directory",
		routes: routes{"/docs/start": linksTo("a", "/blog/", "/docs-old/")},
		start:  "/docs/start", plain: "/docs/a /blog/", list: "/docs/start /docs/a /blog/", requests: "/docs/start /docs/a",
		want: expected{listed: 2, outOfScope: "/blog/"},
	}, {
		name:   "gains a final slash by a redirect",
		routes: routes{"/docs": redirectTo("/docs/"), "/docs/": linksTo("a", "/blog/"), "/docs/a": linksTo("./")},
		start:  "/docs", list: "/docs/ /docs/a /blog/", requests: "/docs /docs/ /docs/a",
		want: expected{listed: 2, outOfScope: "/blog/"},
	}, {
		name:   "less what is excluded",
		routes: routes{"/": linksTo("/a", "/admin/b", "/c.pdf")},
		plain:  "/a", list: "/ /a /admin/b", flags: []string{"--exclude", "/admin/*", "--exclude", "*.pdf"}, requests: "/ /a",
		want: expected{listed: 2, outOfScope: "/admin/b"},
	}, {
		name:   "only what is included, and the start",
		routes: routes{"/": linksTo("/docs/a", "/b")},
		plain:  "/docs/a", list: "/ /docs/a /b", flags: []string{"--include", "/docs/*"}, requests: "/ /docs/a",
		want: expected{listed: 2, outOfScope: "/b"},
	}, {
		name:   "without tracking parameters",
		routes: routes{"/": linksTo("/a?utm_source=x", "/a?utm_medium=y", "/b?id=1&utm_source=x")},
		plain:  "/a /b", list: "/ /a?utm_term=z /b?id=1", flags: []string{"--drop-param", "utm_*"}, requests: "/ /a /b?id=1",
		want: expected{listed: 3},
	}})
}

func TestMoreHosts(t *testing.T) {
	t.Parallel()
	blog := serve(t, routes{})
	s := serve(t, routes{"/": linksTo(blog.URL + "/post"), "/a": linksTo("/"), "/sitemap.xml": sitemapOf("/", "/a")})
	blog.set("/post", linksTo(s.URL+"/a"))

	expected{listed: 2, unreachable: "/a"}.check(t, crawlJSON(t, s.URL, newCache(t)).exits(0).result(), s.URL)
	if hits := blog.hits(); len(hits) > 0 {
		t.Errorf("a host out of scope was asked for %s", hits[0].target)
	}
	expected{listed: 2}.check(t, crawlJSON(t, s.URL, newCache(t), "--host", blog.URL).exits(0).result(), s.URL)
}

// chain returns so many pages in a row that lead nowhere else, from /c/0 on.
func chain(pages int) routes {
	all := routes{"/": linksTo("/c/0")}
	for i := range pages {
		all[fmt.Sprint("/c/", i)] = linksTo(fmt.Sprint("/c/", min(i+1, pages-1)))
	}
	return all
}

func TestMeasures(t *testing.T) {
	t.Parallel()
	faulty := routes{"/": linksTo("/legal", "/gone"), "/legal": linksTo(), "/404.html": linksTo("/")}
	checkSites(t, []siteCase{{
		name:   "leaves are no evidence against connectivity",
		routes: routes{"/": linksTo("/a", "/a.pdf", "/gone", "/away"), "/a.pdf": pdf, "/away": redirectTo("http://other.invalid/")},
		plain:  "/a", list: "/ /a /a.pdf /gone /away",
		want: expected{listed: 5, broken: "/gone", brokenLinks: "/gone", redirected: "/away", connected: testers.Accept},
	}, {
		name:   "unlisted pages carry paths, and are not counted",
		routes: routes{"/": linksTo("/page/2", "/unlisted-end", "/unlisted-gone"), "/page/2": linksTo("/a"), "/unlisted-end": linksTo()},
		plain:  "/a", list: "/ /a",
		want: expected{listed: 2, brokenLinks: "/unlisted-gone", connected: testers.Accept},
	}, {
		name:   "an island is unreachable and trapped",
		routes: routes{"/": linksTo(), "/a": linksTo("/b"), "/b": linksTo("/a")},
		list:   "/ /a /b",
		want:   expected{listed: 3, unreachable: "/a /b", trapped: "/a /b", connected: testers.Reject},
	}, {
		name:   "a broken page that nothing links to is no broken link",
		routes: routes{"/": linksTo(), "/error": respond(http.StatusInternalServerError, "")},
		list:   "/ /gone /error",
		want:   expected{listed: 3, unreachable: "/gone /error", broken: "/gone /error"},
	}, {
		name:   "a trap holds at most 100 URLs",
		routes: chain(101), list: "/ /c/0 /c/1",
		want: expected{listed: 3, trapped: "/c/1", connected: testers.Reject},
	}, {
		name:   "nothing allowed",
		routes: faulty, list: "/ /legal /gone /404.html",
		want: expected{listed: 4, unreachable: "/404.html", trapped: "/legal", broken: "/gone", brokenLinks: "/gone", connected: testers.Reject},
	}, {
		name:   "all faults allowed",
		routes: faulty, list: "/ /legal /gone /404.html", flags: []string{"--allow", "404.html", "--allow", "/legal", "--allow", "/go*"},
		want: expected{listed: 4, connected: testers.Accept},
	}, {
		name:   "an allowed page still carries paths",
		routes: routes{"/": linksTo("/map"), "/map": linksTo("/a")},
		plain:  "/a", list: "/ /map /a", flags: []string{"--allow", "/map"},
		want: expected{listed: 3},
	}, {
		name:   "with no list, witnesses and broken links are still found",
		routes: faulty,
		want:   expected{brokenLinks: "/gone", warnings: []string{"--sitemap or --urls"}, connected: testers.Reject},
	}})
}

func TestNoListMeansNoStatistics(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/robots.txt": http.NotFoundHandler(), "/sitemap.xml": http.NotFoundHandler(), "*": shop(1000)})
	r := crawlJSON(t, s.URL, newCache(t), "--budget", "100").exits(0).result()
	if names := slices.Sorted(maps.Keys(r.Measures)); r.Listed != 0 || r.Complete || !slices.Equal(names, []string{"broken-assets", "broken-fragments", "broken-links"}) {
		t.Errorf("listed %d, complete %v, measures %v", r.Listed, r.Complete, names)
	}
	if got := r.Measures["broken-links"]; got.Certain.High != result.Unbounded || got.Likely.High != result.Unbounded {
		t.Errorf("broken links have an upper end: %+v", got.Bounds)
	}
	for name, test := range r.Tests {
		if test.Basis == testers.Statistical || test.Verdict == testers.Accept {
			t.Errorf("%s: %+v", name, test)
		}
	}
}

func TestViews(t *testing.T) {
	t.Parallel()
	const targets = "/a /area /iframe /nofollow /nav /header /footer /aside /role /card /new /next /by-meta /by-header"
	s := siteCase{plain: targets, list: "/ " + targets, routes: routes{
		"/": htmlPage(`<link rel="next" href="/next"><link rel="stylesheet" href="/style.css"><a href="/a">a</a><map><area href="/area"></map>
			<iframe src="/iframe"></iframe><a rel="nofollow" href="/nofollow">n</a><nav><a href="/nav">n</a></nav>
			<header><a href="/header">h</a></header><footer><a href="/footer">f</a></footer><aside><a href="/aside">s</a></aside>
			<div role="navigation"><a href="/role">r</a></div><p class="card"><a href="/card">c</a><a href="/old">o</a></p>` + anchors("/meta", "/tagged")),
		"/old":    redirectTo("/new"),
		"/meta":   htmlPage(`<meta name="robots" content="noindex, nofollow">` + anchors("/by-meta")),
		"/tagged": respond(http.StatusOK, anchors("/by-header"), "Content-Type", "text/html", "X-Robots-Tag", "nofollow"),
	}}.serve(t)
	cache := newCache(t)
	crawlJSON(t, s.URL, cache).exits(0)

	for view, unreachable := range map[string]string{
		"all":         "/next",
		"follow":      "/next /nofollow /by-meta /by-header",
		"content":     "/next /nav /header /footer /aside /role",
		"next":        strings.Replace(targets, "/next", "", 1),
		"css:.card a": strings.Replace(targets, "/card /new", "", 1),
	} {
		live := crawlJSON(t, s.URL, newCache(t), "--links", view).exits(0).result()
		samePaths(t, view, live.Measures["unreachable"].URLs, s.URL, unreachable)
		if offline := replayJSON(t, cache, "--links", view); strings.HasPrefix(view, "css:") {
			offline.refuses(".card a")
		} else {
			samePaths(t, view+", offline", offline.exits(0).result().Measures["unreachable"].URLs, s.URL, unreachable)
		}
	}
}

func TestSequences(t *testing.T) {
	t.Parallel()
	next := func(target string) string { return `<a rel="next" href="` + target + `">next</a>` + anchors("/") }
	for name, c := range map[string]struct {
		extra routes
		want  testers.Verdict
	}{
		"a chain":                     {routes{"/x": linksTo("/")}, testers.Accept},
		"a fork":                      {routes{"/x": htmlPage(next("/2"))}, testers.Reject},
		"a fork behind a redirect":    {routes{"/x": htmlPage(next("/old")), "/old": redirectTo("/2")}, testers.Reject},
		"a copy that names its first": {routes{"/x": htmlPage(`<link rel="canonical" href="/1">` + next("/2"))}, testers.Accept},
	} {
		s := siteCase{plain: "/3", list: "/ /1 /2 /3 /x", routes: routes{
			"/": linksTo("/1", "/2", "/3", "/x"), "/1": htmlPage(next("/2")), "/2": htmlPage(next("/3")),
		}}.serve(t)
		for path, handler := range c.extra {
			s.set(path, handler)
		}
		r := crawlJSON(t, s.URL, newCache(t)).exits(0).result()
		if got := r.Tests[rules.Sequences]; got.Verdict != c.want || c.want == testers.Reject && got.Witness.Vertices[0] != s.URL+"/2" {
			t.Errorf("%s: %+v, want %s", name, got, c.want)
		}
	}
}

var (
	stalls = http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	resets = http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
)

// endless sends a text again and again, until the client leaves.
func endless(text string, pause time.Duration) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		for ; r.Context().Err() == nil; time.Sleep(pause) {
			_, _ = io.WriteString(w, text) // a failure ends the context
			_ = http.NewResponseController(w).Flush()
		}
	})
}

func TestUnknownPagesWidenTheAnswer(t *testing.T) {
	t.Parallel()
	for name, handler := range map[string]http.Handler{
		"timed out": stalls,
		"reset":     resets,
		"429":       respond(http.StatusTooManyRequests, ""),
		"503":       respond(http.StatusServiceUnavailable, ""),
		"dripping":  endless("<p>", 100*time.Millisecond),
		"endless":   endless(strings.Repeat("x", 1<<16), 0),
		"cut short": http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "text/html")
			w.Header().Set("Content-Length", "1000")
			_, _ = io.WriteString(w, "<p>The links come later.")
		}),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := siteCase{routes: routes{"/": linksTo("/hub"), "/hub": handler}, plain: "/a", list: "/ /hub /a"}.serve(t)
			cache := newCache(t)
			crawled := crawlJSON(t, s.URL, cache, "--timeout", "1s").exits(0)
			r := crawled.result()
			sameExamples(t, "unknown", r.Unknown, s.URL, "/hub")
			for _, name := range []string{"unreachable", "trapped", "broken"} {
				if m := r.Measures[name]; m.Certain != (result.Interval{Low: 0, High: 1}) || len(m.URLs) > 0 {
					t.Errorf("%s: %+v, want 0 to 1", name, m)
				}
			}
			if got := r.Tests[rules.StrongConnectivity]; r.Complete || got.Verdict != testers.Undecided {
				t.Errorf("complete %v, strong connectivity %+v", r.Complete, got)
			}
			replayJSON(t, cache).exits(0).sameAs(crawled)

			s.takePages()
			s.set("/hub", linksTo("/a"))
			expected{listed: 3}.check(t, crawlJSON(t, s.URL, cache, "--continue").exits(0).result(), s.URL)
			samePaths(t, "requests of --continue", s.takePages(), "", "/hub")
		})
	}
}

func TestDirectories(t *testing.T) {
	t.Parallel()
	const mount = "http://dir.invalid"
	absolute := map[string]string{"index.html": anchors("https://site.invalid/docs/a.html"), "a.html": anchors("/docs/")}
	for _, c := range []struct {
		name, origin string
		files        map[string]string
		flags        []string
		want         expected
	}{{
		name: "a vertex is a file, found as static hosts find it", origin: mount,
		files: map[string]string{
			"index.html": anchors("/x/", "/x/index.html", "/y", "/z", "a b.html?q=1", "logo.png", "/gone"), "logo.png": "PNG",
			"x/index.html": anchors("../"), "y.html": anchors("/"), "z/index.html": anchors("/"), "a b.html": anchors("."),
			"orphan.html": anchors("/"),
		},
		want: expected{listed: 6, unreachable: "/orphan.html", brokenLinks: "/gone"},
	}, {
		name: "absolute links are external without --base-url", origin: mount, files: absolute, flags: []string{"--as-spelled"},
		want: expected{listed: 2, unreachable: "/a.html", trapped: "/a.html", brokenLinks: "/docs/", warnings: []string{"--base-url https://site.invalid/docs/"}},
	}, {
		name: "a site that was built for a subdirectory", origin: mount, flags: []string{"--as-spelled"},
		files: map[string]string{"index.html": anchors("/docs/a/", "https://other.invalid/"), "a/index.html": anchors("../")},
		want:  expected{listed: 2, unreachable: "/a/index.html", brokenLinks: "/docs/a/", warnings: []string{"--base-url /docs/"}},
	}, {
		name: "one link to a namesake elsewhere", origin: mount,
		files: map[string]string{"index.html": anchors("a.html", "https://other.invalid/a.html"), "a.html": anchors("/")},
		want:  expected{listed: 2},
	}, {
		name: "--base-url maps them", origin: "https://site.invalid", files: absolute, flags: []string{"--base-url", "https://site.invalid/docs/"},
		want: expected{listed: 2, connected: testers.Accept},
	}} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir, cache := writeFiles(t, c.files), newCache(t)
			crawled := crawlJSON(t, dir, cache, c.flags...).exits(0)
			c.want.check(t, crawled.result(), c.origin)
			must(t, os.RemoveAll(dir))
			replayJSON(t, cache).exits(0).sameAs(crawled)
		})
	}
}

func TestLinksCannotLeaveADirectory(t *testing.T) {
	t.Parallel()
	parent := writeFiles(t, map[string]string{
		"outside.html":    anchors("/seen-outside"),
		"site/index.html": anchors("../outside.html", "%2e%2e/outside.html", "..%2Foutside.html", `..\outside.html`, "..%5Coutside.html"),
	})
	r := crawlJSON(t, filepath.Join(parent, "site"), newCache(t)).exits(0).result()
	expected{listed: 1, brokenLinks: "/outside.html /..%2Foutside.html /..%5Coutside.html"}.check(t, r, "http://dir.invalid")
}

func TestTheSpellingsOfHomeMakeNoFork(t *testing.T) {
	t.Parallel()
	first := htmlPage(`<link rel=next href=/2.html><a href=/index.html>home</a>`)
	s, cache := siteCase{list: "/index.html /2.html /3.html", routes: routes{
		"/": first, "/index.html": first, "/2.html": htmlPage(`<link rel=next href=/3.html>`), "/3.html": linksTo("/"),
	}}.serve(t), newCache(t)
	crawlJSON(t, s.URL, cache, "--fail-on", rules.Sequences).exits(0)
	crawlJSON(t, s.URL, cache).exits(0)
	if report := invoke(t, "report", cache, "--format", "markdown").exits(0).stdout; strings.Contains(report, "Forks") {
		t.Errorf("the report has a fork:\n%s", report)
	}
}
