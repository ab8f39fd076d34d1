package markup

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/cespare/xxhash/v2"
	"golang.org/x/net/html"
	"golang.org/x/text/encoding"
	"pgregory.net/rapid"

	"github.com/linksonde/linksonde/crawl/internal/fixture"
	"github.com/linksonde/linksonde/internal/weburl"
)

// findings are what a page says, as lists of words under headings.
type findings map[string][]string

func (f findings) add(heading string, values ...any) {
	f[heading] = append(f[heading], strings.TrimSpace(fmt.Sprintln(values...)))
}

func lexerFindings(t *testing.T, url string, body []byte) findings {
	d, err := readSource(Source{URL: url, Body: body})
	if err != nil {
		t.Fatal(url, err)
	}
	f := findings{"targets": d.Targets}
	f.add("facts", d.Title, d.Lang, d.Description, d.HasH1, d.Generators)
	f.add("content", d.ContentDigest)
	for _, l := range d.Links {
		f.add("links", l.URL, l.Region)
	}
	for _, n := range d.Notes {
		switch {
		case n.Kind < FragmentLink:
			f.add("assets", n.URL)
		case n.Kind == FragmentLink:
			f.add("fragments", n.URL, n.Text)
		case n.Kind == Canonical || n.Kind == Alternate:
			f.add("relations", n.URL, n.Text, n.InBody)
		case n.Kind == ImageWithoutAlt || n.Kind == UnnamedLink:
			f.add(fmt.Sprint("marks ", n.Kind), n.URL)
		case n.Kind == InvalidJSONLD:
			f.add("facts", "invalid JSON-LD")
		}
	}
	return f
}

// A tree answers by selectors, and shares nothing with the collector but the resolving of URLs.
type tree struct {
	*goquery.Document
	findings
	url  string
	base weburl.Base
}

func goqueryFindings(t *testing.T, url string, body []byte) findings {
	name, mark := encodingOf(body, "")
	page := tree{findings: findings{}, url: url}
	decode(body[mark:], name, func(text []byte, _ encoding.Encoding) {
		root, err := html.ParseWithOptions(bytes.NewReader(text), html.ParseOptionEnableScripting(false))
		if err != nil {
			t.Fatal(err)
		}
		page.Document = goquery.NewDocumentFromNode(root)
	})
	page.Find("template").Empty()
	base, _ := weburl.NewBase(url).Resolve(page.Find("base[href]").AttrOr("href", ""))
	page.base = weburl.NewBase(base)
	page.facts()
	page.links()
	page.assets()
	page.content()
	return page.findings
}

func (p tree) each(selector, attribute string, visit func(s *goquery.Selection, value, url string)) {
	for _, s := range p.Find(selector).EachIter() {
		if value, ok := s.Attr(attribute); ok {
			url, _ := p.base.Resolve(value)
			visit(s, value, url)
		}
	}
}

func (p tree) facts() {
	tidy := func(s string) string {
		s = strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r <= ' ' }), " ")
		return strings.TrimRight(strings.ToValidUTF8(s[:min(len(s), maxTitle)], ""), " ")
	}
	root := p.Find("html")
	p.add("facts", tidy(p.Find("title").Not("svg title").First().Text()), root.AttrOr("lang", root.AttrOr("xml:lang", "")),
		tidy(p.Find("meta[name=description i]").AttrOr("content", "")), p.Find("h1").Length() > 0,
		p.Find("meta[name=generator i]").Map(func(_ int, s *goquery.Selection) string { return s.AttrOr("content", "") }))
	for _, s := range p.Find(`script[type="application/ld+json"]`).EachIter() {
		if !json.Valid([]byte(s.Text())) {
			p.add("facts", "invalid JSON-LD")
		}
	}
	p.each("link[rel~=canonical i], link[rel~=alternate i][hreflang]", "href", func(s *goquery.Selection, _, url string) {
		p.add("relations", url, s.AttrOr("hreflang", ""), !s.Is("head link"))
	})
	target := func(_ *goquery.Selection, name, _ string) {
		if name != "" {
			p.findings["targets"] = append(p.findings["targets"], name)
		}
	}
	p.each("[id]", "id", target)
	p.each("a[name]", "name", target)
}

