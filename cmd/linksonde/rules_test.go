package main

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// A ruleCase is a listed page, and what a complete crawl proves of it.
type ruleCase struct {
	truth rules.Truth
	// html has {self} for the page's own URL, and header is pairs of a name and a value.
	html   string
	header []string
}

func faultyPage(html string, header ...string) ruleCase { return ruleCase{rules.Yes, html, header} }
func soundPage(html string, header ...string) ruleCase  { return ruleCase{rules.No, html, header} }
func unjudgedPage(html string) ruleCase                 { return ruleCase{rules.Maybe, html, nil} }

func canonicalTag(url string) string { return `<link rel=canonical href="` + url + `">` }

func alternateIn(code, url string) string {
	return `<link rel=alternate hreflang="` + code + `" href="` + url + `">`
}

func describedAs(text string) string { return `<meta name=description content="` + text + `">` }
func linkedData(text string) string {
	return `<script type="application/ld+json">` + text + `</script>`
}

const noIndexTag = `<meta name=robots content=noindex>`

// ruleTargets are unlisted, and are there for the cases to refer to.
var ruleTargets = routes{
	"/live": htmlPage(`<p id=here>`), "/moved": redirectTo("/live"), "/moved-to-gone": redirectTo("/gone"), "/loop": redirectTo("/loop"),
	"/stub": htmlPage(`<meta http-equiv=refresh content="0;url=/live">`), "/copy": htmlPage(canonicalTag("/live")),
	"/own": htmlPage(canonicalTag("/own")), "/logo.png": respond(http.StatusOK, "", "Content-Type", "image/png"),
	"/names-0": htmlPage(alternateIn("en", "{origin}/0")), "/to-names-1": redirectTo("/names-1"), "/names-1": htmlPage(alternateIn("en", "{origin}/1")),
	"/robots.txt": plainText("User-agent: *\nDisallow: /private\n"),
}

