package markup

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/PuerkitoBio/goquery"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// offsetAttribute carries the offset of each tag into the tree, which has no positions of its own.
const offsetAttribute = "linksonde-offset"

// match tries the source's selectors on the page's tree. It reports false if the page is too deep for one.
func (c *collector) match(body []byte, s Source) (matches []Match, ok bool) {
	root, err := html.ParseWithOptions(bytes.NewReader(withOffsets(body, c.xhtml)), html.ParseOptionEnableScripting(false))
	if err != nil {
		return nil, false
	}
	page := goquery.NewDocumentFromNode(root)
	offsets := map[*html.Node]int32{}
	for n := range root.Descendants() {
		if len(n.Attr) > 0 {
			takeOffset(n, offsets)
		}
	}
	page.Find("template:not([shadowrootmode])").Empty()
	if s.Selector != nil {
		c.selected = map[int32]bool{}
		chosen := map[*html.Node]bool{}
		for _, n := range page.FindMatcher(s.Selector).Nodes {
			chosen[n] = true
		}
		for n := range root.Descendants() { // a parent comes before its children
			if chosen[n] || chosen[n.Parent] {
				chosen[n] = true
				if offset, known := offsets[n]; known {
					c.selected[offset] = true
				}
			}
		}
	}
	lines := newLocator(body)
	for _, selector := range s.Selectors {
		found := page.FindMatcher(selector).Nodes
		match := Match{Count: len(found)}
		if len(found) > 0 {
			for n := found[0]; n != nil && match.Position.Line == 0; n = n.Parent {
				if offset, known := offsets[n]; known {
					match.Position = lines.locate(offset)
				}
			}
		}
		matches = append(matches, match)
	}
	return matches, true
}

// takeOffset moves an element's offset from its attributes to offsets.
func takeOffset(n *html.Node, offsets map[*html.Node]int32) {
	n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool {
		if a.Key == offsetAttribute {
			offset, _ := strconv.ParseInt(a.Val, 10, 32)
			offsets[n] = int32(max(offset, 0))
		}
		return a.Key == offsetAttribute
	})
}

// withOffsets gives the start tags their offsets, and each empty element of an XHTML page its end tag.
func withOffsets(body []byte, xhtml bool) []byte {
	out := make([]byte, 0, 2*len(body))
	l := newLexer(body)
	svgDepth := 0
	for l.next() {
		if l.tag == atom.Svg && l.kind == endToken {
			svgDepth = max(svgDepth-1, 0)
		}
		if l.cdata = xhtml || svgDepth > 0; l.kind != startToken {
			out = append(out, l.raw()...)
			continue
		}
		out = append(out, body[l.start:l.nameEnd]...)
		if !isFormatting(l.tag) {
			out = append(strconv.AppendInt(append(out, " "+offsetAttribute+`="`...), int64(l.start), 10), '"')
		}
		out = append(out, body[l.nameEnd:l.at]...)
		switch {
		case l.selfClosing && xhtml && !isVoid(l.tag):
			out = append(append(append(out[:len(out)-len("/>")], "></"...), body[l.start+1:l.nameEnd]...), '>')
		case l.tag == atom.Svg && !l.selfClosing:
			svgDepth++
		case holdsRawText(l.tag) && svgDepth == 0:
			out = append(out, l.rawText()...)
		}
	}
	return out
}

// isFormatting reports whether the parser compares an element's attributes with
// those of others. It would reopen ever more of them if each were unique.
func isFormatting(tag atom.Atom) bool {
	switch tag {
	case atom.B, atom.Big, atom.Code, atom.Em, atom.Font, atom.I, atom.Nobr, atom.S, atom.Small, atom.Strike, atom.Strong, atom.Tt, atom.U:
		return true
	}
	return false
}
