package markup

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// A Position is a line and a column in characters, both from 1. It is zero for what has no place in the page.
type Position struct{ Line, Column int32 }

// nowhere is the offset of what has no place in the page.
const nowhere = -1

// A locator turns offsets into positions. It moves from one to the next, so
// offsets that mostly ascend cost one pass over the page.
type locator struct {
	page  []byte
	hasCR bool
	at    int
	Position
}

func newLocator(page []byte) locator {
	return locator{page: page, hasCR: bytes.IndexByte(page, '\r') >= 0, Position: Position{1, 1}}
}

func (l *locator) locate(offset int32) Position {
	if offset == nowhere {
		return Position{}
	}
	to := min(int(offset), len(l.page))
	if to > 0 && bytes.HasPrefix(l.page[to-1:], []byte("\r\n")) {
		to-- // or the one line end would count as two
	}
	between, sign := l.page[min(l.at, to):max(l.at, to)], int32(1)
	if to < l.at {
		sign = -1
	}
	lines := bytes.Count(between, []byte("\n"))
	if l.hasCR {
		lines += bytes.Count(between, []byte("\r")) - bytes.Count(between, []byte("\r\n"))
	}
	if l.at = to; lines == 0 {
		l.Column += sign * characters(between)
		return l.Position
	}
	start := to
	for start > 0 && l.page[start-1] != '\n' && l.page[start-1] != '\r' {
		start--
	}
	l.Position = Position{l.Line + sign*int32(lines), 1 + characters(l.page[start:to])}
	return l.Position
}

// characters counts the bytes that start one. utf8.RuneCount would copy the text.
func characters(text []byte) int32 {
	n := len(text)
	for ; len(text) >= 8; text = text[8:] {
		eight := binary.LittleEndian.Uint64(text)
		n -= bits.OnesCount64(eight &^ (eight << 1) & highBits)
	}
	for _, b := range text {
		if !utf8.RuneStart(b) {
			n--
		}
	}
	return int32(n)
}