// ruleCases are served at /0, /1 and so on, over https.
var ruleCases = map[string][]ruleCase{
	"noindex": {
		faultyPage(noIndexTag), faultyPage(`<META NAME="Robots" CONTENT="follow, NoIndex">`), faultyPage(`<meta name=robots content=none>`),
		faultyPage(`<meta name=googlebot content=noindex>`), faultyPage("", "X-Robots-Tag", "noindex"), faultyPage("", "X-Robots-Tag", "googlebot: noindex"),
		faultyPage("%PDF", "Content-Type", "application/pdf", "X-Robots-Tag", "noindex"), soundPage("%PDF", "Content-Type", "application/pdf"),
		soundPage(`<meta name=robots content="max-image-preview: none">`), soundPage(`<meta name=otherbot content=noindex>`),
		soundPage("", "X-Robots-Tag", "otherbot: noindex"), soundPage("<!--" + noIndexTag + "-->"), soundPage("<template>" + noIndexTag + "</template>"),
		soundPage(noIndexTag + `<meta http-equiv=refresh content="0;url=/live">`),
	},
	"canonical-elsewhere": {
		faultyPage(canonicalTag("/live")), faultyPage(canonicalTag("https://other.invalid/")), faultyPage("", "Link", `</live>; rel="canonical"`),
		soundPage(""), soundPage(canonicalTag("{self}")), soundPage(canonicalTag("{self}#top")), soundPage(canonicalTag("")),
		soundPage(canonicalTag("{self}?utm_source=feed")), soundPage("<p>" + canonicalTag("/live")), soundPage(canonicalTag("file:///srv/page.html")),
	},
	"canonical-broken": {
		faultyPage(canonicalTag("/gone")), faultyPage(canonicalTag("/moved-to-gone")), faultyPage(canonicalTag("/loop")), faultyPage(canonicalTag("file:///srv/page.html")),
		soundPage(canonicalTag("/live")), soundPage(canonicalTag("/moved")), soundPage(canonicalTag("{self}")), soundPage("<p>" + canonicalTag("/gone")),
		unjudgedPage(canonicalTag("https://other.invalid/")), unjudgedPage(canonicalTag("/private")),
	},
	"canonical-chain": {
		faultyPage(canonicalTag("/moved")), faultyPage(canonicalTag("/stub")), faultyPage(canonicalTag("/copy")),
		faultyPage(canonicalTag("/4")), faultyPage(canonicalTag("/3")),
		soundPage(canonicalTag("/live")), soundPage(canonicalTag("/own")), soundPage(canonicalTag("/gone")), unjudgedPage(canonicalTag("https://other.invalid/")),
	},
	"canonical-conflict": {
		faultyPage(canonicalTag("{self}") + canonicalTag("/live")), faultyPage(canonicalTag("{self}"), "Link", `</live>; rel=canonical`),
		soundPage(canonicalTag("/live") + canonicalTag("{origin}/live")), soundPage(canonicalTag("/live"), "Link", `</live>; rel=canonical`),
		soundPage(canonicalTag("{self}") + "<p>" + canonicalTag("/live")), soundPage("", "Link", `</live>; rel=shortlink, </own>; rel=canonical`),
	},
	"lang-missing": {
		faultyPage("<html>"), faultyPage("<p>"), faultyPage(`<html lang=" ">`), faultyPage("<html><p lang=en>"),
		soundPage("<html lang=de>"),
	},
	"hreflang-invalid": {
		faultyPage(alternateIn("en-UK", "{self}")), faultyPage(alternateIn("en_GB", "{self}")), faultyPage(alternateIn("jp", "{self}")),
		faultyPage(alternateIn("eng", "{self}")), faultyPage(alternateIn("", "{self}")), faultyPage(alternateIn("de-EU", "{self}")),
		faultyPage(alternateIn("en", "/live")), faultyPage("<p>" + alternateIn("en", "{self}")),
		faultyPage(alternateIn("en", "{self}") + alternateIn("EN", "{origin}/live")), faultyPage("", "Link", `<{origin}/live>; rel=alternate; hreflang=english`),
		soundPage(alternateIn("en-GB", "{self}") + alternateIn("x-default", "{self}")), soundPage(alternateIn("zh-Hant-TW", "{self}")),
		soundPage(alternateIn("es-419", "{self}")), soundPage(alternateIn("fil", "{self}")), soundPage(alternateIn("uk", "{self}")),
		soundPage(alternateIn("no", "{self}") + alternateIn("he", "{self}") + alternateIn("tl", "{self}")),
		soundPage(alternateIn("en", "{self}") + alternateIn("en", "{self}")), soundPage(`<a hreflang=english href=/live>English</a>`),
		soundPage(`<link rel=alternate type=application/rss+xml href=/live>`),
		soundPage(`<link rel=alternate type=application/atom+xml hreflang=en href=/live>`),
	},
	"hreflang-broken": {
		faultyPage(alternateIn("de", "{origin}/gone")), faultyPage(alternateIn("fr", "https://other.invalid/") + alternateIn("de", "{origin}/gone")),
		soundPage(alternateIn("de", "{origin}/live")), soundPage(alternateIn("de", "{origin}/moved")), soundPage(alternateIn("en", "{self}")),
		unjudgedPage(alternateIn("fr", "https://other.invalid/")),
	},
	"hreflang-no-return": {
		soundPage(alternateIn("de", "{origin}/names-0")), soundPage(alternateIn("de", "{origin}/to-names-1")),
		soundPage(alternateIn("de", "{origin}/3")), soundPage(alternateIn("en", "{origin}/2")),
		faultyPage(alternateIn("de", "{origin}/live")), faultyPage(alternateIn("de", "{origin}/names-0")),
		soundPage(alternateIn("en", "{self}")), soundPage(alternateIn("de", "{origin}/gone")),
		soundPage(canonicalTag("/0") + alternateIn("de", "{origin}/names-0")), unjudgedPage(alternateIn("fr", "https://other.invalid/")),
		soundPage(`<link rel=alternate type=application/pdf hreflang=de href="{origin}/logo.png">`),
	},
	"has-broken-link": {
		faultyPage(anchors("/live", "/gone")), faultyPage(anchors("/moved-to-gone")), faultyPage(`<iframe src=/gone></iframe>`),
		soundPage(anchors("/live", "/moved")), soundPage(anchors("https://other.invalid/gone")), soundPage(canonicalTag("/gone")),
	},
	"links-to-redirect": {
		faultyPage(anchors("/moved")), faultyPage(anchors("/stub")), soundPage(anchors("/live", "/gone")), soundPage(canonicalTag("/moved")),
	},
	"has-broken-asset":    {faultyPage(`<img src=/gone.png>`), soundPage(`<img src=/logo.png>`), soundPage(`<img src="https://other.invalid/gone.png">`)},
	"has-broken-fragment": {faultyPage(anchors("/live#there")), faultyPage(anchors("#there")), soundPage(anchors("/live#here", "#top", "#"))},
	"nofollow-internal": {
		faultyPage(`<a rel=nofollow href=/1>x</a>`), faultyPage(`<meta name=robots content=nofollow>` + anchors("/0")), faultyPage(anchors("/0"), "X-Robots-Tag", "nofollow"),
		soundPage(`<a rel=nofollow href=/live>unlisted</a>`), soundPage(`<a rel=nofollow href="{self}#reply">x</a>`),
		soundPage(`<a rel=nofollow href="https://other.invalid/">x</a>`), soundPage(`<a rel=noopener href=/0>x</a>`),
		soundPage(`<a href=/0>Title</a> <a rel=nofollow href="/0#comments">Comments</a>`),
	},
	"anchor-text-missing": {
		faultyPage(`<a href=/live></a>`), faultyPage(`<a href=/live> &nbsp;</a>`), faultyPage(`<a href=/live><i class=icon></i></a>`),
		faultyPage(`<a href=/live><img src=/logo.png alt=""></a>`), faultyPage(`<a href=/live><em><a href=/own>Nested</a></em></a>`), faultyPage(`<map><area href=/live></map>`),
		soundPage(`<a href=/live><b>Text</b></a>`), soundPage(`<a href=/live><img src=/logo.png alt=Home></a>`), soundPage(`<a href=/live aria-label=Home></a>`),
		soundPage(`<a href=/live title=Home></a>`), soundPage(`<a href=/live><svg><title>Home</title></svg></a>`), soundPage(`<a href=/live><i aria-label=Home></i></a>`),
		soundPage(`<a href=/live aria-hidden=true></a>`), soundPage(`<div hidden><a href=/live></a></div>`),
		soundPage(`<a name=place></a><a href=#place></a>`), soundPage(`<iframe src=/live></iframe>`),
	},
	"mixed-content": {
		faultyPage(`<script src=http://other.invalid/a.js></script>`), faultyPage(`<img srcset="/logo.png 1x, http://other.invalid/a.png 2x">`),
		faultyPage(`<iframe src=http://other.invalid/></iframe>`), faultyPage(`<p style="background: url(http://other.invalid/a.png)">`),
		soundPage(anchors("http://other.invalid/")), soundPage(`<script src=//other.invalid/a.js></script>`), soundPage(`<link rel=profile href=http://other.invalid/>`),
		soundPage(`<img src=http://localhost:3000/a.png>`), soundPage(`<img src=http://other.invalid/a.png>`, "Content-Security-Policy", "upgrade-insecure-requests"),
	},
	"links-to-local-host": {
		faultyPage(anchors("http://localhost:1313/docs/")), faultyPage(`<img src="http://127.0.0.1:3000/a.png">`), faultyPage(anchors("http://[::1]:3000/")),
		faultyPage(canonicalTag("http://localhost:4000/")), faultyPage(anchors("http://app.localhost/")),
		soundPage(`<a href="http://localhost:8000/">http://localhost:8000</a>`), soundPage(`<a href="http://localhost:8000/admin/">localhost:8000/admin</a>`),
		soundPage(anchors("{origin}/live")), soundPage(anchors("https://localhost.invalid/", "https://127.invalid/")),
	},
	"title-missing": {
		faultyPage("<h1>Text</h1>"), faultyPage("<title> \n</title>"), faultyPage("<svg><title>Icon</title></svg>"), faultyPage("<template><title>x</title></template>"),
		soundPage("<title>x</title>"), soundPage("<svg><title></title></svg><title>x</title>"), soundPage("text", "Content-Type", "text/plain"),
		soundPage(`<meta http-equiv=refresh content="0;url=/live">`),
	},
	"description-missing": {
		faultyPage(""), faultyPage(describedAs(" ")), faultyPage(`<meta property=og:description content=Text>`),
		soundPage(describedAs("Text")), soundPage(`<META NAME=Description CONTENT=Text>`), soundPage(describedAs("") + describedAs("Text")),
	},
	"h1-missing": {
		faultyPage("<h2>x</h2>"), faultyPage("<template><h1>x</h1></template>"), faultyPage("<script>'<h1>x</h1>'</script>"), faultyPage("<p role=heading aria-level=2>x"),
		soundPage("<H1>x</H1>"), soundPage("<h1>x</h1><h1>y</h1>"), soundPage("<p role=heading aria-level=1>x"), soundPage("<frameset><frame src=/live></frameset>"),
	},
	"alt-missing": {
		faultyPage(`<img src=/logo.png>`), faultyPage(`<a href=/live>Text <img src=/logo.png></a>`), faultyPage(`<img>`),
		soundPage(`<img src=/logo.png alt="">`), soundPage(`<img src=/logo.png alt>`), soundPage(`<img src=/logo.png role=presentation>`),
		soundPage(`<img src=/logo.png aria-label=Logo>`), soundPage(`<noscript><img src=/logo.png></noscript>`),
		soundPage(`<img src=/logo.png style="display:none">`), soundPage(`<svg><image href=/logo.png /></svg>`),
	},
	"structured-data-invalid": {
		faultyPage(linkedData(`{"a": 1,}`)), faultyPage(linkedData(`{"a": "say "x""}`)), faultyPage(linkedData(`{&quot;a&quot;: 1}`)),
		faultyPage(linkedData(`"text"`)), faultyPage(linkedData(`{}`) + linkedData(`{`)),
		soundPage(linkedData(` {"a": "<\/b>"} `)), soundPage(linkedData(`[{}]`)), soundPage(`<script type=application/json>{</script>`),
	},
	"page-too-large": {faultyPage(strings.Repeat(" ", 2<<20+1)), soundPage(strings.Repeat(" ", 2<<20))},
	"title-duplicate": {
		faultyPage("<title>One two</title>"), faultyPage("<title>\n One  two</title>"), soundPage("<title>One two three</title>"),
		soundPage("<html lang=de><title>One two</title>"), soundPage("<title>One two</title>" + noIndexTag), soundPage("<title>One two</title>" + canonicalTag("/0")),
		soundPage("<title>Alone</title>"), soundPage("<title>Alone</title>" + canonicalTag("/6")), soundPage(""), soundPage(""),
		soundPage("<title>" + strings.Repeat("long ", 100) + "a</title>"), soundPage("<title>" + strings.Repeat("long ", 100) + "b</title>"),
	},
	"description-duplicate": {
		faultyPage(describedAs("Shop")), faultyPage(describedAs("Shop")), soundPage("<html lang=de>" + describedAs("Shop")),
		soundPage(describedAs("Other")), soundPage(describedAs("")), soundPage(describedAs("")),
	},
	"content-duplicate": {
		faultyPage("<title>A</title><p>Menu<main>Same text</main>"), faultyPage("<title>B</title><main><b>Same</b>\ntext</main><p>Foot"),
		faultyPage("<nav>A</nav>Other text"), faultyPage("Other text<footer>B</footer><script>b()</script>"),
		soundPage("<main>Same text</main>" + noIndexTag), soundPage("<main>Photo<img src=/a.png></main>"), soundPage("<main>Photo<img src=/b.png></main>"),
		soundPage("<main></main>"), soundPage("<main></main>"),
		soundPage(`<div id=root></div><script src=/a.js></script><noscript>Turn on scripts</noscript>`), soundPage(`<div id=root></div><noscript>Turn on scripts</noscript>`),
	},
}