const (
	concealing = `[hidden], [aria-hidden=true], [style*="display:none"], [style*="display: none"], noscript`
	naming     = `[title#=(\S)], [aria-label#=(\S)], [aria-labelledby#=(\S)]`
	landmarks  = "nav, [role=navigation], header, [role=banner], aside, [role=complementary]"
)

func regionOf(s *goquery.Selection) Region {
	switch around := s.Closest(landmarks); {
	case s.Closest("footer, [role=contentinfo]").Length() > 0:
		return Footer
	case around.Is("nav, [role=navigation]"):
		return Nav
	case around.Is("header, [role=banner]"):
		return Header
	case around.Length() > 0:
		return Aside
	}
	return Content
}

func (p tree) mark(kind Kind, url string) {
	if heading := fmt.Sprint("marks ", kind); len(p.findings[heading]) < maxMarks {
		p.add(heading, url)
	}
}

func (p tree) links() {
	link := func(s *goquery.Selection, ref, url string) {
		if url == "" {
			return
		}
		_, fragment, _ := strings.Cut(ref, "#")
		has := func(name string) bool { return slices.Contains(p.findings["targets"], name) }
		if name := weburl.TargetName(fragment); name != "" && !s.Is("link") && (url != p.url || !weburl.FindsTarget(name, has)) {
			p.add("fragments", url, name)
		}
		if url == p.url {
			return
		}
		p.add("links", url, regionOf(s))
		if strings.TrimSpace(s.Text()) == "" && s.Is("a, area") && !s.Is(naming+`, area[alt#=(\S)]`) &&
			s.Find(naming+`, img[alt#=(\S)]`).Length()+s.Closest(concealing).Length() == 0 {
			p.mark(UnnamedLink, url)
		}
	}
	p.each("a, area, link[rel~=next i]", "href", link)
	p.each("frame, iframe", "src", link)
}

var (
	candidatePattern = regexp.MustCompile(`([^\s,]\S*[^\s,]|[^\s,])(?:,+(?:\s|$)|\s[^,]*|$)`)
	cssPattern       = regexp.MustCompile(`(?s)/\*.*?\*/|(?:url\(\s*["']?|@import\s*["'])([^"')]+)`)
)

func (p tree) assets() {
	asset := func(_ *goquery.Selection, ref, _ string) {
		if url, _ := p.base.Resolve(ref); url != "" && url != p.url && ref != "" && ref[0] != '#' {
			p.add("assets", url)
		}
	}
	within := func(pattern *regexp.Regexp) func(*goquery.Selection, string, string) {
		return func(s *goquery.Selection, text, _ string) {
			for _, m := range pattern.FindAllStringSubmatch(text, -1) {
				asset(s, m[1], "")
			}
		}
	}
	p.each("img, script, source, video, audio, track, embed, input[type=image i]", "src", asset)
	p.each("video", "poster", asset)
	p.each("object", "data", asset)
	p.each(`svg image, link[rel#=((?i)\b(stylesheet|icon|preload|modulepreload|manifest)\b)]`, "href", asset)
	p.each("img, source", "srcset", within(candidatePattern))
	p.each("[style]", "style", within(cssPattern))
	for _, s := range p.Find("style").EachIter() {
		within(cssPattern)(s, s.Text(), "")
	}
	for _, s := range p.Find("img:not([alt], [role=presentation], [role=none])").Not(naming).EachIter() {
		if url, _ := p.base.Resolve(s.AttrOr("src", "")); s.Closest(concealing).Length() == 0 {
			p.mark(ImageWithoutAlt, url)
		}
	}
}

