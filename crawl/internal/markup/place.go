package markup

import (
	"bytes"
	"strings"

	"golang.org/x/net/html/atom"
)

// A place is what an element and its ancestors say about what is inside it.
type place struct {
	region Region
	flags  placeFlags
}

type placeFlags uint16

const (
	foreign        placeFlags = 1 << iota // in SVG or MathML
	inert                                 // in a template
	unseen                                // its text is not what a visitor reads
	fallback                              // in noscript
	concealed                             // hidden from sight or from a screen reader
	inStyle                               // in the style element of an SVG
	inMain                                // in the main element
	beside                                // in a nav, an aside or a footer, at any depth
	breadcrumb                            // in a trail of breadcrumbs
	selected                              // the crawl's selector marks the element; it is not inherited
	inShadow                              // in a shadow root
	inFigure                              // in a figure element
	inCaption                             // in a figcaption element
	streamed                              // in a part that came late, which a script moves into its place
	secondRevision                        // what is found here, the first revision missed
)

// is reports whether any of the flags is set.
func (p place) is(flags placeFlags) bool { return p.flags&flags != 0 }

func (p place) with(flags placeFlags, set bool) place {
	if set {
		p.flags |= flags
	}
	return p
}

// enter returns the place of an element and of its children.
func (p place) enter(tag atom.Atom, a *attributes) place {
	region := p.region
	switch tag {
	case atom.Nav:
		region = Nav
	case atom.Header:
		region = Header
	case atom.Footer:
		region = Footer
	case atom.Aside:
		region = Aside
	case atom.Main:
		p.flags |= inMain
	case atom.Svg, atom.Math:
		p.flags |= foreign
	case atom.Template:
		// A declarative shadow root is shown, unlike any other template.
		p = p.with(inert, !a.has(shadowRootMode) && !p.is(foreign)).with(inShadow, a.has(shadowRootMode))
	case atom.Figure:
		p.flags |= inFigure
	case atom.Figcaption:
		p.flags |= inCaption
	case atom.Noscript:
		p.flags |= fallback
	case atom.Style:
		p = p.with(inStyle, p.is(foreign) && !p.is(inert) && isCSS(a)).with(unseen, true)
	case atom.Script, atom.Title, atom.Iframe, atom.Noframes, atom.Noembed:
		p.flags |= unseen
	}
	if a.present != 0 {
		if a.has(role) {
			switch roleOf(a) {
			case "navigation":
				region = Nav
			case "banner":
				region = Header
			case "contentinfo":
				region = Footer
			case "complementary":
				region = Aside
			case "main":
				p.flags |= inMain
			}
		}
		p = p.with(concealed, isConcealed(a)).with(breadcrumb, isTrail(tag, a))
	}
	if p.region != Footer {
		p.region = region
	}
	return p.with(beside, region != Content && region != Header)
}

func roleOf(a *attributes) string {
	first, _, _ := strings.Cut(words(a.get(role)), " ")
	return first
}

func isConcealed(a *attributes) bool {
	const concealing = 1<<hidden | 1<<ariaHidden | 1<<inertAttribute | 1<<style
	if a.present&concealing == 0 {
		return false
	}
	return a.has(hidden) || a.has(inertAttribute) || a.is(ariaHidden, "true") || hidesByStyle(a.raw(style))
}

func hidesByStyle(css []byte) bool {
	for declaration := range bytes.SplitSeq(css, []byte(";")) {
		name, value, _ := bytes.Cut(declaration, []byte(":"))
		value, _, _ = bytes.Cut(value, []byte("!"))
		name, value = bytes.TrimSpace(name), bytes.TrimSpace(value)
		if isWord(name, "display") && isWord(value, "none") || isWord(name, "visibility") && (isWord(value, "hidden") || isWord(value, "collapse")) {
			return true
		}
	}
	return false
}

// isTrail reports whether an element holds breadcrumbs, by its label, class or type.
func isTrail(tag atom.Atom, a *attributes) bool {
	switch tag {
	case atom.Nav, atom.Ol, atom.Ul, atom.Div, atom.P, atom.Span, atom.Section:
		for _, which := range [...]attribute{class, id, ariaLabel, itemType, typeOf} {
			if a.has(which) && namesCrumbs(a.raw(which)) {
				return true
			}
		}
	}
	return false
}

// namesCrumbs looks for "crumb" or "Crumb".
func namesCrumbs(value []byte) bool {
	for i := len("crum"); i < len(value); i++ { // quicker than bytes.Index, on so few bytes
		if value[i] == 'b' && string(value[i-3:i]) == "rum" && value[i-4]|0x20 == 'c' {
			return true
		}
	}
	return false
}

// belongsInHead reports whether an element leaves the head open.
func belongsInHead(tag atom.Atom) bool {
	switch tag {
	case atom.Html, atom.Head, atom.Base, atom.Basefont, atom.Bgsound, atom.Link, atom.Meta, atom.Title,
		atom.Noscript, atom.Noframes, atom.Style, atom.Script, atom.Template:
		return true
	}
	return false
}
