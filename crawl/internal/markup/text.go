package markup

import (
	"bytes"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
)

// spaces are HTML's white space.
const spaces = " \t\n\f\r"

// appendCollapsed adds to the text at to[start:], with each run of spaces as
// one, until that is a character longer than limit.
func appendCollapsed(to []byte, start int, text []byte, limit int) []byte {
	for _, b := range text {
		switch {
		case len(to)-start >= limit+utf8.UTFMax:
			return to
		case b > ' ':
			to = append(to, b)
		case len(to) > start && to[len(to)-1] != ' ':
			to = append(to, ' ')
		}
	}
	return to
}

// cut returns collapsed text as valid UTF-8 of at most limit bytes.
func cut(text string, limit int) string {
	if text = text[:min(len(text), limit)]; !utf8.ValidString(text) {
		text = strings.ToValidUTF8(text, "")
	}
	return strings.TrimSuffix(strings.TrimPrefix(text, " "), " ")
}

func collapse(text []byte, limit int) string {
	var buffer [maxTitle + utf8.UTFMax]byte
	return cut(string(appendCollapsed(buffer[:0], 0, text, limit)), limit)
}

// words returns a list of words in lower case, parted by one space.
func words(list []byte) string {
	if len(list) == 0 {
		return ""
	}
	lower := strings.ToLower(string(list))
	if !strings.ContainsFunc(lower, func(r rune) bool { return r <= ' ' || r >= utf8.RuneSelf }) {
		return lower
	}
	return strings.Join(strings.Fields(lower), " ")
}

// isWord reports whether text is word, in any case.
func isWord(text []byte, word string) bool {
	return len(text) == len(word) && bytes.EqualFold(text, []byte(word))
}

func hasWord(list, word string) bool {
	for w := range strings.SplitSeq(list, " ") {
		if w == word {
			return true
		}
	}
	return false
}

// A digest hashes text without its white space. Caches hold its sums, so they must not change.
type digest struct {
	hash    xxhash.Digest
	flushed bool
	n       int
	pending [digestBlock]byte
}

const digestBlock = 1 << 10

func (d *digest) reset() {
	d.hash.Reset()
	d.flushed, d.n = false, 0
}

func (d *digest) add(text []byte) {
	for len(text) > 0 {
		if d.n == digestBlock {
			_, _ = d.hash.Write(d.pending[:])
			d.flushed, d.n = true, 0
		}
		part, n := text[:min(len(text), digestBlock-d.n)], uint(d.n)
		for _, b := range part {
			// Every byte is stored, and a space is then overwritten: a branch would be mispredicted at each word.
			d.pending[n%digestBlock] = b
			n += uint(' '-int32(b)) >> (bits.UintSize - 1)
		}
		d.n, text = int(n), text[len(part):]
	}
}

// sum ends the digest. It is zero for no text.
func (d *digest) sum() uint64 {
	if !d.flushed && d.n == 0 {
		return 0
	}
	_, _ = d.hash.Write(d.pending[:d.n])
	return d.hash.Sum64()
}

func digestOf(text []byte) uint64 {
	var d digest
	d.reset()
	d.add(text)
	return d.sum()
}
