package urllist

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func read(text, column string) ([]string, Summary, error) {
	var entries []string
	summary, err := Read(strings.NewReader(text), Options{URLColumn: column}, func(entry string) { entries = append(entries, entry) })
	return entries, summary, err
}

// Each of these lists /a and /b,c, and nothing else.
func layouts() map[string]string {
	return map[string]string{
		"plain":              "/a\n/b,c",
		"untidy":             "# mine\n\n  /a \u200b\n \n/b,c  # second\n\n",
		"fenced":             "```text\n/a\n/b,c\n```\n",
		"bullets":            "- /a\n- /b,c\n",
		"lone header":        "URL\n/a\n\"/b,c\"\n",
		"Search Console":     "Top pages,Clicks,CTR\n/a,10,1%\n\"/b,c\",\"1,200\",2%\n",
		"semicolons":         "sep=;\nKlicks;Seite;CTR\n10;/a;1,5\n;;\n3;/b,c;2,5\n",
		"unknown names":      "Bericht\n\nWo;Wie oft\n/a;1\n/b,c;2\n",
		"analytics":          "# ----\n# All Users, \"x\n\nHostname,Page path and screen class,Views\nexample.com,/a,1\nexample.com,\"/b,c\",2\n",
		"site in the title":  "Property,https://example.com/,\nPages,2,\n,,\nClicks,Page,CTR\n1,/a,2\n2,\"/b,c\",3\n",
		"ranks":              "#,URL\n#1,/a\n#N/A,\"/b,c\"\n",
		"cell of many lines": "Title,URL\n\"one\n/no\n\"\"two\"\"\",/a\nx,\"/b,c\"\n",
		"stray quote":        "Title\tURL\n\"one\t/a\ntwo\t/b,c\n",
		"joined files":       "url,n\n/a,1\n\uFEFFurl,n\n\"/b,c\",2\n",
		"tabs, no header":    "/a\tHome, sweet\n/b,c\tOther, too\n",
		"commas, no header":  "1,/a\n2,\"/b,c\"\n",
		"trailing separator": "/a;\n/b,c;\n",
		"uniq -c":            "     12 /a\n      3 /b,c\n",
		"spaced":             "Address, Status\n/a, 200\n\"/b,c\", 200\n",
		"Markdown table":     "| URL | n |\n| /a | 1 |\n| /b,c | 2 |\n",
		"log": `192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /a HTTP/1.1" 200 5 "https://example.com/r" "x, y"` + "\n" +
			`example.com:443 192.0.2.1 - me [10/Oct/2024:13:55:36 +0000] "HEAD /b,c HTTP/2.0" 304 -`,
	}
}

func TestLayoutsGiveTheCleanList(t *testing.T) {
	for name, text := range layouts() {
		entries, summary, err := read(text, "")
		if err != nil || !slices.Equal(entries, []string{"/a", "/b,c"}) || summary.Rows != 2 || summary.Skipped+len(summary.Notes) > 0 {
			t.Errorf("%s: got %q, %+v, %v", name, entries, summary, err)
		}
	}
}

func TestChoicesAreToldToTheUser(t *testing.T) {
	for _, c := range []struct{ text, column, want, note string }{
		{"Canonical,Address\n/x,/a\n/y,/b", "", "/a /b", `2 ("Address") was read`},
		{"Address,Redirect URL\n/a,/x\n/b,/y", "redirect_url", "/x /y", ""},
		{"Source,Destination\n/a,/x", "2", "/x", ""},
		{"/a,Home\n/b,Other", "1", "/a /b", ""},
		{"/a,12\n/b,3.5", "", "/a /b", "row of a table"},
		{"/a 200\n/b 404", "", "/a /b", "row of a table"},
		{"url\n/a,12\n/b,3", "", "/a,12 /b,3", ""},
		{"url,note\n/a\n/b,x\n/c", "", "/a /b /c", ""},
		{"url,n\n/a,b,1\n/c,2", "", "/a /c", "cut short"},
		{"/a,1.html\n/b,2.html", "", "/a,1.html /b,2.html", ""},
		{"/a;id=1\n/b;id=2", "", "/a;id=1 /b;id=2", ""},
		{"/a,b", "", "/a,b", ""},
		{"/a,b\n/c,d\n/e", "", "/a,b /c,d /e", "part of the URL"},
		{"/a,\n/b,\n/c", "", "/a /b /c", ""},
		{"Pages, March\n/a,b\n/c", "", "/a,b /c", ""},
		{"All pages\n/a b\n/c", "", "/a b /c", "spaces"},
		{"/my docs/a\n/my docs/b", "", "/my docs/a /my docs/b", "spaces"},
		{"/caf\xe9", "", "/café", "windows-1252"},
		{"/cafe\u0301", "", "/café", "accents"},
		{"example.com/x\nexample.org\nlocalhost:80/y\n127.0.0.1:81/\nHTTP://A.test\n<https://a.test/>", "",
			"//example.com/x //example.org //localhost:80/y //127.0.0.1:81/ HTTP://A.test https://a.test/", ""},
	} {
		entries, summary, err := read(c.text, c.column)
		notes := strings.Join(summary.Notes, "\n")
		if err != nil || strings.Join(entries, " ") != c.want || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%q: got %q, %+v, %v", c.text, entries, summary, err)
		}
	}
}