func TestEachRuleOnItsEdgeCases(t *testing.T) {
	t.Parallel()
	for rule, cases := range ruleCases {
		t.Run(rule, func(t *testing.T) {
			t.Parallel()
			all, paths := maps.Clone(ruleTargets), []string{}
			for i, c := range cases {
				path := fmt.Sprint("/", i)
				all[path] = respond(http.StatusOK, strings.ReplaceAll(c.html, "{self}", "{origin}"+path), append([]string{"Content-Type", "text/html"}, c.header...)...)
				paths = append(paths, path)
			}
			all["/"], all["/sitemap.xml"] = linksTo(paths...), sitemapOf(paths...)
			s, cache := newSite(t, all), newCache(t)
			s.StartTLS()
			crawled := crawlJSON(t, s.URL, cache, "--insecure", "--budget", "all").exits(0)
			got, want := crawled.result().Rules[rule], result.Interval{}
			for i, c := range cases {
				if slices.Contains(got.URLs, s.URL+paths[i]) != (c.truth == rules.Yes) {
					t.Errorf("faulty should be %t for %.200q %q", c.truth == rules.Yes, c.html, c.header)
				}
				if c.truth == rules.Yes {
					want.Low++
				}
				if c.truth != rules.No {
					want.High++
				}
			}
			if got.Certain != want || got.Likely != want {
				t.Errorf("certain %v and likely %v, want %v", got.Certain, got.Likely, want)
			}
			s.Close()
			replayJSON(t, cache).exits(0).sameAs(crawled)
		})
	}
}

