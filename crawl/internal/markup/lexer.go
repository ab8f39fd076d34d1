package markup

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"golang.org/x/net/html/atom"
)

// A lexer splits a page as the HTML standard's tokenizer does. It works in
// place and allocates nothing, which makes it several times as fast as that of
// x/net/html; a fuzz test holds the two to the same tags.
type lexer struct {
	page  []byte
	at    int
	cdata bool // in SVG or MathML, where CDATA sections exist

	// The last token. It holds offsets, as storing a slice would cost a write barrier.
	kind  tokenKind
	start int
	// The rest is for tags.
	tag         atom.Atom
	name        uint64 // the name, or its hash if it is long: it tells apart the names that have no atom
	nameEnd     int
	selfClosing bool
	attributes  attributes

	atoms [64]struct { // of the short names last seen
		name uint64
		tag  atom.Atom
	}
}

const cdataStart = "<![CDATA["

type tokenKind uint8

const (
	endOfPage tokenKind = iota
	textToken
	startToken
	endToken
	otherToken // a comment or a doctype
)

func newLexer(page []byte) lexer {
	return lexer{page: page, attributes: attributes{page: page}}
}

// raw returns the last token as it is written.
func (l *lexer) raw() []byte { return l.page[l.start:l.at] }

// isSVGReference reports whether the last tag is one that loads a file in SVG, and has no atom.
func (l *lexer) isSVGReference() bool {
	name := l.page[l.start+len("<") : l.nameEnd]
	return isWord(name, "use") || isWord(name, "feImage")
}

// next reads the next token, and reports whether there is one.
func (l *lexer) next() bool {
	s := l.page[l.at:]
	l.start = l.at
	n := 0
	switch {
	case len(s) == 0:
		l.kind = endOfPage
	case s[0] != '<' || len(s) == 1:
		l.kind, n = textToken, textLength(s)
	case isLetter(s[1]):
		l.kind = startToken
		n = l.readTag(s, len("<"))
	case s[1] == '/' && len(s) > 2 && isLetter(s[2]):
		l.kind = endToken
		n = l.readTag(s, len("</"))
	case bytes.HasPrefix(s, []byte("<!--")):
		l.kind, n = otherToken, commentLength(s)
	case l.cdata && bytes.HasPrefix(s, []byte(cdataStart)):
		l.kind, n = otherToken, lengthThrough(s, "]]>")
	case s[1] == '/' || s[1] == '!' || s[1] == '?':
		l.kind, n = otherToken, lengthThrough(s, ">")
	default:
		l.kind, n = textToken, textLength(s)
	}
	l.at += n
	return l.kind != endOfPage
}

func textLength(s []byte) int {
	if len(s) > 1 && s[1] == '<' { // a line's end between two tags
		return 1
	}
	if n := indexNear(s[1:], '<'); n >= 0 {
		return n + 1
	}
	return len(s)
}

// indexNear is bytes.IndexByte for a byte that mostly lies within a few words, where that call would cost more than its search.
func indexNear(s []byte, b byte) int {
	const lowBits, near = 0x0101010101010101, 32
	if len(s) < near {
		return bytes.IndexByte(s, b)
	}
	for i := 0; i < near; i += 8 {
		eight := binary.LittleEndian.Uint64(s[i:]) ^ lowBits*uint64(b)
		if zeros := (eight - lowBits) &^ eight & highBits; zeros != 0 {
			return i + bits.TrailingZeros64(zeros)/8
		}
	}
	if n := bytes.IndexByte(s[near:], b); n >= 0 {
		return near + n
	}
	return -1
}

func lengthThrough(s []byte, end string) int {
	if n := bytes.Index(s, []byte(end)); n >= 0 {
		return n + len(end)
	}
	return len(s)
}

func commentLength(s []byte) int {
	for n := len("<!--"); n < len(s); {
		n += lengthThrough(s[n:], ">")
		// The dashes that open a comment can close it too, but not with "--!>".
		if bytes.HasSuffix(s[:n], []byte("-->")) || bytes.HasSuffix(s[len("<!--"):n], []byte("--!>")) {
			return n
		}
	}
	return len(s)
}

func isLetter(b byte) bool { return 'a' <= b|0x20 && b|0x20 <= 'z' }

func isSpace(b byte) bool {
	return b <= ' ' && (b == ' ' || b == '\n' || b == '\t' || b == '\r' || b == '\f')
}

