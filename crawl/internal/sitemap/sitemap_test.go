package sitemap

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/linksonde/linksonde/crawl/internal/fixture"
)

func entries(r io.Reader) (locs []string, err error) {
	err = Read(r, func(e Entry) {
		if e.Sitemap {
			e.Loc = "index:" + e.Loc
		}
		locs = append(locs, e.Loc)
	})
	return locs, err
}

func zip(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(s))
	_ = w.Close()
	return b.String()
}

func urlset(loc string) string { return "<urlset><url><loc>" + loc + "</loc></url></urlset>" }

func TestRead(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + urlset("/é"))
	laughs := `<!DOCTYPE a [<!ENTITY e0 "x">`
	for i := range 40 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "&e%d;&e%[2]d;">`, i+1, i)
	}
	for _, c := range []struct {
		name, text, want string
		err              error
	}{
		{"space and a mark first", "\ufeff\r\n <?xml version='1.0'?><!DOCTYPE x><?xml-stylesheet href='a'?>" + urlset(" /a\n"), "/a", nil},
		{"CDATA", urlset("<![CDATA[/a?b&amp;c>]]]>"), "/a?b&amp;c>]", nil},
		{"references", urlset("/a?b&amp;c&copy=1&#x26;&lt;&"), "/a?b&c&copy=1&<&", nil},
		{"comment", "<urlset><!-- <url><loc>/no</loc></url> --><url><loc>/a<!-- > -->b</loc></url></urlset>", "/ab", nil},
		{"extensions", `<urlset><url><image:image><image:loc>/no</image:loc></image:image><loc>/a</loc><image><loc>/no</loc></image><xhtml:link href="/no"/></url></urlset>`, "/a", nil},
		{"unprefixed image first", `<urlset><url><image xmlns="i"><loc>/no</loc></image><loc>/a</loc></url></urlset>`, "/a", nil},
		{"index", "<sitemapindex><sitemap><lastmod>1</lastmod><loc>/a</loc></sitemap></sitemapindex>", "index:/a", nil},
		{"RSS", "<rss><channel><link>/no</link><item><atom:link href='/no'/><link>/a</link></item></channel></rss>", "/a", nil},
		{"Atom", "<feed><link href='/no'/><entry><link rel='edit' href='/no'/><link href='/a?b&amp;c'/></entry></feed>", "/a?b&c", nil},
		{"a > in an attribute", `<urlset a="b>c"><url><x y='/>'></x><loc z=">">/a</loc></url></urlset>`, "/a", nil},
		{"a quote left open", `<urlset><url><loc>/a</loc><x y="1/></url><url><loc>/b</loc></url></urlset>`, "/a /b", nil},
		{"a > in an instruction", "<?pi a > <b> ?>" + urlset("/a<?pi > ?>b"), "/ab", nil},
		{"a comment that starts with >", "<!--> <html> -->" + urlset("/a"), "/a", nil},
		{"a DOCTYPE's subset", `<!DOCTYPE urlset [<!-- it's ] > --><!ELEMENT url (loc)><!ENTITY h "/d"><!ENTITY  i '&h;/<x>'><!ENTITY f SYSTEM "f">]>` + urlset("&i;&f;"), "/d/<x>&f;", nil},
		{"numeric references", urlset("/&#x00000000041;&#0000000000066;&#x80;&#X41;"), "/AB\u0080&#X41;", nil},
		{"two prefixes for one namespace", `<urlset xmlns="n" xmlns:s="n"><s:url><s:loc>/a</s:loc></s:url><t:url xmlns:t="n"><loc>/b</loc></t:url></urlset>`, "/a /b", nil},
		{"a prefixed root", `<s:urlset xmlns:s="n" xmlns:i="i"><s:url><i:loc>/no</i:loc><s:loc>/a</s:loc></s:url></s:urlset>`, "/a", nil},
		{"an extension's own default", `<urlset><url><loc xmlns="http://www.google.com/schemas/sitemap-image/1.1">/no</loc><loc>/a</loc></url></urlset>`, "/a", nil},
		{"UTF-16 without a mark", wide[2:], "/é", nil},
		{"cut in the root", `<?xml version="1.0"?><urlset xmlns="ht`, "", ErrCutShort},
		{"entities that multiply", laughs + "]>" + urlset("&e40;"), "", nil},
		{"UTF-16", wide, "/é", nil},
		{"Latin-1", "<?xml version='1.0' encoding='ISO-8859-1'?>" + urlset("/\xe9"), "/é", nil},
		{"gzip twice", zip(zip(urlset("/a"))), "/a", nil},
		{"text", "# list\rhttp://h/a\r\n\nhttp://h/b", "http://h/a http://h/b", nil},
		{"no entries", "<urlset/>", "", nil},
		{"long entry", urlset(strings.Repeat("x", 1<<20)), "", nil},
		{"cut short", "<urlset><url><loc>/a</loc></url><url><loc>/b", "/a", ErrCutShort},
		{"HTML", "<!DOCTYPE html><html><a href='http://h/'>", "", ErrNotSitemap},
		{"prose", "Not found\nhttp://h/", "", ErrNotSitemap},
		{"empty", " \n", "", ErrNotSitemap},
	} {
		for _, r := range []io.Reader{strings.NewReader(c.text), iotest.OneByteReader(strings.NewReader(c.text))} {
			if got, err := entries(r); strings.Join(got, " ") != c.want || !errors.Is(err, c.err) {
				t.Errorf("%s: got %.80q, %v", c.name, got, err)
			}
		}
	}
}

