package robots

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl/internal/fixture"
	"github.com/linksonde/linksonde/internal/weburl"
)

func TestStandardCases(t *testing.T) {
	passed := 0
	for line := range bytes.Lines(fixture.Data(t, "robots/cases.jsonl")) {
		var c struct {
			Set, Agent, URL string
			Text            []byte `json:"robots_base64"`
			Allowed         bool
			Google          bool `json:"google_specific"`
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		if c.Google {
			continue
		}
		url, err := weburl.Normalize(c.URL)
		if err != nil {
			t.Fatal(err)
		}
		// These tell apart two spellings of one vertex. RFC 9309, section
		// 2.2.2, has them match, and so do we.
		if c.Set == "non-ascii-paths" && (strings.HasSuffix(c.URL, "/ツ") || strings.HasSuffix(c.URL, "/baz")) {
			c.Allowed = true
		} else {
			passed++
		}
		if got := Parse(c.Text, c.Agent).Allows(weburl.Target(url)); got != c.Allowed {
			t.Errorf("%s: %q allows %s: %v", c.Set, c.Text, c.URL, got)
		}
	}
	t.Logf("%d cases, besides the exceptions", passed)
}

func TestRules(t *testing.T) {
	for _, c := range []struct {
		rules, target string
		want          bool
	}{
		{"Disallow: /a*b", "/x/ab", true},
		{"Disallow: /a*b", "/a/x/b/c", false},
		{"Disallow: /a\nAllow: /a", "/a", true},
		{"Disallow: /%7ejoe", "/~joe/x", false},
		{"Disallow: /a%2fb", "/a/b", true},
		{"Disallow: /foo/bar?baz=https://foo.bar", "/foo/bar?baz=https%3A%2F%2Ffoo.bar", false},
		{"Disallow: /foo/bar?baz=https%3a%2f%2ffoo.bar", "/foo/bar?baz=https://foo.bar", false},
		{"Disallow: /wiki/Special:", "/wiki/Special%3ASearch", false},
		{"Disallow: /wiki/Special%3A", "/wiki/Special:Search", false},
		{"Disallow: /a%3Ab\nAllow: /a:b", "/a%3Ab", true},
		{"Disallow: /*%3D", "/a?b=c", true},
		{"Disallow: /*%3D$", "/a=?b", true},
		{"Disallow: /*&", "/a?b=c%26d", true},
		{"Disallow: /a?", "/a%3Fb", true},
		{"Disallow: /a b", "/a%20b", false},
		{"Disallow: /a%2A", "/a*", false},
		{"Disallow: /a$b", "/a$b", false},
		{"Disallow: /", "/robots.txt", true},
		{"Crawl-delay: 5s\nDisallow: /", "/a", false},
		{"Disallow: /\nUser-agent: LinkSonde/1.0\nDisallow:", "/a", true},
		{"Disallow: /\nUser-agent: linksonde-two\nDisallow:", "/a", false},
		{"Disallow: /" + strings.Repeat("*a", 200) + "b", "/" + strings.Repeat("a", 8000), true},
		{strings.Repeat("#\n", MaxSize/2) + "Disallow: /", "/a", true},
		{strings.Repeat(" ", MaxSize-len("User-agent: *\nDisallow: /")) + "Disallow: /private", "/a", true},
	} {
		if got := Parse([]byte("User-agent: *\n"+c.rules), "linksonde").Allows(c.target); got != c.want {
			t.Errorf("%.60q allows %.20s: %v", c.rules, c.target, got)
		}
	}
}

func TestExtensions(t *testing.T) {
	f := Parse([]byte("Sitemap: http://h/a\nUser-agent: *\nCrawl-delay: 0.5\n\nUser-agent: other\nCrawl-delay: 30\nsitemap:/b # c"), "linksonde")
	if f.Delay != 500*time.Millisecond || !slices.Equal(f.Sitemaps, []string{"http://h/a", "/b"}) {
		t.Errorf("got %+v", f)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("User-agent: *\nDisallow: /*.pdf$\nAllow: /a%2f\nCrawl-delay: 1e400\nSitemap: /s"), "/a.pdf")
	f.Fuzz(func(t *testing.T, text []byte, target string) {
		file := Parse(text, "linksonde")
		if file.Delay < 0 {
			t.Errorf("delay %v", file.Delay)
		}
		otherEnds := bytes.ReplaceAll(cut(text), []byte("\n"), []byte("\r"))
		if file.Allows(target) != Parse(otherEnds, "linksonde").Allows(target) {
			t.Error("the line ends change the answer")
		}
	})
}
