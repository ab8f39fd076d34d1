package markup

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
	"pgregory.net/rapid"
)

func describeTag(start bool, tag atom.Atom, value func(attribute) []byte) string {
	s := fmt.Sprint(start, " ", tag)
	for which := range attributeCount {
		if v := value(which); start && v != nil {
			// Line ends are left alone, as no use of a value tells them apart.
			s += fmt.Sprintf(" %s=%q", attributeNames[which], strings.NewReplacer("\r", "", "\n", "").Replace(string(v)))
		}
	}
	return s
}

func lexerTags(page []byte) (tags []string) {
	l := newLexer(page)
	for l.next() {
		if l.kind == startToken || l.kind == endToken {
			tags = append(tags, describeTag(l.kind == startToken, l.tag, l.attributes.get))
		}
		if l.kind == startToken && holdsRawText(l.tag) {
			l.rawText()
		}
	}
	return tags
}

func referenceTags(page []byte) (tags []string) {
	z := html.NewTokenizer(bytes.NewReader(page))
	for kind := z.Next(); kind != html.ErrorToken; kind = z.Next() {
		if kind != html.StartTagToken && kind != html.SelfClosingTagToken && kind != html.EndTagToken {
			continue
		}
		t := z.Token()
		if t.DataAtom == atom.Noscript {
			z.NextIsNotRawText()
		}
		if len(t.Data) > 16 {
			t.DataAtom = 0
		}
		tags = append(tags, describeTag(kind != html.EndTagToken, t.DataAtom, func(which attribute) []byte {
			if i := slices.IndexFunc(t.Attr, func(a html.Attribute) bool { return a.Key == attributeNames[which] }); i >= 0 {
				return []byte(t.Attr[i].Val)
			}
			return nil
		}))
	}
	return tags
}

var fragments = []string{
	"<a", "<A ", " href", " HREF=", "rel=", "=", `"`, "'", "x", "/", ">", "/>", "<", "</", "</a>", " ", "\n", "\x00",
	"&amp;", "&copy", "&copy;", "&#47;", "&", "<!--", "-->", "--!>", "-", "<!", "<?", "<!DOCTYPE ", "<![CDATA[", "]]>",
	"<script>", "</script>", "</SCRIPT ", "<script ", "<title>", "</title>", "<textarea/>", "</textarea>",
	" srcset=", ",", " style=", "url(", ")", "@import", "\\", "/*", "\r", "é", "&lt;", " ID=", "#",
	"<style>", "</style>", "<noscript>", "<a href=/x>", `<a href="/y?a=1&amp;b=2">`,
}

func TestLexerAgreesWithTheLibrary(t *testing.T) {
	pages := rapid.SliceOfN(rapid.SampledFrom(fragments), 0, 25)
	for seed := range 20_000 {
		checkLexer(t, []byte(strings.Join(pages.Example(seed), "")))
	}
}

func FuzzLexer(f *testing.F) {
	f.Add([]byte(strings.Join(fragments, "")))
	f.Add([]byte(`<script><!--<script></script><a href=x>--></script><a href='y' rel=next><!--><a href=z/>`))
	f.Fuzz(checkLexer)
}

func checkLexer(t *testing.T, page []byte) {
	if got, want := lexerTags(page), referenceTags(page); !slices.Equal(got, want) {
		t.Fatalf("%q:\n got %q\nwant %q", page, got, want)
	}
	s := Source{URL: "http://h/", Body: page, Selectors: []cascadia.Selector{nothing}}
	if err := errors.Join(Read(s, func(*Document) {}), ReadStyleSheet(s, func(*Document) {})); err != nil {
		t.Fatalf("%q: %v", page, err)
	}
}