func TestEveryRuleHasCases(t *testing.T) {
	// These depend on more than a page and its targets.
	elsewhere := []string{"blocked-by-robots", "linked-through-copy", "link-without-base"}
	for _, rule := range rules.All() {
		beside := filepath.Join("..", "..", "internal", "judge", "rules", strings.ReplaceAll(rule.Name, "-", "_")+"_test.go")
		if _, err := os.Stat(beside); err != nil && rule.Measure == 0 && ruleCases[rule.Name] == nil && !slices.Contains(elsewhere, rule.Name) {
			t.Errorf("%s has no test: write %s", rule.Name, beside)
		}
	}
}

func TestRulesAboutTheList(t *testing.T) {
	t.Parallel()
	s := siteCase{
		routes: routes{
			"/": linksTo("/a?print", "/b?print", "/b"), "/a?print": htmlPage(canonicalTag("/a")), "/b?print": htmlPage(canonicalTag("/b")),
			"/robots.txt": plainText("User-agent: *\nDisallow: /private/\n"),
		},
		plain: "/a /b /orphan /private/x /private/y",
		list:  "/ /a /b /orphan /private/x /private/y /private/y",
	}.serve(t)
	cache := newCache(t)
	r := crawlJSON(t, s.URL, cache).exits(0).result()
	provesExactly(t, r.Rules["linked-through-copy"], s.URL, "/a")
	provesExactly(t, r.Rules["blocked-by-robots"], s.URL, "/private/x /private/y")
	provesExactly(t, replayJSON(t, cache, "--allow", "/private/x").exits(0).result().Rules["blocked-by-robots"], s.URL, "/private/y")
	ignoring := crawlJSON(t, s.URL, newCache(t), "--ignore-robots", "--fail-on", "blocked-by-robots>0").exits(exitFailed).result()
	provesExactly(t, ignoring.Rules["blocked-by-robots"], s.URL, "/private/x /private/y")
}

