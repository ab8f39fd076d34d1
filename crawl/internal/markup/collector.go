package markup

import (
	"bytes"

	"golang.org/x/net/html/atom"
)

// A span is a part of a page, or of a collector's arena.
type span struct{ start, end int32 }

// A reference is a link as it was written. It is resolved at the end, as a
// base element counts even for the links before it.
type reference struct {
	href, anchor span
	rel          string
	at           int32
	element      Element
	place        place
	named        bool // it has an accessible name, or needs none
	seemsNamed   bool // it has text or a label, though perhaps a hidden or a dangling one
	red          bool
}

// A note is a [Note] as it was written.
type note struct {
	kind   Kind
	ref    span
	detail string
	at     int32 // nowhere if it is from a header
	region Region
	inBody bool
	since  uint8
}

// A collector gathers what a page's elements say. It is reused from page to page.
type collector struct {
	pageState
	arena      []byte
	anchors    []byte // an arena of their own, as each grows piece by piece
	references []reference
	notes      []note
	targets    []span
	stack      []openElement
	decoded    []byte
	content    digest

	tables
	links       []Link
	positions   []Position
	resolved    []Note
	occurrences []Occurrence
	uses        uses
}

type pageState struct {
	Facts
	xhtml    bool
	selected map[int32]bool // the offsets of the tags that the crawl's selector marks
	place    place          // that of the innermost open element

	base        *string
	refresh     *refresh
	directives  Directives
	title       *string
	trail       []string // the breadcrumbs in JSON-LD
	dateRank    dateSource
	inAnchor    bool // the last reference is taking text
	inBody      bool
	hasMain     bool
	anyScript   bool // even one that holds data
	mount       mountState
	prose       int // bytes of visible text, counted up to shellProse
	searchSteps int

	shadowTargets []string
	usedVariables map[string]bool
	labels        []label
	figure        figure
	placeholders  map[string]place // of the parts that are yet to be streamed
	notFound      bool
}

// mountState follows the element that a script framework fills.
type mountState uint8

const (
	noMount mountState = iota
	mountOpened
	mountEmpty
)

// isMount reports whether an id is one that script frameworks give the element that they fill.
func isMount(id []byte) bool {
	switch string(id) {
	case "root", "app", "__next", "__nuxt":
		return true
	}
	return bytes.HasPrefix(id, []byte("___"))
}

func newCollector() *collector {
	c := new(collector)
	c.reset()
	return c
}

// isSmall reports whether c is worth keeping for another page.
func (c *collector) isSmall() bool {
	return max(len(c.references), len(c.notes), len(c.targets), cap(c.stack)) <= 1<<15 && max(cap(c.arena), cap(c.decoded)) <= 2<<20
}

func (c *collector) isPastLimit() bool {
	return len(c.references) > MaxLinks || len(c.notes) > MaxLinks
}

func (c *collector) reset() {
	c.pageState = pageState{}
	c.arena, c.references, c.notes, c.targets, c.stack = c.arena[:0], c.references[:0], c.notes[:0], c.targets[:0], c.stack[:0]
	c.anchors, c.links, c.positions, c.resolved = c.anchors[:0], c.links[:0], c.positions[:0], c.resolved[:0]
	c.occurrences, c.addresses = c.occurrences[:0], c.addresses[:0]
	c.content.reset()
}

// keep copies text to the arena.
func (c *collector) keep(text []byte) span {
	start := int32(len(c.arena))
	c.arena = append(c.arena, text...)
	return span{start, int32(len(c.arena))}
}

// note records n with the reference that it is about, if any.
func (c *collector) note(n note, ref []byte) {
	if !c.isPastLimit() {
		// A streamed page sends its metadata late, and a script moves that to the head.
		n.ref, n.inBody = c.keep(ref), c.inBody && c.placeholders == nil
		c.notes = append(c.notes, n)
	}
}

// element takes note of the start of an element that is not inside a template.
func (c *collector) element(tag atom.Atom, a *attributes, p place, at int32) {
	if c.mount == mountOpened {
		c.mount = noMount
	}
	c.inBody = c.inBody || !belongsInHead(tag) && !p.is(fallback)
	if p.is(inMain) && !c.hasMain {
		c.hasMain = true
		c.content.reset()
	}
	c.HasH1 = c.HasH1 || tag == atom.H1
	c.inAnchor = c.inAnchor && tag != atom.A // one a ends another
	if p.is(inFigure) {
		c.figureElement(tag, p)
	}
	if c.inAnchor {
		c.namePart(tag, a, p)
	}
	if a.present == 0 && tag != atom.Title && tag != atom.Script && tag != atom.Img {
		return
	}
	c.anyElement(tag, a, p)
	switch tag {
	case atom.A:
		c.target(a, nameAttribute, p)
		which := href
		if !a.has(href) && p.is(foreign) {
			which = xlinkHref
		}
		c.inAnchor = c.add(A, a, which, p)
	case atom.Area:
		if c.add(Area, a, href, p) {
			c.anchorText(a.get(alt), true)
		}
	case atom.Frame:
		c.add(Frame, a, src, p)
	case atom.Iframe:
		if !a.has(srcdoc) {
			c.add(Iframe, a, src, p)
		}
	case atom.Link:
		c.link(a, p)
	case atom.Base:
		if c.base == nil && a.has(href) && !p.is(foreign) {
			c.base = new(string(a.get(href)))
		}
	case atom.Meta:
		c.meta(a, p)
	case atom.Html:
		c.language(a)
	case atom.Time:
		if !p.is(beside) {
			c.date(a.get(dateTime), timeElement)
		}
	case atom.Option:
		c.option(a)
	case atom.Template:
		c.placeholder(a)
	case atom.Script:
		c.anyScript, c.HasScript = true, c.HasScript || isRunnable(a)
		if p.is(foreign) {
			c.svgAsset(Script, a, p.with(secondRevision, true))
		} else {
			c.asset(Script, a, src, p)
		}
	case atom.Div:
		if isMount(a.raw(id)) {
			c.mount = max(c.mount, mountOpened)
		}
	default:
		c.embedded(tag, a, p, at)
	}
}

