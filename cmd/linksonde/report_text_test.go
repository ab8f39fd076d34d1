package main

import (
	"encoding/xml"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/linksonde/linksonde/internal/report"
)

const (
	awkwardText = "=1+1 </script><img src=x> <!-- \"a\" 'b' `c` | ]]> &lt; \x1b[2J \u009b \u202e [d](e) \\"
	// awkwardShown lacks the escape, which the crawl drops, and spells out what else a terminal would act on.
	awkwardShown = "=1+1 </script><img src=x> <!-- \"a\" 'b' `c` | ]]> &lt; [2J \\u009b \\u202e [d](e) \\"
	awkwardPath  = "/?=</script>\"'`|\x1b&amp;\\"
)

// crawlAwkwardSite returns a cache of two runs. The second has awkward text in
// a title, an anchor, a canonical, and the URLs of a trap and of a broken link.
func crawlAwkwardSite(t *testing.T) (cache string) {
	s := serve(t, routes{"/": linksTo(), "/sitemap.xml": sitemapOf("/")})
	cache = crawled(t, s.URL)
	text, path := html.EscapeString(awkwardText), html.EscapeString(awkwardPath)
	head := `<meta charset="utf-8"><title>` + text + `</title>`
	s.set("/sitemap.xml", sitemapOf("/", "/trap", "/trap"+strings.ReplaceAll(awkwardPath, "\x1b", "")))
	s.set("/", htmlPage(head+`<a href="/gone`+path+`">`+text+`</a><a href="/trap">`+text+`</a>`))
	s.set("/trap", htmlPage(head+`<link rel="canonical" href="https://other.invalid`+path+`"><a href="/trap`+path+`">`+text+`</a>`))
	s.set("/trap/", htmlPage(head+anchors("/trap")))
	crawlJSON(t, s.URL, cache).exits(0)
	return cache
}

func TestASitesTextStaysText(t *testing.T) {
	t.Parallel()
	cache := crawlAwkwardSite(t)
	printed := []outcome{invoke(t, "replay", cache), replayJSON(t, cache), reportAs(t, cache, "csv", "--table", "links")}
	for _, format := range report.Report.Formats() {
		printed = append(printed, reportAs(t, cache, format))
	}
	for _, format := range report.Compare.Formats() {
		printed = append(printed, invoke(t, "diff", cache, "--format", format))
	}
	for _, o := range printed {
		active := func(r rune) bool { return r != '\n' && unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }
		if text := o.exits(0).stdout + o.stderr; strings.ContainsFunc(text, active) || !strings.Contains(text, "script") {
			t.Errorf("linksonde %q lacks the URL, or has a character that a terminal acts on: %.2000q", o.args, text)
		}
	}

	t.Run("json", func(t *testing.T) {
		want := strings.ReplaceAll(awkwardText, "\x1b", "")
		for _, f := range decode[reportData](reportAs(t, cache, "json")).Findings {
			if c := f.Cases[0]; c.Title != want && (len(c.Carriers) == 0 || c.Carriers[0].Anchor != want) {
				t.Errorf("%s has lost the text: %+v", f.Kind, c)
			}
		}
	})
	t.Run("csv", func(t *testing.T) {
		title, anchor := reportTable(t, cache, "pages")[0]["title"], reportTable(t, cache, "links")[0]["anchor"]
		if want := "'" + awkwardShown; title != want || anchor != want {
			t.Errorf("title %q and anchor %q, want %q", title, anchor, want)
		}
	})
	t.Run("html", func(t *testing.T) {
		page := reportPage(t, cache)
		if got := page.Find("[data-rule=broken-links] q").First().Text(); got != awkwardShown || page.Find("script").Length() != 2 || page.Find("img").Length() > 0 {
			t.Errorf("the anchor reads %q, or has become markup", got)
		}
	})
	t.Run("markdown", func(t *testing.T) {
		text := reportAs(t, cache, "markdown").stdout + invoke(t, "diff", cache, "--format", "markdown").stdout
		inert := regexp.MustCompile("\\\\.|`[^`\n]*`")
		if rest := inert.ReplaceAllString(text, ""); strings.ContainsAny(rest, "<[`&") {
			t.Errorf("outside escapes and code spans there is: %s", rest)
		}
	})
	for _, format := range []string{"graphml", "gexf", "dot"} {
		t.Run(format, func(t *testing.T) {
			if format != "dot" {
				must(t, xml.Unmarshal([]byte(reportAs(t, cache, format).stdout), new(struct{})))
			}
			g := loadGraphFile(t, cache, format)
			if g.URLs != 5 || g.Links != 5 || !slices.Equal(g.Titles, slices.Repeat([]string{awkwardShown}, 4)) {
				t.Errorf("read back as %+v", g)
			}
		})
	}
}

func TestTheTerminalNamesASectionThatStandsOut(t *testing.T) {
	t.Parallel()
	// Several errors come before the section's warning.
	files := map[string]string{"index.html": `<h1>Home</h1><img src=gone.png alt="">` + anchors("gone.html"), "orphan.html": anchors("/")}
	for i := range 120 {
		name, body := fmt.Sprintf("blog/%d.html", i), "<h1>Post</h1>"
		if i%3 == 0 {
			name, body = fmt.Sprintf("guide/%d.html", i), ""
		}
		files["index.html"] += anchors(name)
		files[name] = fmt.Sprintf("<title>%d</title>%s%d", i, body, i) + anchors("/")
	}
	text := invoke(t, "crawl", writeFiles(t, files), "--cache", newCache(t)).exits(0).stdout
	if want := "Pages under /guide/* have no main heading. In their template, mark up the heading as an h1.\n     40 pages."; !strings.Contains(text, want) {
		t.Errorf("the text lacks %q:\n%s", want, text)
	}
}

// A warning about the list names the same URL, and does not say that it may hide paths.
func TestAForbiddenLinkIsSaidToHidePathsThoughItIsListedToo(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{
		"/": linksTo("/private/a"), "/robots.txt": plainText("User-agent: *\nDisallow: /private/\n"), "/sitemap.xml": sitemapOf("/", "/private/a"),
	})
	holdsAll(t, invoke(t, "crawl", s.URL, "--cache", newCache(t)).exits(0).stdout, "perhaps hiding paths: /private/a")
}
