package sitemap

import (
	"bufio"
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxEntities is how many of a file's own entities are kept.
const maxEntities = 1000

// A tokenizer splits XML into tags and text. Unlike encoding/xml it reads a
// bare & and bad UTF-8, holds no token much larger than its buffer, and does
// millions of tags a second.
type tokenizer struct {
	in *bufio.Reader
	// text gathers character data, decoded, while capturing is set.
	capturing bool
	text      []byte
	entities  map[string]string
	// expanded counts the bytes that entities have added, which MaxSize bounds.
	expanded int
	long     []byte
}

// nextTag returns what the next tag holds between < and >. It lasts until the next call.
func (t *tokenizer) nextTag() ([]byte, error) {
	for {
		start := len(t.text)
		if err := t.readUntil("<", t.capturing); err != nil {
			return nil, err
		}
		if text := t.text[start:]; bytes.IndexByte(text, '&') >= 0 {
			t.text = append(t.text[:start], t.unescape(string(text))...)
		}
		if t.expanded > MaxSize {
			return nil, ErrTooLarge
		}
		var err error
		switch next, _ := t.in.Peek(1); {
		case string(next) != "!" && string(next) != "?":
			return t.readQuoted(">")
		case t.skip("?"):
			err = t.readUntil("?>", false)
		case t.skip("![CDATA["):
			err = t.readUntil("]]>", t.capturing)
		case t.skip("!--"):
			err = t.readUntil("-->", false)
		default:
			err = t.readDeclaration()
		}
		if err != nil {
			return nil, err
		}
	}
}

func (t *tokenizer) skip(prefix string) bool {
	head, _ := t.in.Peek(len(prefix))
	if string(head) != prefix {
		return false
	}
	_, _ = t.in.Discard(len(prefix)) // it is in the buffer
	return true
}

// readUntil reads past the next occurrence of end, and may keep what precedes it.
func (t *tokenizer) readUntil(end string, keep bool) error {
	var tail [3]byte
	for {
		chunk, err := t.in.ReadSlice(end[len(end)-1])
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
		keep = keep && len(t.text) < 2*bufferSize
		if keep {
			t.text = append(t.text, chunk...)
		}
		for _, c := range chunk[max(0, len(chunk)-len(tail)):] {
			tail = [3]byte{tail[1], tail[2], c}
		}
		if string(tail[len(tail)-len(end):]) == end {
			if keep {
				t.text = t.text[:len(t.text)-len(end)]
			}
			return nil
		}
	}
}

// readQuoted reads past the first of ends that is outside quotes, and returns
// the start of what precedes it.
func (t *tokenizer) readQuoted(ends string) ([]byte, error) {
	ahead, _ := t.in.Peek(t.in.Buffered())
	for i, c := range ahead { // the usual tag has no attributes, and needs no copy
		if c == '"' || c == '\'' || c == '[' {
			break
		} else if c == '>' {
			_, err := t.in.Discard(i + 1)
			return ahead[:i], err
		}
	}
	t.long = t.long[:0]
	for quote := byte(0); ; {
		c, err := t.in.ReadByte()
		switch {
		case err != nil:
			return nil, err
		case c == '<' && ends == ">":
			// No tag may hold this, so a quote was left open. The entries after it still count.
			return t.long, t.in.UnreadByte()
		case quote == 0 && strings.IndexByte(ends, c) >= 0:
			return t.long, nil
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		}
		if len(t.long) < bufferSize {
			t.long = append(t.long, c)
		}
	}
}

var entityDeclaration = regexp.MustCompile(`^!ENTITY\s+([^\s%]+)\s+("[^"]*"|'[^']*')`)

// readDeclaration stops at a DOCTYPE's bracket, and so reads those within it
// one by one. An entity that names a file is never read.
func (t *tokenizer) readDeclaration() error {
	declaration, err := t.readQuoted(">[")
	m := entityDeclaration.FindSubmatch(declaration)
	if m == nil || len(t.entities) >= maxEntities {
		return err
	}
	if t.entities == nil {
		t.entities = map[string]string{}
	}
	if _, known := t.entities[string(m[1])]; !known { // the first one binds
		t.entities[string(m[1])] = t.unescape(string(m[2][1 : len(m[2])-1]))
	}
	return err
}

var (
	reference  = regexp.MustCompile(`^&(#[0-9]+|#x[0-9a-fA-F]+|[^\s&;#<=]+);`)
	predefined = map[string]string{"amp": "&", "lt": "<", "gt": ">", "quot": `"`, "apos": "'"}
)

// unescape decodes XML's references, and leaves any other & alone: by HTML's
// rules, "?a=1&copy=2" would lose its second parameter. It stops at a length
// that no entry may have.
func (t *tokenizer) unescape(s string) string {
	var out strings.Builder
	for out.Len() < bufferSize {
		at := strings.IndexByte(s, '&')
		if at < 0 {
			return out.String() + s
		}
		out.WriteString(s[:at])
		value, length := t.resolve(s[at:])
		out.WriteString(value)
		s = s[at+length:]
	}
	return out.String()
}

// resolve returns the value and the length of the reference that starts s.
func (t *tokenizer) resolve(s string) (value string, length int) {
	if strings.HasPrefix(s, "&amp;") {
		return "&", len("&amp;")
	}
	m := reference.FindStringSubmatch(s)
	if m == nil {
		return "&", 1
	}
	if digits, numeric := strings.CutPrefix(m[1], "#"); numeric {
		base := 10
		if digits[0] == 'x' {
			digits, base = digits[1:], 16
		}
		code, err := strconv.ParseInt(digits, base, 32)
		if err != nil {
			code = utf8.RuneError
		}
		return string(rune(code)), len(m[0])
	}
	if value, ok := predefined[m[1]]; ok {
		return value, len(m[0])
	}
	if value, ok := t.entities[m[1]]; ok {
		t.expanded += len(value)
		return value, len(m[0])
	}
	return "&", 1
}

var attributePattern = regexp.MustCompile(`\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')`)

// attributes returns those of a tag, decoded.
func (t *tokenizer) attributes(tag []byte) map[string]string {
	found := map[string]string{}
	for _, m := range attributePattern.FindAllSubmatch(tag, -1) {
		found[string(m[1])] = t.unescape(string(m[2][1 : len(m[2])-1]))
	}
	return found
}