// anyElement reads the attributes that any element may have.
func (c *collector) anyElement(tag atom.Atom, a *attributes, p place) {
	c.target(a, id, p)
	if a.present&lazyAttributes != 0 {
		c.lazyImages(tag, a, p)
	}
	if a.has(style) {
		c.styles(a.get(style), a.at(style), p)
	}
	if a.has(ariaLevel) && a.is(ariaLevel, "1") && roleOf(a) == "heading" {
		c.HasH1 = true
	}
	if a.has(itemProp) && a.is(itemProp, "datePublished") {
		c.date(a.get(content), declared)
		c.date(a.get(dateTime), declared)
	}
}

func (c *collector) target(a *attributes, which attribute, p place) {
	name := a.get(which)
	switch {
	case len(name) == 0:
	case p.is(inShadow):
		c.shadowTargets = append(c.shadowTargets, string(name))
	default:
		c.targets = append(c.targets, c.keep(name))
	}
}

// end takes note of an element's end.
func (c *collector) end(tag atom.Atom, p place) {
	if c.mount == mountOpened {
		c.mount = mountEmpty
	}
	if tag == atom.A && !p.is(inert) {
		c.inAnchor = false
	}
	if tag == atom.Figure && !p.is(inert) {
		c.endFigure()
	}
}

// add records the link in an attribute, and reports whether there was one.
func (c *collector) add(e Element, a *attributes, which attribute, p place) bool {
	if !a.has(which) {
		return false
	}
	r := reference{rel: words(a.get(rel)), at: a.at(which), element: e, place: p, red: e == A && isRed(a.raw(class))}
	r.named, r.seemsNamed = e != A && e != Area || p.is(concealed|fallback), p.is(streamed)
	c.addReference(r, a.get(which))
	c.nameByAttributes(a, p)
	return true
}

func (c *collector) addReference(r reference, ref []byte) {
	c.inAnchor = false
	r.href = c.keep(ref)
	r.anchor = span{int32(len(c.anchors)), int32(len(c.anchors))}
	c.references = append(c.references, r)
}

func (c *collector) lastReference() *reference { return &c.references[len(c.references)-1] }

// rawText takes the content of an element that holds no markup.
func (c *collector) rawText(tag atom.Atom, a *attributes, text []byte, at int32, p place) {
	switch {
	case tag == atom.Style:
		if isCSS(a) {
			c.styles(text, at, p)
		}
	case tag == atom.Script && a.is(typeAttribute, "application/ld+json"):
		c.linkedData(text, at)
	case tag == atom.Script:
		c.notFound = c.notFound || c.directives.NoIndex && streamsNotFound(text)
	case tag == atom.Title && c.title == nil:
		text = c.decodeText(text)
		c.title, c.TitleDigest = new(collapse(text, maxTitle)), digestOf(text)
	case !p.is(unseen):
		c.text(text, p)
	}
}

// text takes text that a visitor reads, as it is written.
func (c *collector) text(raw []byte, p place) {
	if len(raw) == 1 && raw[0] <= ' ' && !c.inAnchor {
		return
	}
	text := c.decodeText(raw)
	if c.prose < shellProse && !p.is(fallback) {
		c.prose += len(bytes.TrimSpace(text))
		c.inBody = c.inBody || c.prose > 0
	}
	if c.inAnchor {
		c.anchorText(text, !p.is(concealed))
	}
	if p.is(inFigure) && !isBlank(text) {
		c.figure.hold(p)
	}
	if c.isContent(p) {
		c.content.add(text)
	}
}

// isContent reports whether a place is in the page's main content, as far as is known yet.
func (c *collector) isContent(p place) bool {
	return !p.is(fallback) && (p.is(inMain) || !c.hasMain && !p.is(beside))
}

// anchorText adds to the last link's text. Only text that is spoken gives the link a name.
func (c *collector) anchorText(text []byte, spoken bool) {
	r := c.lastReference()
	if !r.named && !isBlank(text) {
		r.named, r.seemsNamed = spoken, true
	}
	c.anchors = appendCollapsed(c.anchors, int(r.anchor.start), text, maxAnchor)
	r.anchor.end = int32(len(c.anchors))
}