func endsName(b byte) bool { return b <= '>' && (b == '>' || b == '/' || isSpace(b)) }

func skipSpaces(s []byte, i int) int {
	for i < len(s) && isSpace(s[i]) {
		i++
	}
	return i
}

// readTag reads the tag whose name starts at s[i], and returns its length. A
// tag that the page ends in is no tag.
func (l *lexer) readTag(s []byte, i int) int {
	i = l.readName(s, i)
	l.nameEnd, l.selfClosing, l.attributes.present = l.start+i, false, 0
	for i < len(s) {
		switch {
		case s[i] == '>':
			return i + 1
		case endsName(s[i]):
			l.selfClosing = s[i] == '/'
			i++
		default:
			l.selfClosing = false
			i = l.readAttribute(s, i)
		}
	}
	l.kind = endOfPage
	return len(s)
}

// inName has each byte in lower case, and zero for one that ends a name.
var inName = func() (table [256]byte) {
	for i := range table {
		switch b := byte(i); {
		case isLetter(b):
			table[i] = b | 0x20
		case !endsName(b):
			table[i] = max(b, 1)
		}
	}
	return table
}()

func (l *lexer) readName(s []byte, start int) int {
	var name uint64
	end := start
	for ; end < len(s) && inName[s[end]] != 0; end++ {
		name = name<<8 | uint64(inName[s[end]])
	}
	known := &l.atoms[name*0x9e3779b97f4a7c15>>58]
	if end-start < 8 && known.name == name {
		l.tag, l.name = known.tag, name
		return end
	}
	var buffer [16]byte // longer than any name that matters
	lower, hash := buffer[:0], uint64(0)
	for _, b := range s[start:end] {
		if hash = hash*31 + uint64(inName[b]); end-start <= len(buffer) {
			lower = append(lower, inName[b])
		}
	}
	if l.tag, l.name = atom.Lookup(lower), hash; end-start < 8 {
		known.name, known.tag, l.name = name, l.tag, name
	}
	return end
}

// readAttribute reads the attribute at s[start], and returns where it ends.
func (l *lexer) readAttribute(s []byte, start int) int {
	i := start + 1
	for i < len(s) && s[i] != '=' && inName[s[i]] != 0 {
		i++
	}
	key, from, to := s[start:i], i, i
	if i = skipSpaces(s, i); i < len(s) && s[i] == '=' {
		from = skipSpaces(s, i+1)
		if from < len(s) && (s[from] == '"' || s[from] == '\'') {
			n := indexNear(s[from+1:], s[from])
			if n < 0 {
				return len(s)
			}
			from, to, i = from+1, from+1+n, from+n+2
		} else {
			for i = from; i < len(s) && s[i] != '>' && !isSpace(s[i]); {
				i++
			}
			to = i
		}
	}
	if l.kind == startToken {
		l.attributes.set(key, span{int32(l.start + from), int32(l.start + to)})
	}
	return i
}

// rawText reads, as a token, the content of an element that holds no markup, up to its end tag.
func (l *lexer) rawText() []byte {
	s := l.page[l.at:]
	n := len(s)
	if l.tag != atom.Plaintext {
		n = rawTextLength(s, l.tag)
	}
	l.start, l.at = l.at, l.at+n
	return s[:n]
}

func rawTextLength(s []byte, tag atom.Atom) int {
	// Inside <!-- and -->, a script may hold a whole script element.
	var commented, nested bool
	for i := 0; ; i++ {
		var n int
		if commented {
			n = bytes.IndexAny(s[i:], "<>")
		} else {
			n = bytes.IndexByte(s[i:], '<')
		}
		if n < 0 {
			return len(s)
		}
		switch i += n; {
		case s[i] == '>':
			if bytes.HasSuffix(s[:i], []byte("--")) {
				commented, nested = false, false
			}
		case hasTag(s[i:], "</", tag):
			if !nested {
				return i
			}
			nested = false
		case commented:
			nested = nested || hasTag(s[i:], "<", tag)
		case tag == atom.Script:
			commented = bytes.HasPrefix(s[i:], []byte("<!--"))
		}
	}
}

func hasTag(s []byte, open string, tag atom.Atom) bool {
	name := tag.String()
	end := len(open) + len(name)
	return len(s) > end && string(s[:len(open)]) == open && endsName(s[end]) && bytes.EqualFold(s[len(open):end], []byte(name))
}
