package weburl

import (
	"regexp"
	"strings"
)

// TargetName returns the name of the target that the text after a # asks for,
// or "" if it needs none: the top of the page, a text directive, a script's route.
func TargetName(fragment string) string {
	fragment = strings.TrimRightFunc(fragment, func(r rune) bool { return r <= ' ' })
	for i := range len(fragment) {
		if fragment[i] < ' ' {
			fragment = lineBreaks.Replace(fragment)
			break
		}
	}
	fragment, _, _ = strings.Cut(fragment, ":~:")
	if fragment == "" || fragment[0] == '!' || fragment[0] == '/' || len(fragment) <= len("%74%6F%70") && strings.EqualFold(Unescape(fragment), "top") {
		return ""
	}
	return fragment
}

// FindsTarget reports whether has accepts some spelling of a target's name that
// a browser tries: as written, decoded, or as its URL parser escapes it.
// A range of lines needs its first and its last line.
func FindsTarget(name string, has func(spelling string) bool) bool {
	if has(name) {
		return true
	}
	if decoded := Unescape(name); decoded != name && has(decoded) {
		return true
	}
	escaped := EscapeFragment(name)
	return escaped != name && has(escaped) || isRangeOfLines(name, has)
}

var lineRange = regexp.MustCompile(`^(|[Lln]|LC?|cl-|lines?-?)(\d+)[-:,](?:[Lln]|LC|lines?-?)?(\d+)$`)

// isRangeOfLines reports whether a name such as 4-9 or L4-L9 runs between two
// lines that have ids. A listing's script marks such a range.
func isRangeOfLines(name string, has func(string) bool) bool {
	m := lineRange.FindStringSubmatch(name)
	return m != nil && has(m[1]+m[2]) && has(m[1]+m[3])
}

// EscapeFragment percent-encodes what the URL standard does in a fragment.
func EscapeFragment(name string) string {
	var escaped []byte
	for _, c := range []byte(name) {
		if c <= ' ' || c >= 0x7f || strings.IndexByte("\"<>`", c) >= 0 {
			escaped = appendEscape(escaped, c)
		} else {
			escaped = append(escaped, c)
		}
	}
	return string(escaped)
}

// Unescape decodes percent escapes, and leaves a stray % as it is.
func Unescape(s string) string {
	if strings.IndexByte(s, '%') < 0 {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '%' && i+2 < len(s) && unhex(s[i+1]) >= 0 && unhex(s[i+2]) >= 0 {
			out = append(out, byte(unhex(s[i+1])<<4|unhex(s[i+2])))
			i += 2
		} else {
			out = append(out, s[i])
		}
	}
	return string(out)
}
