// Package robots reads robots.txt by RFC 9309, with the Crawl-delay and
// Sitemap extensions.
package robots

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/linksonde/linksonde/internal/weburl"
)

// MaxSize is how much of a file is read.
const MaxSize = 500 << 10

// A File is what a robots.txt asks of one crawler. The zero File allows all.
type File struct {
	Delay    time.Duration
	Sitemaps []string
	// Named is set if some group names the crawler, so that those for * do not apply.
	Named bool
	rules []rule // in order of precedence
}

type rule struct {
	// glob is the rule as it was spelled, and decoded is it after decodeReserved.
	glob, decoded weburl.Glob
	// respelled is set if those two differ, and pathOnly if the rule then has no query.
	respelled, pathOnly bool
	length              int
	allow               bool
}

// Read returns as much of a file as counts, in UTF-8 if it was saved as UTF-16.
func Read(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
		long := len(text) > MaxSize
		text, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(text) // it replaces what it cannot read
		if long {
			text = wholeLines(text)
		}
	}
	return cut(text), nil
}

func wholeLines(text []byte) []byte { return text[:bytes.LastIndexAny(text, "\r\n")+1] }

// cut returns the whole lines within the first MaxSize bytes of text. A rule
// that was cut short would say something else.
func cut(text []byte) []byte {
	if len(text) <= MaxSize {
		return text
	}
	return wholeLines(text[:MaxSize+1])
}

// Parse reads the groups for a product token, or else those for "*". It skips
// the lines that it does not understand.
func Parse(text []byte, token string) File {
	text = cut(text)
	for _, b := range []byte("\xef\xbb\xbf") { // even a part of a byte order mark
		text = bytes.TrimPrefix(text, []byte{b})
	}
	var (
		own, anyone File
		sitemaps    []string
		named       bool // some group names the token
		// A Crawl-delay must not end a group's run of user-agent lines (section
		// 2.2.4), but is itself meant only for the lines just above it.
		rulesFor, delayFor audience
	)
	for line := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == '\r' || r == '\n' }) {
		switch key, value := split(line); key {
		case "sitemap":
			if value != "" {
				sitemaps = append(sitemaps, value)
			}
		case "user-agent":
			rulesFor.add(productToken(value), token)
			delayFor.add(productToken(value), token)
			named = named || rulesFor.own
		case "allow", "disallow":
			rulesFor.closed, delayFor.closed = true, true
			rulesFor.tell(&own, &anyone, func(f *File) { f.addRule(value, key == "allow") })
		case "crawl-delay":
			delayFor.closed = true
			delayFor.tell(&own, &anyone, func(f *File) { f.addDelay(value) })
		}
	}
	if !named {
		own = anyone
	}
	own.Sitemaps, own.Named = sitemaps, named
	slices.SortStableFunc(own.rules, func(a, b rule) int { return cmp.Compare(b.rank(), a.rank()) })
	return own
}

// An audience is whom a run of user-agent lines addresses.
type audience struct {
	own, anyone bool
	closed      bool // the next such line starts a new run
}

func (a *audience) add(name, token string) {
	if a.closed {
		*a = audience{}
	}
	a.own = a.own || strings.EqualFold(name, token)
	a.anyone = a.anyone || name == "*"
}

func (a *audience) tell(own, anyone *File, apply func(*File)) {
	if a.own {
		apply(own)
	}
	if a.anyone {
		apply(anyone)
	}
}

// rank puts the longest rule first, and an allow before a disallow as long.
func (r rule) rank() int {
	if r.allow {
		return 2*r.length + 1
	}
	return 2 * r.length
}

func split(line string) (key, value string) {
	line, _, _ = strings.Cut(line, "#")
	key, value, ok := strings.Cut(line, ":")
	if words := strings.Fields(line); !ok && len(words) == 2 {
		key, value = words[0], words[1] // the colon was forgotten
	}
	return strings.ToLower(strings.Trim(key, " \t")), strings.Trim(value, " \t")
}

// productToken drops what follows the name, as in "linksonde/1.0".
func productToken(value string) string {
	if end := strings.IndexAny(value, " \t/(;"); end >= 0 {
		return value[:end]
	}
	return value
}

func (f *File) addDelay(value string) {
	const year = 365 * 24 * 3600
	if seconds, err := strconv.ParseFloat(strings.TrimSuffix(value, "s"), 64); err == nil && seconds > 0 {
		f.Delay = max(f.Delay, time.Duration(min(seconds, year)*float64(time.Second)))
	}
}

func (f *File) addRule(value string, allow bool) {
	if value == "" {
		return
	}
	value = weburl.Escape(value)
	pattern, anchored := strings.CutSuffix(value, "$")
	if !anchored {
		pattern += "*"
	}
	pattern = strings.ReplaceAll(pattern, "$", "%24")
	decoded := decodeReserved(pattern)
	f.rules = append(f.rules, rule{
		glob: weburl.NewGlob(pattern), decoded: weburl.NewGlob(decoded),
		respelled: decoded != pattern, pathOnly: decoded != pattern && !strings.Contains(pattern, "?"),
		length: len(decodeReserved(value)), allow: allow,
	})
}

// decodeReserved gives a path and query one spelling for each reserved character,
// as section 2.2.2 compares "baz=https://foo.bar" with "baz=https%3A%2F%2Ffoo.bar".
// The escapes of those that part a path or a query stay, as do those of * and $.
func decodeReserved(target string) string {
	if !strings.Contains(target, "%") {
		return target
	}
	path, _, _ := strings.Cut(target, "?")
	return inPath.Replace(path) + inQuery.Replace(target[len(path):])
}

var inPath, inQuery = decoderOf(":@!'(),;[]&=+"), decoderOf(":@!'(),;[]/?")

func decoderOf(characters string) *strings.Replacer {
	var pairs []string
	for _, c := range characters {
		pairs = append(pairs, fmt.Sprintf("%%%02X", c), string(c))
	}
	return strings.NewReplacer(pairs...)
}

// Allows reports whether the path and query of a URL in normal form may be fetched.
func (f File) Allows(target string) bool {
	if len(f.rules) == 0 || target == "/robots.txt" {
		return true
	}
	// A rule names these two characters by their escapes (section 2.2.3).
	target = strings.ReplaceAll(strings.ReplaceAll(target, "*", "%2A"), "$", "%24")
	decoded := decodeReserved(target)
	// A rule with no query was decoded as a path: "/*%3D" must not match "/a?b=c".
	decodedPath := decoded
	if query := strings.IndexByte(decoded, '?'); query >= 0 {
		decodedPath = decoded[:query+1]
	}
	for _, r := range f.rules {
		other := decoded
		if r.pathOnly {
			other = decodedPath
		}
		if r.glob.Match(target) || (r.respelled || decoded != target) && r.decoded.Match(other) {
			return r.allow
		}
	}
	return true
}
