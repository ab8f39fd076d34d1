package markup

import (
	"bytes"
	"iter"
	"regexp"
	"strings"

	"golang.org/x/net/html/atom"
)

// embedded takes note of an element that may load something.
func (c *collector) embedded(tag atom.Atom, a *attributes, p place, at int32) {
	switch tag {
	case atom.Img:
		c.image(a, p, at)
	case atom.Source:
		if len(c.stack) == 0 || c.stack[len(c.stack)-1].tag != atom.Picture {
			c.asset(Media, a, src, p)
		}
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
		if p.is(foreign) {
			c.svgAsset(Image, a, p)
		} else { // the parser takes it for img
			c.image(a, p, at)
		}
	}
}

func (c *collector) svgAsset(kind Kind, a *attributes, p place) {
	if a.has(href) {
		c.asset(kind, a, href, p)
	} else {
		c.asset(kind, a, xlinkHref, p)
	}
}

const lazyAttributes = 1<<dataSrc | 1<<dataLazySrc | 1<<dataOriginal | 1<<dataBackground | 1<<dataPoster | 1<<dataSrcset | 1<<dataLazySrcset

// lazyImages takes note of what a lazy loader's script will load. Other elements use these attributes for anything.
func (c *collector) lazyImages(tag atom.Atom, a *attributes, p place) {
	p = p.with(secondRevision, true)
	isMedia := tag == atom.Img || tag == atom.Source || tag == atom.Video || tag == atom.Audio
	for which := dataSrc; which <= dataLazySrcset; which++ {
		ref := a.get(which)
		switch {
		case !isMedia && which != dataBackground, !looksLikeFile(ref):
		case which >= dataSrcset:
			c.candidates(a, which, p)
		default:
			c.load(Image, ref, a.at(which), p)
			if tag == atom.Img && c.isContent(p) {
				c.content.add(ref)
			}
		}
	}
}

// looksLikeFile tells a URL from an id, a colour, or a pattern that a script fills in.
func looksLikeFile(ref []byte) bool {
	return bytes.ContainsAny(ref, "./") && !bytes.ContainsAny(ref, "{}[]<>$") && !bytes.Contains(ref, []byte("%7B")) && !cssFunction.Match(ref)
}

var cssFunction = regexp.MustCompile(`^\s*[\w-]+\(`)

var editionName = regexp.MustCompile(`^(?:v\d[\w.-]*|\d+\.[\dx][\w.-]*|stable|latest|dev|[a-z]{2}(?:-[A-Za-z]{2,4})?)$`)

// option takes note of an option whose value may be a path or name an edition, as in a picker of versions or languages.
func (c *collector) option(a *attributes) {
	value := a.get(valueAttribute)
	if bytes.IndexByte(value, '/') >= 0 && !bytes.ContainsAny(value, spaces) || editionName.Match(value) {
		c.note(note{kind: Option, at: nowhere}, value)
	}
}

func (c *collector) image(a *attributes, p place, at int32) {
	if c.inAnchor {
		c.anchorText(a.get(alt), !p.is(concealed))
	}
	if c.isContent(p) {
		c.content.add(a.get(src))
	}
	if !a.has(alt) && !p.is(concealed|fallback) && !a.givesName() && roleOf(a) != "none" && roleOf(a) != "presentation" {
		c.figure.note = len(c.notes) + 1
		c.note(note{kind: ImageWithoutAlt, at: at, since: sinceIf(p.is(streamed))}, a.get(src))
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
		c.note(note{kind: kind, at: at, region: p.region, since: sinceIf(p.is(secondRevision))}, ref)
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
		switch {
		case u.imported:
			c.load(StyleSheet, u.ref, at+int32(u.offset), p)
		case u.ref == nil:
			if c.usedVariables == nil {
				c.usedVariables = map[string]bool{}
			}
			c.usedVariables[string(u.variable)] = true
		case u.variable != nil && isRelativePath(u.ref):
			c.note(note{kind: Variable, detail: string(u.variable), at: at + int32(u.offset), region: p.region}, u.ref)
		default:
			c.load(OtherAsset, u.ref, at+int32(u.offset), p)
		}
	}
}

// isRelativePath reports whether the file that a reference names depends on the directory of its base.
func isRelativePath(ref []byte) bool {
	first, _, _ := bytes.Cut(bytes.TrimLeft(ref, spaces), []byte("/"))
	return len(first) > 0 && first[0] != '#' && bytes.IndexByte(first, ':') < 0
}

// isCSS reports whether a browser applies a style element.
func isCSS(a *attributes) bool {
	return len(a.raw(typeAttribute)) == 0 || a.is(typeAttribute, "text/css")
}

// sinceIf returns the revision that first takes a note.
func sinceIf(missedBefore bool) uint8 {
	if missedBefore {
		return 2
	}
	return 0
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
