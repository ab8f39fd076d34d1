package crawl

import (
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

const detailsURL = "http://h/d/page"

func detailsIn(t *testing.T, html string) *Details {
	t.Helper()
	page, err := ReadPage(detailsURL, []byte(html), "")
	if err != nil || page.Details == nil {
		t.Fatalf("%s: %+v, %v", html, page, err)
	}
	return page.Details
}

// listed joins what show makes of each item, with the URLs of detailsURL's folder made short.
func listed[T any](items []T, show func(T) string) string {
	var shown []string
	for _, item := range items {
		shown = append(shown, strings.NewReplacer("http://h/d/", "", "http://h", "").Replace(show(item)))
	}
	return strings.Join(shown, " ")
}

func assetURL(a Asset) string { return a.URL }
func markText(m Mark) string  { return m.Text }
func itself(s string) string  { return s }

func TestAssets(t *testing.T) {
	for html, want := range map[string]string{
		`<img src=a><script src=b></script><video src=c poster=d><source src=e><track src=f></video><audio src=g></audio>`: "a b c d e f g",
		`<embed src=a><object data=b></object><input type=IMAGE src=c><input src=no><image src=d>`:                         "a b c d",
		`<svg><image href=a /><image xlink:href=b /></svg><noscript><img src=c></noscript>`:                                "a b c",
		`<link rel="Alternate StyleSheet" href=a><link rel="shortcut icon" href=b><link rel=apple-touch-icon href=c>`:      "a b c",
		`<link rel=preload href=a imagesrcset="b 1x"><link rel=modulepreload href=c><link rel=manifest href=d>`:            "a b c d",
		`<link rel=preconnect href=//a/><link rel=dns-prefetch href=//b/><link rel=alternate href=c>`:                      "",
		`<img src=""><img src=" "><img src=#x><img src="data:,x"><img src=page><script src="blob:x"></script>`:             "",
		`<img src=a#1><img src=./a><base href=/e/>`:                                                                        "/e/a",

		`<img srcset="a,1.png 1x,b.png 2x">`:                    "a,1.png b.png",
		"<source srcset=',a 100w,\n\tb,, c'>":                   "a b c",
		`<img srcset="data:image/gif;base64,R0lG 1x, b 2x">`:    "b",
		`<img srcset="a (1,2) 1x, b?x=1&amp;y=2"><p srcset=no>`: "a b?x=1&y=2",

		`<style>@import "a";@IMPORT/**/url(b) screen;p{background:URL( 'c' ),url( d )}</style>`:              "a b c d",
		`<style>/* url(no) */p{content:"url(no)";x:my-url(no);y:url(no no);fill:url(#no)}/* url(no)</style>`: "",
		`<style>@namespace url(no);@supports (x:url(no)){p{x:url(a\)\20 b)}}@font-face{src:url(c)}</style>`:  "a)%20b c",
		`<style>p{x:image-set("a" 1x type("no"),url(b) 2x,"c" 3x);content:"no"}</style>`:                     "a b c",
		`<p style="background:url(&quot;a&quot;)"><svg><style>p{x:url(b)}</style></svg>`:                     "a b",

		`<template><img src=a><style>p{x:url(b)}</style></template><textarea><img src=c></textarea><!-- <img src=d> -->`: "",
	} {
		equal(t, html, listed(detailsIn(t, html).Assets, assetURL), want)
	}
	got := detailsIn(t, `<link rel=stylesheet href=a><script src=b></script><footer><img src=c><audio src=d><embed src=e>`).Assets
	equal(t, "kinds and regions", listed(got, func(a Asset) string { return fmt.Sprint(a.Kind, a.Region) }),
		fmt.Sprint(AssetStyleSheet, RegionContent, AssetScript, RegionContent, AssetImage, RegionFooter, AssetMedia, RegionFooter, AssetOther, RegionFooter))
}

func TestFragmentLinks(t *testing.T) {
	for html, want := range map[string]string{
		`<a href=#></a><a href=#top></a><a href=x#TOP></a><a href="#:~:text=a"></a><a href=#!/a></a><a href=x#/a></a>`: "",
		`<a href="x#id:~:text=a"></a><a href=x#id></a><a href="x#a&#10;b "></a>`:                                       "x#id x#ab",
		`<area href=x#a><iframe src=x#b></iframe><frame src=x#c><link rel=next href=x#no>`:                             "x#a x#b x#c",
		`<a href=#a></a><a href=#B></a><a href=page#c></a><p id=a><p id=b><p name=c>`:                                  "page#B page#c",
		`<a href=#%C3%A9></a><a href=#a%20b></a><a href="#c d"></a><p id=é><p id=a%20b><a name=c%20d></a>`:             "",
		`<base href=/e/><a href=#a></a><p id=a>`:                                                                       "/e/#a",
		`<template><a href=x#a></a></template><textarea><a href=x#b></textarea><a href=mailto:x#c></a>`:                "",
	} {
		equal(t, html, listed(detailsIn(t, html).FragmentLinks, func(l FragmentLink) string { return l.URL + "#" + l.Fragment }), want)
	}
}

func TestFragmentTargets(t *testing.T) {
	d := detailsIn(t, `<html id=h><a name=B id=b></a><p name=no id=""><template id=t><p id=no></template><textarea id=x><p id=no></textarea>`+
		`<svg><g id="&lt;g"/></svg><p id=b></body></html><p id=after>`)
	equal(t, "targets", listed(d.Targets, itself), "<g B after b h t x")
}

func TestAccessibleNames(t *testing.T) {
	d := detailsIn(t, `<a href=1></a><a href=2> &nbsp;<img src=i alt=""></a><a href=3 aria-label=" "><svg></svg></a><area href=4><img src=j>
		<a href=a>x</a><a href=b><img alt=x></a><a href=c aria-label=x></a><a href=d title=x></a><a href=e aria-labelledby=x></a>
		<a href=f><svg><title>x</title></svg></a><a href=g><i aria-label=x></i></a><p hidden><a href=h></a><img src=no></p>
		<a href=i aria-hidden=true></a><a href=#self></a><area href=j alt=x><iframe src=k></iframe>
		<img src=no role=presentation><img src=no title=x><img src=no style="display:none"><noscript><img src=no></noscript>`)
	equal(t, "links", listed(d.UnnamedLinks, markText), "1 2 3 4 e")
	equal(t, "images", listed(d.ImagesWithoutAlt, markText), "j")
	equal(t, "the limit", len(detailsIn(t, strings.Repeat("<img src=a>", 30)).ImagesWithoutAlt), 20)
}

func TestMetadata(t *testing.T) {
	d := detailsIn(t, `<html xml:lang=de lang=" fr-CA"><meta name=description content=" "><meta name=Description content=" A
		b "><meta name=generator content="Pen 2"><meta name=GoogleBot content=none><meta name=otherbot content=noindex>
		<meta http-equiv=Content-Security-Policy content=upgrade-insecure-requests><script type=application/json>1</script>
		<p role=heading aria-level=1>`)
	equal(t, "facts", fmt.Sprint(d.Lang, "|", d.Description, d.Generators, d.HasH1, d.HasScript, d.UpgradesHTTP), "fr-CA|A b[Pen 2] true false true")
	equal(t, "noindex", listed(d.NoIndex, markText), "googlebot")
	d = detailsIn(t, `<template><h1>a</h1></template><h2 lang=en>b</h2><script>f()</script>`)
	equal(t, "none", fmt.Sprint(d.Lang, d.HasH1, d.HasScript, d.UpgradesHTTP), "false true false")
}

func TestRelationsAndHeaders(t *testing.T) {
	const body = `<base href=/e/><link rel=canonical href=http://h/1><noscript><img src=a></noscript><link rel=alternate hreflang=fr href=2>
		<link rel=alternate href=feed><link rel="prev up" href=3><div></div><link rel=canonical href=//h/4>`
	s := serve(t, routes{"*": reply(200, body, "Content-Type", "text/html", "X-Robots-Tag", "bingbot: noindex",
		"Link", `<a,b>; title="x, <y>; rel=up"; REL=canonical, <http://h/de>; rel="alternate"; hreflang="de"`,
		"Server", "Stall/1", "X-Token", "secret", "Set-Cookie", "a=secret")})
	page := fetch(t, located(t, s.URL, Options{}), "/p")
	show := func(r Relation) string {
		return fmt.Sprint(strings.ReplaceAll(r.URL, s.URL, ""), ":", r.Rel, r.Lang, ":", r.Relative, r.InBody, r.Position.Line)
	}
	d := page.Details
	equal(t, "canonicals", listed(d.Canonicals, show), "/a,b:canonical:true false 0 /1:canonical:false false 1 /4:canonical:true true 2")
	equal(t, "alternates", listed(d.Alternates, show), "/de:alternatede:false false 0 /e/2:alternatefr:true false 1")
	equal(t, "related", listed(d.Related, show), "/e/3:prev:true false 2 /e/3:up:true false 2")
	equal(t, "the page", fmt.Sprint(page.Canonical, page.NoIndex, d.NoIndex), "http://h/1false [{bingbot {0 0} 0}]")
	equal(t, "headers", fmt.Sprint(d.Headers), "map[server:Stall/1 x-robots-tag: x-token:]")
}

func TestJSONLD(t *testing.T) {
	script := func(text string) string { return `<script type="application/ld+json">` + text + "</script>\n" }
	d := detailsIn(t, script(`{"a":"&quot;"}`)+script("{\n\"é\": 1,}")+script(`"text"`)+"<script>{,}</script>")
	equal(t, "invalid", listed(d.InvalidJSONLD, func(m Mark) string { return fmt.Sprint(m.Position) }), "{3 8} {4 36}")

	trail := script(`{"@graph": [{"review": {"datePublished": "2001-01-01"}}, {"datePublished": "2024-05-31T10:00:00Z"},
		{"@type": "BreadcrumbList", "itemListElement": [{"position": "2", "item": {"@id": "/b"}}, {"position": 1, "item": "/a"},
		{"position": 3, "item": "page"}, {"position": 4}, 5]}]}`)
	d = detailsIn(t, `<time datetime=2020-02-02>x</time>`+trail)
	equal(t, "hints", listed(d.Breadcrumbs, itself)+" "+d.Published, "/a /b 2024-05-31")
}

func TestHintsInMarkup(t *testing.T) {
	for html, want := range map[string]string{
		`<a href=no></a><nav aria-label=Breadcrumb><a href=/>h</a><a href=a>a</a><a href=page>p</a></nav><a href=no></a>`: "/ a",
		`<ol itemtype="https://schema.org/BreadcrumbList"><li><a href=a>a</a></ol>`:                                       "a",
		`<body class=has-breadcrumbs><a href=a>a</a>`:                                                                     "",
		`<aside><time datetime=2001-01-01></time></aside><time datetime=soon></time><time datetime=2020-02-02></time>`:    "2020-02-02",
		`<time datetime=2001-01-01></time><meta property=article:published_time content=2020-02-02T10:00>`:                "2020-02-02",
	} {
		d := detailsIn(t, html)
		equal(t, html, listed(d.Breadcrumbs, itself)+d.Published, want)
	}
}

func TestDigests(t *testing.T) {
	long := strings.Repeat("word ", 500)
	content := func(html string) uint64 { return detailsIn(t, html).Digests.Content }
	want := content("<p>" + long + "a &amp; b")
	for html, same := range map[string]bool{
		"<nav>x</nav><div>" + long + "\n a & <b>b</b></div><script>x</script><footer>x</footer>": true,
		"<h1>x</h1><main>" + long + "a & b</main>x":                                              true,
		long + "a & c":            false,
		long + "a & b<img src=a>": false,
	} {
		equal(t, html[len(html)-20:], content(html) == want, same)
	}
	a, b := detailsIn(t, "<title>"+long+"a</title>").Digests, detailsIn(t, "<title>"+long+"b</title>").Digests
	if a.Title == b.Title || a.Content != 0 || a.Description != 0 {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestPositionsAreAnEditors(t *testing.T) {
	lines := []string{
		"<title>Ю</title>", "", "\tЮЮ <a title=Ю", `  href="a#x">Ю</a><img src=b srcset="c 1x,`, ` d 2x" style="x:url(e)">`,
		"<style>", `/* Ю */ @import "f";</style><p class=price>`,
	}
	for name, e := range map[string]encoding.Encoding{
		"utf-8": unicode.UTF8BOM, "windows-1251": charmap.Windows1251, "shift_jis": japanese.ShiftJIS,
		"utf-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			body, err := e.NewEncoder().Bytes([]byte(strings.Join(lines, end)))
			check(t, err)
			reader, err := Request{URL: detailsURL, Selectors: ".price"}.reader()
			check(t, err)
			d := reader.page(body, "text/html; charset="+name, nil).Details
			got := fmt.Sprint(d.LinkPositions, d.FragmentLinks[0].Position, d.ImagesWithoutAlt[0].Position, d.Matches[0].Position) +
				listed(d.Assets, func(a Asset) string { return fmt.Sprint(a.URL, a.Position) })
			equal(t, fmt.Sprintf("%s %q", name, end), got, "[{4 9}] {4 9} {4 19} {7 29}e{5 21} b{4 28} c{4 38} d{5 2} f{7 18}")
		}
	}
}

func TestSelectorsAreRecorded(t *testing.T) {
	s := serve(t, routes{
		"/a":    html("<p>\n <b class=price>1</b><span class=price>2</span><template><h1></h1></template>"),
		"/deep": html(strings.Repeat("<div>", 600) + "<a href=a>"),
	})
	c := located(t, s.URL, Options{Selectors: []string{"span.price", ".price", "h1"}})
	want := []Match{{"span.price", 1, Position{2, 22}}, {".price", 2, Position{1, 1}}, {Selector: "h1"}}
	if got := fetch(t, c, "/a").Details.Matches; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if deep := fetch(t, c, "/deep"); len(deep.Links) != 1 || deep.Details.Matches != nil {
		t.Errorf("a deep page: %+v", deep)
	}
}

func TestARenderedPageHasNoPositions(t *testing.T) {
	page, err := Request{URL: detailsURL, Selectors: "a"}.ReadRendered([]byte(`<link rel=canonical href=c><a href=a#b></a><img src=c>`),
		http.Header{"X-Robots-Tag": {"noindex"}})
	check(t, err)
	if shown := fmt.Sprintf("%+v", *page.Details); !page.NoIndex || strings.Count(shown, "Line:0") != 9 || strings.Contains(shown, "Line:1") {
		t.Errorf("got %s", shown)
	}
}

func TestASlowRefreshIsALink(t *testing.T) {
	s := serve(t, routes{
		"/meta":   html(`<meta http-equiv=refresh content="1800;url=/login"><a href=/a></a>`),
		"/header": reply(200, `<a href=/a></a>`, "Content-Type", "text/html", "Refresh", "11; url=/login"),
	})
	c := located(t, s.URL, Options{})
	for path, want := range map[string]string{"/meta": "/login /a", "/header": "/a /login"} {
		page := fetch(t, c, path)
		equal(t, path, page.Location+targets(page, s.URL), want)
	}
}

func TestAStyleSheetHasAssets(t *testing.T) {
	s := serve(t, routes{"*": reply(200, "@charset \"windows-1251\";\n@import '../b.css'; p { x: url(\xe4.png) }", "Content-Type", "text/css")})
	page := fetch(t, located(t, s.URL, Options{}), "/css/a.css")
	want := []Asset{
		{URL: s.URL + "/b.css", Kind: AssetStyleSheet, Position: Position{2, 10}},
		{URL: s.URL + "/css/%D0%B4.png", Position: Position{2, 32}},
	}
	if page.Outcome != File || !reflect.DeepEqual(page.Details, &Details{Revision: Revision, Assets: want}) {
		t.Errorf("got %+v with %+v", page, page.Details)
	}
}

func TestRespellingKeepsPositionsInStep(t *testing.T) {
	page, err := ReadPage(detailsURL, []byte("<a href=PAGE></a>\n<a href=A#x></a>\n<a href=a></a>\n<a href=b></a><img src=I>"), "")
	check(t, err)
	lower := page.respelled(strings.ToLower)
	d := lower.Details
	equal(t, "respelled", fmt.Sprint(targets(lower, "http://h"), d.LinkPositions, d.FragmentLinks[0].URL, d.Assets[0].URL),
		"/d/a /d/b[{2 9} {4 9}]http://h/d/ahttp://h/d/i")
	equal(t, "the original", fmt.Sprint(len(page.Details.LinkPositions), page.Details.Assets[0].URL), "4http://h/d/I")
}
