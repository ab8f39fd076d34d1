package markup

import (
	"bytes"
	"iter"
	"strings"

	"golang.org/x/net/html/atom"
)

// embedded takes note of an element that may load something.
func (c *collector) embedded(tag atom.Atom, a *attributes, p place, at int32) {
	switch tag {
	case atom.Img:
		c.image(a, p, at)
	case atom.Source:
		c.asset(Media, a, src, p)
		c.candidates(a, srcset, p)
	case atom.Video:
		c.asset(Media, a, src, p)
		c.asset(Image, a, poster, p)
	case atom.Audio:
		c.asset(Media, a, src, p)
	case atom.Track, atom.Embed:
		c.asset(OtherAsset, a, src, p)
	case atom.Object:
		c.asset(OtherAsset, a, data, p)
	case atom.Input:
		if a.is(typeAttribute, "image") {
			c.asset(Image, a, src, p)
		}
	case atom.Image:
		switch {
		case !p.is(foreign): // the parser takes it for img
			c.image(a, p, at)
		case a.has(href):
			c.asset(Image, a, href, p)
		default:
			c.asset(Image, a, xlinkHref, p)
		}
	}
}

func (c *collector) image(a *attributes, p place, at int32) {
	if c.inAnchor {
		c.anchorText(a.get(alt))
	}
	if c.isContent(p) {
		c.content.add(a.get(src))
	}
	if !a.has(alt) && !p.is(concealed|fallback) && !a.givesName() && roleOf(a) != "none" && roleOf(a) != "presentation" {
		c.note(note{kind: ImageWithoutAlt, at: at}, a.get(src))
	}
	c.asset(Image, a, src, p)
	c.candidates(a, srcset, p)
}

func (c *collector) asset(kind Kind, a *attributes, which attribute, p place) {
	if a.has(which) {
		c.load(kind, a.get(which), a.at(which), p)
	}
}

// load records an asset, unless its reference asks for nothing or holds the thing itself.
func (c *collector) load(kind Kind, ref []byte, at int32, p place) {
	if trimmed := bytes.TrimLeft(ref, spaces); len(trimmed) > 0 && trimmed[0] != '#' && !bytes.HasPrefix(trimmed, []byte("data:")) {
		c.note(note{kind: kind, at: at, region: p.region}, ref)
	}
}

func (c *collector) candidates(a *attributes, which attribute, p place) {
	if !a.has(which) {
		return
	}
	for offset, ref := range splitSrcset(a.get(which)) {
		c.load(Image, ref, a.at(which)+int32(offset), p)
	}
}

// splitSrcset yields the URLs of a srcset and their offsets, by the HTML
// standard's steps: a URL runs to white space, and its descriptors to a comma.
func splitSrcset(s []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for i := 0; i < len(s); {
			if s[i] == ',' || isSpace(s[i]) {
				i++
				continue
			}
			start := i
			for i < len(s) && !isSpace(s[i]) {
				i++
			}
			if !yield(start, bytes.TrimRight(s[start:i], ",")) {
				return
			}
			if s[i-1] == ',' {
				continue
			}
			for inParentheses := false; i < len(s) && (inParentheses || s[i] != ','); i++ {
				inParentheses = s[i] == '(' || inParentheses && s[i] != ')'
			}
		}
	}
}

// styles takes note of the assets in CSS that starts at an offset of the page.
func (c *collector) styles(css []byte, at int32, p place) {
	if bytes.IndexByte(css, '(') < 0 && bytes.IndexByte(css, '@') < 0 {
		return
	}
	for u := range cssURLs(css) {
		kind := OtherAsset
		if u.imported {
			kind = StyleSheet
		}
		c.load(kind, u.ref, at+int32(u.offset), p)
	}
}

// loadedAs returns the kind of asset that a link element with a relation loads.
func loadedAs(relation string) (Kind, bool) {
	switch relation {
	case "stylesheet":
		return StyleSheet, true
	case "icon", "apple-touch-icon":
		return Image, true
	case "modulepreload":
		return Script, true
	}
	return OtherAsset, relation == "preload" || relation == "manifest"
}

// isRunnable tells a script from a block of data.
func isRunnable(a *attributes) bool {
	kind := words(a.get(typeAttribute))
	return kind == "" || kind == "module" || strings.HasSuffix(kind, "script")
}
