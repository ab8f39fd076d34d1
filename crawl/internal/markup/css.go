package markup

import (
	"bytes"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A cssURL is a reference in CSS, with its escapes replaced.
type cssURL struct {
	ref      []byte
	offset   int
	imported bool
	// variable is the custom property that holds the reference. With no ref, it is
	// one that var() puts where a URL in it would be loaded.
	variable []byte
}

// cssURLs yields what CSS loads: each url(), and the strings of @import and
// image-set(). It splits the text as CSS Syntax Level 3 does.
func cssURLs(css []byte) iter.Seq[cssURL] {
	return func(yield func(cssURL) bool) {
		var (
			importing bool   // the last token was @import
			inPrelude bool   // in that of another at-rule, such as @namespace, whose URLs are only names
			setDepth  int    // the open parentheses from image-set( on
			property  []byte // of the declaration that is being read
		)
		for i := 0; i < len(css); {
			u := cssURL{imported: importing}
			wasImporting := importing
			importing = false
			switch b := css[i]; {
			case isSpace(b):
				i, importing = i+1, wasImporting
			case bytes.HasPrefix(css[i:], []byte("/*")):
				i, importing = i+2+lengthThrough(css[i+2:], "*/"), wasImporting
			case b == '"' || b == '\'':
				u.offset = i + 1
				if u.ref, i = cssString(css, i); !u.imported && setDepth != 1 {
					u.ref = nil
				}
			case b == '@':
				end := cssNameEnd(css, i+1)
				importing = bytes.EqualFold(css[i:end], []byte("@import"))
				i, inPrelude = end, true
			case isCSSName(b):
				end := cssNameEnd(css, i)
				name, isCall := css[i:end], end < len(css) && css[end] == '('
				i = end
				switch {
				case isCall && bytes.EqualFold(name, []byte("url")):
					u.offset = skipSpaces(css, end+1)
					u.ref, i = cssURLToken(css, &u.offset)
				case isCall && bytes.HasSuffix(name, []byte("image-set")):
					i, setDepth = end+1, 1
				case isCall && isWord(name, "var") && takesURL(property):
					start := skipSpaces(css, end+1)
					u.variable = css[start:cssNameEnd(css, start)]
				case property == nil:
					property = name
				}
			default:
				switch i++; {
				case b == ';' || b == '{' || b == '}':
					inPrelude, setDepth, property = false, 0, nil
				case b == '(' && setDepth > 0:
					setDepth++
				case b == ')' && setDepth > 0:
					setDepth--
				}
			}
			if u.ref != nil && isWord(property, "src") && legacyFont.Match(u.ref) {
				continue
			}
			found := len(u.ref) > 0 || len(u.variable) > 0
			if len(u.ref) > 0 && bytes.HasPrefix(property, []byte("--")) {
				u.variable = property
			}
			if found && (u.imported || !inPrelude) && !yield(u) {
				return
			}
		}
	}
}

// legacyFont matches the formats that a font lists for browsers which are gone. None loads them today.
var legacyFont = regexp.MustCompile(`(?i)\.(?:eot|svg)(?:[?#]|$)`)

// takesURL reports whether a property loads a URL in its value.
func takesURL(property []byte) bool {
	switch strings.TrimPrefix(string(property), "-webkit-") {
	case "background", "background-image", "mask", "mask-image", "content", "cursor",
		"list-style", "list-style-image", "border-image", "border-image-source":
		return true
	}
	return false
}

func isCSSName(b byte) bool {
	return isLetter(b) || '0' <= b && b <= '9' || b == '-' || b == '_' || b == '\\' || b >= utf8.RuneSelf
}

func cssNameEnd(css []byte, i int) int {
	for ; i < len(css) && isCSSName(css[i]); i++ {
		if css[i] == '\\' {
			i++
		}
	}
	return min(i, len(css))
}

// cssString reads the string that opens at css[start]. One that a line break cuts short is void.
func cssString(css []byte, start int) (value []byte, end int) {
	for i := start + 1; i < len(css); i++ {
		switch css[i] {
		case css[start]:
			return cssUnescape(css[start+1 : i]), i + 1
		case '\n', '\r', '\f':
			return nil, i
		case '\\':
			if i++; bytes.HasPrefix(css[min(i, len(css)):], []byte("\r\n")) {
				i++
			}
		}
	}
	return cssUnescape(css[start+1:]), len(css)
}

// cssURLToken reads the argument of url(), and moves offset past its quote. One
// with no quotes is void if it holds a quote, a parenthesis or a space.
func cssURLToken(css []byte, offset *int) (value []byte, end int) {
	start := *offset
	if start < len(css) && (css[start] == '"' || css[start] == '\'') {
		*offset++
		value, end = cssString(css, start)
		if next := skipSpaces(css, end); next < len(css) && css[next] == ')' {
			end = next + 1
		}
		return value, end
	}
	void := false
	for end = start; end < len(css) && css[end] != ')'; end++ {
		switch b := css[end]; {
		case b == '\\':
			end += max(1, len(cssEscape.Find(css[end:min(len(css), end+maxCSSEscape)]))) - 1
		case isSpace(b):
			end = skipSpaces(css, end) - 1
			void = void || end+1 < len(css) && css[end+1] != ')'
		case b == '"' || b == '\'' || b == '(':
			void = true
		}
	}
	if !void {
		value = cssUnescape(bytes.TrimRight(css[start:end], spaces))
	}
	return value, min(end+1, len(css))
}

const maxCSSEscape = len("\\10ffff\r\n")

var cssEscape = regexp.MustCompile(`\\(?:[[:xdigit:]]{1,6}(?:\r\n|\s)?|\r\n|(?s:.))`)

func cssUnescape(s []byte) []byte {
	if bytes.IndexByte(s, '\\') < 0 {
		return s
	}
	return cssEscape.ReplaceAllFunc(s, func(escape []byte) []byte {
		if code, err := strconv.ParseInt(string(bytes.TrimRight(escape[1:], spaces)), 16, 32); err == nil {
			return utf8.AppendRune(nil, rune(code))
		}
		return bytes.Trim(escape[1:], "\r\n\f")
	})
}

var charsetRule = regexp.MustCompile(`^@charset "([\w.:-]+)";`)

// styleSheetEncoding is [encodingOf] for CSS.
func styleSheetEncoding(css []byte, contentType string) (name string, mark int) {
	if name, mark = declaredEncoding(css, contentType); name != "" {
		return name, mark
	}
	if m := charsetRule.FindSubmatch(css[:min(len(css), 1024)]); m != nil {
		if name = lookup(string(m[1])); name != "" && name != "utf-16le" && name != "utf-16be" {
			return name, 0
		}
	}
	if !utf8.Valid(css) {
		return fallbackName, 0
	}
	return utf8Name, 0
}
