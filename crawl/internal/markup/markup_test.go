package markup

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/andybalholm/cascadia"

	"github.com/linksonde/linksonde/crawl/internal/fixture"
)

const self = "http://h/dir/page"

var nothing = cascadia.MustCompile("no-such-element")

func readSource(s Source) (kept Document, err error) {
	err = Read(s, func(d *Document) {
		kept = *d
		kept.Links, kept.LinkPositions, kept.Notes = append([]Link(nil), d.Links...), append([]Position(nil), d.LinkPositions...), append([]Note(nil), d.Notes...)
	})
	return kept, err
}

// read reads a page with a selector and without, which must agree.
func read(t *testing.T, page string) Document {
	t.Helper()
	streamed, err := readSource(Source{URL: self, Body: []byte(page)})
	if err != nil {
		t.Fatal(err)
	}
	if tree, err := readSource(Source{URL: self, Body: []byte(page), Selector: nothing}); err != nil || !reflect.DeepEqual(streamed, tree) {
		t.Errorf("%s:\ntokens %+v\n  tree %+v, %v", page, streamed, tree, err)
	}
	return streamed
}

func each[T any](d Document, field func(Link) T) string {
	var values []string
	for _, l := range d.Links {
		values = append(values, strings.TrimPrefix(fmt.Sprint(field(l)), "http://h"))
	}
	return strings.Join(values, " ")
}

func TestTargets(t *testing.T) {
	for page, want := range map[string]string{
		`<a href=a></a><area href=b><iframe src=c></iframe><link rel=next href=d><link rel=icon href=e><img src=f>`: "/dir/a /dir/b /dir/c /dir/d",
		`<noscript><meta http-equiv=refresh content="0;nojs"></noscript>`:                                           "/dir/nojs",
		`<frameset><frame src=a></frameset>`:                                                                        "/dir/a",
		`<a href=x></a><base target=_top><base href=/d/><base href=/e/>`:                                            "/d/x",
		`<base href=/d/><a href="">here</a>`:                                                                        "/d/",
		`<base href="javascript:0"><a href=x></a>`:                                                                  "/dir/x",
		`<base href="ftp://f/"><a href=x></a><a href=http://h/y></a>`:                                               "/y",
		`<a href=""></a><a href=#top></a><a href=page></a><a name=x></a>`:                                           "",
		`<a href=mailto:x@h></a><a href=" JavaScript:f()"></a><a href=http://[>`:                                    "",
		`<a href="?a=1&copy=2&amp;b=&#51;"></a>`:                                                                    "/dir/page?a=1&copy=2&b=3",
		`<A HREF=/first href=/second>`:                                                                              "/first",
		`<svg><title/><a xlink:href=/in></a></svg><a href=/after></a>`:                                              "/in /after",
		`<svg><style/><![CDATA[><a href=/no>]]></svg><a href=/after></a>`:                                           "/after",
		`<svg><p><script>"<a href=/no>"</script><a href=/after></a>`:                                                "/after",
		`<template><template></template><a href=/no></a></template><a href=/y>`:                                     "/y",
		`<div><template shadowrootmode=open><a href=/y></a></template></div>`:                                       "/y",
		`<textarea><a href=/no></textarea><title><a href=/no></title>`:                                              "",
		`<iframe src=/no srcdoc=x><a href=/no></iframe>`:                                                            "",
		`<a href="/a #b"></a>`: "/a%20",
	} {
		if got := each(read(t, page), func(l Link) string { return l.URL }); got != want {
			t.Errorf("%s: got %q, want %q", page, got, want)
		}
	}
}

func TestRegions(t *testing.T) {
	for page, want := range map[string][]Region{
		`<header><a href=1></a><nav><a href=2></a></nav></header><a href=3></a><aside><a href=4></a>`: {Header, Nav, Content, Aside},
		`<footer><nav><a href=1></a></nav></footer>`:                                                  {Footer},
		`<div role="Navigation x"><div></div><a href=1></a></div><a href=2></a>`:                      {Nav, Content},
		`<div><nav><p><a href=1></a></div><a href=2></a>`:                                             {Nav, Content},
		`<span><nav></span><a href=1></a>`:                                                            {Nav},
		`<ul><li role=banner><a href=1></a><li><a href=2></a></ul>`:                                   {Header, Content},
		`<x-foot role=contentinfo><x-y></x-y><a href=1></a></x-foot><a href=1></a>`:                   {Footer, Content},
	} {
		if got := read(t, page).Links; !slices.EqualFunc(got, want, func(l Link, r Region) bool { return l.Region == r }) {
			t.Errorf("%s: got %v, want %v", page, got, want)
		}
	}
}

func TestAnchors(t *testing.T) {
	d := read(t, `<title> A &amp;
		B </title><a href=1></a><a href=2><img alt=Logo></a><a href=1> one <b>&lt;two</b><script>no</script> </a>no`+
		`<a href=1>no</a><a href=3>x`+strings.Repeat("é", 100)+`</a>`)
	want := "one <two Logo x" + strings.Repeat("é", 59)
	if got := each(d, func(l Link) string { return l.Anchor }); got != want || d.Title != "A & B" {
		t.Errorf("got %q and title %q", got, d.Title)
	}
}