func TestALineCutByAFailureIsNoEntry(t *testing.T) {
	got, err := entries(io.MultiReader(strings.NewReader("http://h/a\nhttp://h/hal"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	if len(got) != 1 || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestPublicFiles(t *testing.T) {
	for name, want := range map[string]int{
		"atom.xml": 1, "hebdenbridgetimes-articles-sitemap.xml": 74, "sitemap-images.xml": 1, "sitemap-links.xml": 3,
		"sitemap-videos.xml": 3, "sitemap-with-bom.txt": 2, "sitemap.badns.xml": 2, "sitemap.index.xml": 15,
		"sitemap.ns.xml": 2, "sitemap.txt.gz": 5, "xmlSitemap.gz": 5,
	} {
		data := fixture.Data(t, "sitemaps/"+name)
		got, err := entries(bytes.NewReader(data))
		if err != nil || len(got) != want {
			t.Errorf("%s: %d entries, %v; want %d", name, len(got), err, want)
		}
		var reference struct {
			Locs []string `xml:"url>loc"`
		}
		if xml.Unmarshal(data, &reference) == nil && len(reference.Locs) > 0 &&
			!slices.EqualFunc(got, reference.Locs, func(a, b string) bool { return a == strings.TrimSpace(b) }) {
			t.Errorf("%s: got %q, and encoding/xml %q", name, got, reference.Locs)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(urlset("<![CDATA[/a]]>&amp;<!-- -->"))
	f.Add(`<!DOCTYPE a [<!ENTITY b "&#47;c">]><urlset xmlns="n" xmlns:s='n'><?p > ?><s:url a=">"><loc>&b;</loc></s:url></urlset>`)
	f.Add(zip("http://h/a\n"))
	f.Add("\xff\xfe<\x00")
	f.Add("<?xml encoding='gbk'?><s:sitemapindex><s:sitemap>/a</s:sitemap></s:sitemapindex>")
	f.Add("<feed><entry><link href='/a'/></entry></feed>")
	f.Fuzz(func(t *testing.T, text string) {
		got, err := entries(strings.NewReader(text))
		again, againErr := entries(iotest.OneByteReader(strings.NewReader(text)))
		if (err == nil) != (againErr == nil) || err == nil && !slices.Equal(got, again) {
			t.Errorf("got %q, %v, but a byte at a time %q, %v", got, err, again, againErr)
		}
	})
}
