package main

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestListsAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	s := siteCase{routes: routes{"/": linksTo("/a", "/caf%C3%A9")}, plain: "/a /b /caf%C3%A9", list: "/ /only-in-the-sitemap"}.serve(t)
	const clean = "@/\n@/a\n@/café\n@/b?x=1\n"
	crawl := func(stdin string, flags ...string) outcome {
		return invokeWith(t.Context(), t, stdin, append([]string{"crawl", s.URL, "--cache", newCache(t), "--format", "json", "--seed", "1"}, flags...)...).exits(0)
	}
	own := func(text string) string { return strings.ReplaceAll(text, "@", s.URL) }
	want := crawl(own(clean), "--urls", "-")
	expected{listed: 4, unreachable: "/b?x=1"}.check(t, want.result(), s.URL)

	logLine := func(target string) string {
		return `192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET ` + target + ` HTTP/1.1" 200 2326 "-" "Mozilla/5.0"` + "\n"
	}
	for name, c := range map[string]struct {
		text     string
		encoding encoding.Encoding
		flags    []string
	}{
		"plain":                   {text: clean},
		"a BOM and CRLF":          {text: strings.ReplaceAll(clean, "\n", "\r\n"), encoding: unicode.UTF8BOM},
		"CR alone":                {text: strings.ReplaceAll(clean, "\n", "\r")},
		"UTF-16":                  {text: clean, encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"windows-1252":            {text: clean, encoding: charmap.Windows1252},
		"paths, gaps and repeats": {text: "/\n\n  /a  \n/café\n/a\n@/a#top\n/b?x=1"},
		"a search console's CSV":  {text: "Top pages,Clicks,CTR\n@/,\"1,200\",5%\n@/a,3,1%\n@/caf%C3%A9,2,1%\n@/b?x=1,0,0%\n"},
		"a title and semicolons":  {text: "Pages in May;;\n;;\nViews;Page path;Time\n9;/;1,5\n3;/a;2,0\n;;\n2;/café;0,5\n1;/b?x=1;0,1\n"},
		"tabs in UTF-16":          {text: "Address\tStatus\n" + strings.ReplaceAll(clean, "\n", "\t200\n"), encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		"a column chosen by name": {text: "From,To\n/x,/\n/x,/a\n/y,/café\n/y,/b?x=1\n", flags: []string{"--url-column", "To"}},
		"an access log":           {text: logLine("/") + logLine("/a") + logLine("/a") + logLine("/caf%C3%A9") + logLine("/b?x=1")},
		"a log of IIS": {text: "#Software: IIS\n#Fields: date cs-method cs-uri-stem cs-uri-query sc-status\n2024-01-01 GET / - 200\n2024-01-01 GET /a - 304\n" +
			"2024-01-01 GET /wp-login.php - 404\n#Fields: cs-uri-query cs-uri-stem\n- /café\nx=1 /b\n- /a.css\n"},
		"a list and a sitemap too": {text: "/\n/a\n", flags: []string{"--sitemap", writeFile(t, "sitemap.xml", urlset(own("@/café"), own("@/b?x=1")))}},
	} {
		text := own(c.text)
		if c.encoding != nil {
			var err error
			text, err = c.encoding.NewEncoder().String(text)
			must(t, err)
		}
		crawl("", append(c.flags, "--urls", writeFile(t, name, text))...).sameAs(want)
	}

	skipping := crawl(own(clean+"not a URL\nmailto:someone\n"), "--urls", "-")
	skipping.sameAs(want, "warnings")
	if warnings := skipping.result().Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "2 of the 6") || !strings.Contains(warnings[0], "not a URL") {
		t.Errorf("the skipped rows are not counted and shown: %q", warnings)
	}
}