func TestThePagesOfAListMayShareATitleAndADescription(t *testing.T) {
	t.Parallel()
	all, paths := routes{}, []string{"/blog/", "/blog/page/2/", "/blog/page3/index.html", "/blog/?paged=4", "/blog/?sort=new&page=5", "/a/page/2/comments", "/homepage2"}
	for _, path := range paths {
		title := "Blog"
		if !strings.HasPrefix(path, "/blog/") {
			title = "Other"
		}
		all[path] = htmlPage("<title>" + title + "</title>" + describedAs(title) + path)
	}
	all["/"], all["/sitemap.xml"] = linksTo(paths...), sitemapOf(paths...)
	s := serve(t, all)
	r := crawlJSON(t, s.URL, newCache(t)).exits(0).result()
	for _, rule := range []string{"title-duplicate", "description-duplicate"} {
		provesExactly(t, r.Rules[rule], s.URL, "/a/page/2/comments /homepage2")
	}
}

func TestADirectoryOffersSearchEnginesOnlyWhatItsSitemapLists(t *testing.T) {
	t.Parallel()
	const origin = "https://site.invalid"
	dir := writeFiles(t, map[string]string{
		"index.html": anchors("listed.html", "page2.html"), "listed.html": canonicalTag("/"), "page2.html": canonicalTag("/"),
		"hidden.html": noIndexTag, "listed-hidden.html": noIndexTag, "private/listed.html": "", "private/draft.html": "",
		"robots.txt":  "User-agent: *\nDisallow: /private/\n",
		"sitemap.xml": urlset(origin+"/", origin+"/listed.html", origin+"/listed-hidden.html", origin+"/private/listed.html"),
	})
	cache := newCache(t)
	crawled := crawlJSON(t, dir, cache).exits(0)
	for rule, path := range map[string]string{"canonical-elsewhere": "/listed.html", "noindex": "/listed-hidden.html", "blocked-by-robots": "/private/listed.html"} {
		provesExactly(t, crawled.result().Rules[rule], origin, path)
	}
	replayJSON(t, cache).exits(0).sameAs(crawled)
}

// provesExactly checks that a rule counts the paths, and can count no others.
func provesExactly(t *testing.T, m result.Measure, origin, paths string) {
	t.Helper()
	samePaths(t, "faults", m.URLs, origin, paths)
	if n := len(strings.Fields(paths)); m.Certain != (result.Interval{Low: n, High: n}) {
		t.Errorf("certain is %v, want exactly %d", m.Certain, n)
	}
}
