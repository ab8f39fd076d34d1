package markup

import (
	"strings"

	"golang.org/x/net/html/atom"
)

// This file decides whether links and images have accessible names, by the W3C's
// "Accessible Name and Description Computation 1.2", section 4.3.2. No style sheet is applied.

// A label is an aria-labelledby on a link, or on an element inside it.
type label struct {
	reference int
	ids       string
}

// nameByAttributes takes the attributes of the last link, or of an element inside it.
func (c *collector) nameByAttributes(a *attributes, p place) {
	r := c.lastReference()
	if r.named || !a.givesName() {
		return
	}
	r.seemsNamed = true
	switch {
	case p.is(concealed):
	case a.says(ariaLabel) || a.says(titleAttribute):
		r.named = true
	default:
		c.labels = append(c.labels, label{len(c.references) - 1, string(a.get(ariaLabelledBy))})
	}
}

// namePart takes an element inside the last link.
func (c *collector) namePart(tag atom.Atom, a *attributes, p place) {
	c.nameByAttributes(a, p)
	r := c.lastReference()
	switch {
	case tag == atom.Title && p.is(foreign):
		r.seemsNamed, r.named = true, r.named || !p.is(concealed)
	case p.is(concealed):
	case tag == atom.Slot && p.is(inShadow): // it shows what its host holds
		r.named = true
	case tag == atom.Input:
		r.named = r.named || a.says(alt) || a.says(valueAttribute) || a.is(typeAttribute, "submit") || a.is(typeAttribute, "reset")
	}
}

// followLabels names the links whose aria-labelledby leads to some text. Few pages need this second pass.
func (c *collector) followLabels(body []byte) {
	waiting := map[string][]int{}
	for _, l := range c.labels {
		if !c.references[l.reference].named {
			for _, name := range strings.Fields(l.ids) {
				waiting[name] = append(waiting[name], l.reference)
			}
		}
	}
	if len(waiting) == 0 {
		return
	}
	type openLabel struct {
		name       uint64
		depth      int // the number of open elements of that name, itself included
		references []int
	}
	var open []openLabel
	depths := map[uint64]int{}
	for l := newLexer(body); (len(waiting) > 0 || len(open) > 0) && l.next(); {
		hasText, ends := false, l.kind == endToken
		switch a := &l.attributes; l.kind {
		case textToken:
			hasText = !isBlank(c.decodeText(l.raw()))
		case startToken:
			depths[l.name]++
			name := string(a.get(id))
			if references := waiting[name]; references != nil {
				open = append(open, openLabel{l.name, depths[l.name], references})
				delete(waiting, name)
			}
			hasText, ends = a.says(alt) || a.says(ariaLabel) || a.says(titleAttribute) || a.says(valueAttribute), isVoid(l.tag)
			if l.tag == atom.Script || l.tag == atom.Style {
				l.rawText()
			}
		}
		// Text names every label that is open, and a label that ends without any names nothing.
		for len(open) > 0 {
			last := open[len(open)-1]
			if !hasText && (!ends || last.name != l.name || last.depth != depths[l.name]) {
				break
			}
			for _, i := range last.references {
				c.references[i].named = c.references[i].named || hasText
			}
			open = open[:len(open)-1]
		}
		if ends {
			depths[l.name]--
		}
	}
}

// A figure is the figure element that is being read. An image that is alone in
// one with a caption needs no alt (HTML, "Images whose contents are not known").
type figure struct {
	note       int // the index plus one of the last image without an alt
	contents   int // images and texts outside the caption
	hasCaption bool
}

func (f *figure) hold(p place) {
	if p.is(inCaption) {
		f.hasCaption = true
	} else {
		f.contents++
	}
}

func (c *collector) figureElement(tag atom.Atom, p place) {
	switch {
	case tag == atom.Figure:
		c.figure = figure{}
	case tag == atom.Img && !p.is(inCaption|fallback):
		c.figure.contents++
	}
}

func (c *collector) endFigure() {
	if f := c.figure; f.hasCaption && f.contents == 1 && f.note > 0 && f.note <= len(c.notes) {
		c.notes[f.note-1].kind = withdrawn
	}
	c.figure = figure{}
}