func TestSkippedRowsAreCountedAndShown(t *testing.T) {
	bad := []string{"index.html", "(not set)", "mailto:a@example.com", "/\x1b[2J", "docs/x", "/" + strings.Repeat("x", maxURL), "1.5/2"}
	entries, summary, err := read("/a\n"+strings.Join(bad, "\n")+"\n/b", "")
	if err != nil || len(entries) != 2 || summary.Rows != len(bad)+2 || summary.Skipped != len(bad) || len(summary.Examples) != maxExamples ||
		!strings.HasPrefix(summary.Examples[0], `line 2: "index.html"`) || strings.Contains(summary.Examples[3], "\x1b") {
		t.Errorf("got %q, %+v, %v", entries, summary, err)
	}
}

func TestALogListsOnlyPages(t *testing.T) {
	var log strings.Builder
	for _, request := range []string{
		`GET /a?x=1.css HTTP/1.1" 200`, `GET /caf\xC3\xA9 HTTP/1.1" 200`, `GET //b HTTP/1.0" 200`, `GET /c.pdf HTTP/1.1" 206`,
		`POST /form HTTP/1.1" 200`, `-" 400`, `GET /wp-login.php HTTP/1.1" 404`, `GET /old HTTP/1.1" 301`,
		`GET /s.CSS?v=1 HTTP/1.1" 200`, `GET /robots.txt HTTP/1.1" 200`, `GET /cut`,
	} {
		fmt.Fprintf(&log, "192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] \"%s 5\n", request)
	}
	entries, summary, err := read(log.String(), "")
	if want := []string{"/a?x=1.css", "/caf%C3%A9", "/.//b", "/c.pdf"}; err != nil || !slices.Equal(entries, want) ||
		summary.Skipped != 1 || len(summary.Notes) != 1 || !strings.HasPrefix(summary.Notes[0], "6 of the log's 11") {
		t.Errorf("got %q, %+v, %v", entries, summary, err)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"Source,Destination\n/a,/b", "", `1 ("Source"), 2 ("Destination") all hold URLs; choose one with --url-column`},
		{"https://a.test/,https://b.test/", "", "--url-column"},
		{"/a,Home\n/b,Other", "", "--url-column 1"},
		{"url,n\n/a,1", "page", `no column "page"; give --url-column one of 1 ("url"), 2 ("n")`},
		{"url,n\n/a,1", "3", "no column"},
		{"url,n\n/a,1", "0", "no column"},
		{"url,n\n/a,1", "n", "lists no URL"},
		{"url,n\n", "", "lists no URL"},
		{"Query,Clicks\nshoes,1", "", "lists no URL"},
		{"\n \n", "", "empty"},
		{"<?xml version=\"1.0\"?>\n<urlset>", "", "--sitemap"},
		{`["/a"]`, "", "JSON"},
		{"PK\x03\x04", "", "CSV"},
		{strings.Repeat("/a\n", 2*sampleSize) + "\x00x", "", "line 2001"},
	} {
		if _, _, err := read(c.text, c.column); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range layouts() {
		f.Add(text, "")
		f.Add(text, "2")
	}
	f.Add("#Fields: cs-method cs-uri-stem cs-uri-query\nGET /a -\n", "")
	f.Add(`h - - [10/Oct/2024:13:55:36 +0000] "GET /a HTTP/1.1" 200 5`, "")
	f.Fuzz(func(t *testing.T, text, column string) {
		entries, summary, err := read(text, column)
		for _, entry := range entries {
			if !hasScheme(entry) && !strings.HasPrefix(entry, "/") || hasControl(entry) {
				t.Errorf("entry %q", entry)
			}
		}
		if len(entries)+summary.Skipped > summary.Rows || err == nil && len(entries) == 0 {
			t.Errorf("%d entries, %+v", len(entries), summary)
		}
		if messages := fmt.Sprint(err, summary); hasControl(messages) {
			t.Errorf("control character in %q", messages)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const rows = 1_000_000
	for _, c := range []struct{ name, header, row string }{
		{"plain", "", "https://example.com/products/item-%d\n"},
		{"csv", "Page,Clicks,CTR\n", "https://example.com/products/item-%d,\"1,200\",3%%\n"},
	} {
		file := []byte(c.header)
		for i := range rows {
			file = fmt.Appendf(file, c.row, i)
		}
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if summary, err := Read(bytes.NewReader(file), Options{}, func(string) {}); err != nil || summary.Rows != rows {
					b.Fatal(summary, err)
				}
			}
			b.ReportMetric(float64(b.N*rows)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
