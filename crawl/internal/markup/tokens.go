package markup

import (
	"bytes"

	"golang.org/x/net/html/atom"
)

const (
	// After this many steps in search of end tags' elements, a search stays
	// near the top, or a page of stray tags would take quadratic time.
	maxSearchSteps = 1 << 24
	shortSearch    = 4
	// maxOpen bounds the stack. Deeper elements take the place of the innermost.
	maxOpen = 1 << 16
)

// An openElement is an element whose end has not been seen.
type openElement struct {
	name  uint64
	tag   atom.Atom
	place place
}

// tokenize reads a page without building its tree. It keeps a stack of open
// elements, to know each one's place.
func (c *collector) tokenize(body []byte) {
	l := newLexer(body)
	for !c.isPastLimit() {
		// A line's end between two tags is the commonest token, and matters only in a link's text.
		if l.at+1 < len(body) && body[l.at] == '\n' && body[l.at+1] == '<' && !c.inAnchor {
			l.at++
		}
		if !l.next() {
			return
		}
		switch l.kind {
		case textToken:
			if c.place.is(inStyle) {
				c.styles(c.decodeText(l.raw()), int32(l.start), c.place)
			} else if !c.place.is(unseen | inert) {
				c.text(l.raw(), c.place)
			}
		case otherToken:
			if c.place.is(inStyle) && bytes.HasPrefix(l.raw(), []byte(cdataStart)) {
				css := bytes.TrimSuffix(l.raw()[len(cdataStart):], []byte("]]>"))
				c.styles(css, int32(l.start+len(cdataStart)), c.place.with(secondRevision, true))
			}
		case startToken:
			c.startTag(&l)
			l.cdata = c.place.is(foreign)
		case endToken:
			c.endTag(l.tag, l.name)
			l.cdata = c.place.is(foreign)
		}
	}
}

func (c *collector) startTag(l *lexer) {
	tag, a := l.tag, &l.attributes
	for c.place.is(foreign) && leavesForeign(tag) {
		c.popTo(len(c.stack) - 1)
	}
	if top := len(c.stack) - 1; top >= maxOpen || top >= 0 && closes(tag, c.stack[top].tag) {
		c.popTo(top)
	}
	p := c.place.enter(tag, a)
	if c.placeholders != nil && a.has(id) {
		p = c.streamedPlace(a, p)
	}
	if !c.place.is(inert) {
		c.element(tag, a, p.with(selected, c.selected != nil && c.selected[int32(l.start)]), int32(l.start))
	}
	if p.is(foreign) && !p.is(inert) && l.isSVGReference() {
		c.svgAsset(OtherAsset, a, p.with(secondRevision, true))
	}
	// By HTML's rules, XHTML's <script src="a.js"/> would stay open and swallow the links after it.
	if l.selfClosing && (c.xhtml || p.is(foreign)) || !p.is(foreign) && isVoid(tag) {
		c.end(tag, p)
		return
	}
	if !p.is(foreign) && holdsRawText(tag) {
		if text := l.rawText(); !p.is(inert) {
			c.rawText(tag, a, text, int32(l.start), p)
		}
	}
	if p.is(foreign) && holdsHTML(tag) {
		p.flags &^= foreign
	}
	c.stack, c.place = append(c.stack, openElement{l.name, tag, p}), p
}

func (c *collector) endTag(tag atom.Atom, name uint64) {
	if tag == atom.Body || tag == atom.Html {
		return
	}
	for i := len(c.stack) - 1; i >= 0; i-- {
		open := c.stack[i]
		if open.name == name && open.tag == tag {
			c.popTo(i)
			return
		}
		if c.searchSteps++; shields(open.tag, tag) || c.searchSteps > maxSearchSteps && len(c.stack)-i > shortSearch {
			break
		}
	}
	if tag == atom.A {
		c.end(tag, c.place)
	}
}

func (c *collector) popTo(depth int) {
	for i := len(c.stack) - 1; i >= depth; i-- {
		c.end(c.stack[i].tag, c.stack[i].place)
	}
	if c.stack, c.place = c.stack[:depth], (place{}); depth > 0 {
		c.place = c.stack[depth-1].place
	}
}
