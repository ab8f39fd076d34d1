package markup

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"unicode/utf8"
	"weak"

	"golang.org/x/net/html/atom"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"

	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	utf8Name     = "utf-8"
	fallbackName = "windows-1252"
	// prescanSize is how far a meta tag is looked for. The standard asks for
	// 1,024 bytes, but a browser starts again when it meets a later one.
	prescanSize = 64 << 10
	largePage   = 2 << 20
)

// decode calls use with the page as UTF-8, and with its encoding if that is one
// in which the queries of its links are written otherwise than in UTF-8.
func decode(body []byte, name string, use func(text []byte, queryEncoding encoding.Encoding)) {
	if name == utf8Name {
		use(body, nil)
		return
	}
	e, _ := htmlindex.Get(name) // the name came from this index
	wide := strings.HasPrefix(name, "utf-16") || name == "replacement"
	if wide || name == "iso-2022-jp" || !isASCII(body) {
		var room []byte
		if len(body) <= largePage {
			room = make([]byte, 0, len(body)+len(body)/8)
		} else {
			largeRoom.Lock()
			defer largeRoom.Unlock()
			kept := largeRoom.kept.Value()
			if size := 3 * len(body); kept == nil || cap(*kept) < size { // no byte becomes more
				kept = new(make([]byte, 0, size+size/16))
				largeRoom.kept = weak.Make(kept)
			}
			defer runtime.KeepAlive(kept)
			room = *kept
		}
		body, _, _ = transform.Append(e.NewDecoder(), room, body) // decoders replace what they cannot read
	}
	if wide {
		e = nil
	}
	use(body, e)
}

// Large pages take turns in one buffer, as each can triple in size when it is decoded.
var largeRoom struct {
	sync.Mutex
	kept weak.Pointer[[]byte]
}

// declaredEncoding returns the encoding that a byte order mark or the header names, and the mark's length.
func declaredEncoding(body []byte, contentType string) (name string, mark int) {
	switch {
	case bytes.HasPrefix(body, []byte("\xef\xbb\xbf")):
		return utf8Name, 3
	case bytes.HasPrefix(body, []byte("\xff\xfe")):
		return "utf-16le", 2
	case bytes.HasPrefix(body, []byte("\xfe\xff")):
		return "utf-16be", 2
	}
	return lookup(charsetIn(contentType)), 0
}

// encodingOf names a page's encoding, and gives the length of its byte order mark.
func encodingOf(body []byte, contentType string) (name string, mark int) {
	if name, mark = declaredEncoding(body, contentType); name != "" {
		return name, mark
	}
	switch name = prescan(body[:min(len(body), prescanSize)]); {
	case strings.HasPrefix(name, "utf-16"): // it was just read as ASCII
		return utf8Name, 0
	case name == "x-user-defined":
		return fallbackName, 0
	case name != "":
		return name, 0
	case !isASCII(body) && utf8.Valid(body):
		return utf8Name, 0
	}
	return fallbackName, 0
}

func lookup(label string) string {
	if label == "" {
		return ""
	}
	e, err := htmlindex.Get(label)
	if err != nil {
		return ""
	}
	name, _ := htmlindex.Name(e) // no name is no encoding
	return name
}

var xmlDeclaration = regexp.MustCompile(`^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)`)

// prescan returns the encoding that a meta tag names, or else an XML declaration.
func prescan(head []byte) string {
	if name := metaEncoding(head); name != "" {
		return name
	}
	if bytes.HasPrefix(head, []byte("<?xml")) {
		if m := xmlDeclaration.FindSubmatch(head); m != nil {
			return lookup(string(m[1]))
		}
	}
	return ""
}

// metaEncoding looks even into scripts, as the standard's prescan does.
func metaEncoding(head []byte) string {
	l := newLexer(head)
	for l.next() {
		if l.kind != startToken || l.tag != atom.Meta {
			continue
		}
		a := &l.attributes
		label := string(a.get(charset))
		if !a.has(charset) && bytes.EqualFold(a.get(httpEquiv), []byte("content-type")) {
			label = charsetIn(string(a.get(content)))
		}
		if name := lookup(label); name != "" {
			return name
		}
	}
	return ""
}

// charsetIn returns the label in text such as "text/html; charset=utf-8".
func charsetIn(text string) string {
	text = strings.ToLower(text)
	for {
		_, after, found := strings.Cut(text, "charset")
		if !found {
			return ""
		}
		if text, found = strings.CutPrefix(strings.TrimLeft(after, spaces), "="); found {
			break
		}
	}
	text = strings.TrimLeft(text, spaces)
	if text != "" && (text[0] == '"' || text[0] == '\'') {
		if label, _, closed := strings.Cut(text[1:], text[:1]); closed {
			return label
		}
		return ""
	}
	if end := strings.IndexAny(text, spaces+";"); end >= 0 {
		return text[:end]
	}
	return text
}

// encodeQuery writes the query of a reference in the page's encoding, escaped.
func encodeQuery(ref string, e encoding.Encoding) string {
	path, query, found := strings.Cut(ref, "?")
	if !found || isASCII([]byte(query)) {
		return ref
	}
	out := []byte(path + "?")
	encoder := e.NewEncoder()
	for _, r := range query {
		if r < utf8.RuneSelf {
			out = append(out, byte(r))
		} else if encoded, err := encoder.String(string(r)); err == nil {
			out = append(out, weburl.Escape("?" + encoded)[1:]...)
		} else {
			out = fmt.Appendf(out, "%%26%%23%d%%3B", r) // &#n;
		}
	}
	return string(out)
}

// highBits are those that no ASCII character has, in each of eight bytes.
const highBits = 0x8080808080808080

func isASCII(b []byte) bool {
	for ; len(b) >= 8; b = b[8:] {
		if binary.LittleEndian.Uint64(b)&highBits != 0 {
			return false
		}
	}
	for _, c := range b {
		if c >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