// content takes the tree apart, so it comes last.
func (p tree) content() {
	for _, s := range p.Find("img").EachIter() {
		s.SetText(s.AttrOr("src", ""))
	}
	p.Find("script, style, title, iframe, noframes, noembed, noscript").Remove()
	main := p.Find("main, [role=main]")
	if main = main.NotSelection(main.Find("*")); main.Length() == 0 {
		p.Find("nav, aside, footer, [role=navigation], [role=complementary], [role=contentinfo]").Remove()
		main = p.Selection
	}
	var sum uint64
	if text := slices.DeleteFunc([]byte(main.Text()), func(b byte) bool { return b <= ' ' }); len(text) > 0 {
		sum = xxhash.Sum64(text)
	}
	p.add("content", sum)
}

func agreeWithGoquery(t *testing.T, name, url string, body []byte) {
	t.Helper()
	got, want := lexerFindings(t, url, body), goqueryFindings(t, url, body)
	set := func(values []string) []string { return slices.Compact(slices.Sorted(slices.Values(values))) }
	for _, f := range []findings{got, want} {
		for heading := range f {
			if got, want := set(got[heading]), set(want[heading]); !slices.Equal(got, want) {
				t.Errorf("%s: %s:\n  lexer %.600s\ngoquery %.600s", name, heading, fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
				return
			}
		}
	}
}

func TestGeneratedPagesAgreeWithGoquery(t *testing.T) {
	leaves := rapid.SampledFrom([]string{
		"text ", "a &amp; &eacute;", "<a href=x#a>x</a>", "<a href=#a></a>", "<a href=#b>b</a>", "<a href=y><img src=i></a>", "<a href=z title=t></a>",
		"<a name=a></a>", "<i id=b></i>", `<img alt srcset="j 1x, k,l 2x">`, "<h1>h</h1>", "<iframe src=f#c></iframe>", "<title>T</title>",
		"<link rel=canonical href=c>", "<link rel=alternate hreflang=de href=de>", "<link rel=icon href=o>", "<meta name=description content=d>",
		"<style>@import 'm'; /* url(n) */</style>", `<b style="x:url(p)"></b>`, "<svg><title>s</title><image href=q /></svg>",
		"<script type=application/ld+json>{,}</script>", "<textarea><a href=no></textarea>", "<video poster=r></video>", "<!-- <img src=no> -->",
	})
	wrappers := rapid.SampledFrom([]string{"nav", "header", "footer", "aside", "main", "div", "div hidden", "div role=banner", "template"})
	var part func(*rapid.T, int) string
	part = func(t *rapid.T, depth int) (page string) {
		for range rapid.IntRange(1, 6).Draw(t, "children") {
			if depth == 0 || rapid.IntRange(0, 2).Draw(t, "leaf") > 0 {
				page += leaves.Draw(t, "leaf")
			} else {
				tag := wrappers.Draw(t, "wrapper")
				page += "<" + tag + ">" + part(t, depth-1) + "</" + strings.Fields(tag)[0] + ">"
			}
		}
		return page
	}
	pages := rapid.Custom(func(t *rapid.T) string { return "<html lang=en>" + part(t, 3) })
	for seed := 0; seed < 1000 && !t.Failed(); seed++ {
		page := pages.Example(seed)
		agreeWithGoquery(t, page, self, []byte(page))
	}
}

func TestRealSitesAgreeWithGoquery(t *testing.T) {
	for _, dir := range fixture.Sites(t) {
		pages := fixture.Pages(t, dir)
		for _, name := range pages {
			agreeWithGoquery(t, name, "http://h/"+weburl.Escape(name), fixture.Read(t, filepath.Join(dir, name)))
		}
		t.Logf("%s: %d pages", dir, len(pages))
	}
}

func BenchmarkRealSites(b *testing.B) {
	var sources []Source
	var size int64
	for _, dir := range fixture.Sites(b) {
		for _, name := range fixture.Pages(b, dir) {
			sources = append(sources, Source{URL: "http://h/" + weburl.Escape(name), Body: fixture.Read(b, filepath.Join(dir, name))})
			size += int64(len(sources[len(sources)-1].Body))
		}
	}
	b.SetBytes(size)
	for b.Loop() {
		for _, s := range sources {
			if err := Read(s, func(*Document) {}); err != nil {
				b.Fatal(err)
			}
		}
	}
}