func TestRefresh(t *testing.T) {
	for content, want := range map[string]string{
		"0; url=/a": "http://h/a", "5,URL = '/a' x": "http://h/a", "0 /a": "http://h/a", ".5;urn": "http://h/dir/urn",
		"10.9;url=/a": "http://h/a", "11;url=/a": "", "99999999999999999999;url=/a": "",
		"30": "", "0;url=page": "", "url=/a": "", "0x;url=/a": "",
	} {
		if got := read(t, `<meta http-equiv=Refresh content="`+content+`">`).Refresh; got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func TestDirectives(t *testing.T) {
	for value, want := range map[string]Directives{
		"NoIndex, follow": {NoIndex: true}, "none": {true, true}, "max-image-preview: none": {},
		"googlebot: noindex, nofollow": {}, "otherbot: noindex, linksonde: nofollow": {NoFollow: true},
	} {
		var got Directives
		if got.AddHeader(value); got != want {
			t.Errorf("%q: got %+v", value, got)
		}
	}
	d := read(t, `<meta name=ROBOTS content="nofollow"><meta name=googlebot content=noindex><link rel=Canonical href=/c>`)
	if d.Directives != (Directives{NoFollow: true}) || len(d.Notes) != 2 || d.Notes[0].Text != "googlebot" || d.Notes[1].URL != "http://h/c" {
		t.Errorf("got %+v", d)
	}
}

func TestShell(t *testing.T) {
	prose := strings.Repeat("words ", 30)
	for page, want := range map[string]bool{
		`<a href=/x>x</a><div id=root> </div><script src=a.js></script>`:                           true,
		`<body><noscript>` + prose + `</noscript><app-root>Loading</app-root><script>f()</script>`: true,
		`<div id=root><a href=/x>x</a></div><script src=a.js></script>`:                            false,
		`<p>` + prose + `<script src=a.js></script>`:                                               false,
		`<div id=root></div>`: false,
	} {
		if got := read(t, page).Shell; got != want {
			t.Errorf("%s: got %v", page, got)
		}
	}
}

func TestSelector(t *testing.T) {
	page := `<main><a href=1></a></main><a href=2 class=x></a><a href=3></a><link class=x href=4>`
	d, err := readSource(Source{URL: self, Body: []byte(page), Selector: cascadia.MustCompile("main, .x")})
	if got := each(d, func(l Link) bool { return l.Selected }); err != nil || got != "true true false true" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLimits(t *testing.T) {
	deep := strings.Repeat("<font>", 600) + "<a href=x>"
	for name, c := range map[string]struct {
		page     string
		selector cascadia.Selector
		want     error
	}{
		"at the limit":   {page: strings.Repeat("<a href=x>", MaxLinks)},
		"past it":        {page: strings.Repeat("<a href=x>", MaxLinks+1), want: ErrTooManyLinks},
		"deep":           {page: deep},
		"deep, selected": {page: deep, selector: nothing, want: ErrTooDeep},
		"stray end tags": {page: strings.Repeat("<b>", 100_000) + strings.Repeat("</i>", 100_000) + "<a href=x>"},
		"long base":      {page: "<base href=/" + strings.Repeat("d", 8000) + "/>" + numberedLinks(5000), want: ErrLinksTooLong},
	} {
		d, err := readSource(Source{URL: self, Body: []byte(c.page), Selector: c.selector})
		if !errors.Is(err, c.want) || err == nil && len(d.Links) != 1 {
			t.Errorf("%s: %d links, %v", name, len(d.Links), err)
		}
	}
}

func numberedLinks(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, "<a href=%d>", i)
	}
	return b.String()
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct{ page, contentType, want string }{
		{"<meta charset=windows-1251><a href='/\xe4?\xe4&#x4e00;'>", "", "/%D0%B4?%E4%26%2319968%3B"},
		{"<meta charset=utf-8><a href='/\xe4'>", "text/html; charset=\"KOI8-R\"", "/%D0%94"},
		{"<meta charset=shift_jis><a href='/\x83\x5c?\x83\x5c\x83\x41'>", "", "/%E3%82%BD?%83\\%83A"},
		{strings.Repeat(" ", 2000) + "<a href='/é?é'>", "", "/%C3%A9?%C3%A9"},
		{"<a href='/\xe9?\xe9'>", "", "/%C3%A9?%E9"},
		{"\xff\xfe<\x00a\x00 \x00h\x00r\x00e\x00f\x00=\x00?\x00\xe9\x00>\x00", "text/html; charset=latin1", "/dir/page?%C3%A9"},
	} {
		d, err := readSource(Source{URL: self, Body: []byte(c.page), ContentType: c.contentType})
		if got := each(d, func(l Link) string { return l.URL }); err != nil || got != c.want {
			t.Errorf("%q: got %q, %v, want %q", c.page, got, err, c.want)
		}
	}
}

func TestEncodingCases(t *testing.T) {
	cases := strings.Split(string(fixture.Data(t, "encoding/tests1.dat")), "#data\n")[1:]
	for _, c := range cases {
		page, want, _ := strings.Cut(c, "\n#encoding\n")
		if got, _ := encodingOf([]byte(page), ""); !strings.EqualFold(got, strings.TrimSpace(want)) {
			t.Errorf("%.200q: got %s, want %s", page, got, want)
		}
	}
	t.Logf("%d cases", len(cases))
}

func TestEmptyElementsOfXHTML(t *testing.T) {
	const page = `<title/><script src="a.js"/><script><![CDATA[ w("<a href='/no'/>") ]]></script>
		<nav/><a href="/a"/><br/><iframe src="/b"/><svg><g/></svg><textarea/><a href="/c">c</a>`
	for _, selector := range []cascadia.Selector{nil, nothing} {
		d, err := readSource(Source{URL: self, Body: []byte(page), ContentType: XHTML, Selector: selector})
		if got := each(d, func(l Link) string { return fmt.Sprint(l.URL, ":", l.Region) }); err != nil || got != "/a:0 /b:0 /c:0" {
			t.Errorf("got %q, %v", got, err)
		}
	}
}
