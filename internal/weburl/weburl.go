// Package weburl puts URLs in the crawl's normal form, matches them against
// patterns, and says which addresses a crawl may connect to.
//
// The normal form is the WHATWG one for http and https, without a fragment, a
// user or a password, with escapes in upper case and unreserved characters
// not escaped.
package weburl

import (
	"errors"
	"strings"

	whatwg "github.com/nlnwa/whatwg-url/url"
)

// MaxLength is the length of the longest URL that is fetched.
const MaxLength = 8 << 10

// The errors do not quote the URL, which may hold a password.
var (
	ErrMalformed = errors.New("not a valid URL")
	ErrScheme    = errors.New("not an http or https URL")
)

// Normalize returns an absolute URL in normal form.
//
//nolint:misspell // the comment starts with the name
func Normalize(raw string) (string, error) {
	return Base{}.Resolve(raw)
}

// A Base resolves references. The zero Base resolves only absolute URLs.
type Base struct {
	url, origin, dir string
}

// NewBase returns the Base for a URL in normal form.
func NewBase(url string) Base {
	return Base{url: url, origin: Origin(url), dir: Dir(url)}
}

// Resolve returns the URL that ref names, in normal form.
func (b Base) Resolve(ref string) (string, error) {
	if url, ok := b.resolvePlain(ref); ok {
		return url, nil
	}
	if len(ref) > shortReference {
		return b.resolveLong(ref)
	}
	return b.resolveStandard(ref)
}

func (b Base) resolveStandard(ref string) (string, error) {
	var u *whatwg.Url
	var err error
	if b.url == "" {
		u, err = whatwg.Parse(ref)
	} else {
		u, err = whatwg.ParseRef(b.url, ref)
	}
	if err != nil {
		return "", ErrMalformed
	}
	if u.Scheme() != "http" && u.Scheme() != "https" {
		return "", ErrScheme
	}
	// Href, unlike Search, tells an empty query from none.
	return u.Scheme() + "://" + u.Host() + NormalEscapes(Target(u.Href(true))), nil
}

// NormalEscapes puts the escapes of a path or query in upper case, and
// decodes those of unreserved characters.
func NormalEscapes(s string) string {
	if strings.IndexByte(s, '%') < 0 {
		return s
	}
	out := make([]byte, 0, len(s))
	stray := -3 // where in out the last % that starts no escape stands
	for i := 0; i < len(s); i++ {
		if s[i] != '%' {
			out = append(out, s[i])
			continue
		}
		if i+2 >= len(s) || unhex(s[i+1]) < 0 || unhex(s[i+2]) < 0 {
			stray = len(out)
			out = append(out, '%')
			continue
		}
		c := byte(unhex(s[i+1])<<4 | unhex(s[i+2]))
		i += 2
		// Decoding just after a stray % could make a new escape.
		if unreserved(c) && len(out)-stray > 2 {
			out = append(out, c)
		} else {
			out = appendEscape(out, c)
		}
	}
	return string(out)
}

// Escape percent-encodes the bytes of a path and query that the normal form
// never holds raw, and normalises the escapes that are there.
func Escape(target string) string {
	out := make([]byte, 0, len(target))
	escaped := pathEscapes
	for i := range len(target) {
		c := target[i]
		if c == '?' {
			escaped = queryEscapes
		}
		if c <= ' ' || c >= 0x7f || strings.IndexByte(escaped, c) >= 0 {
			out = appendEscape(out, c)
		} else {
			out = append(out, c)
		}
	}
	return NormalEscapes(string(out))
}

// The printable characters that the URL standard escapes.
const (
	pathEscapes  = "\"#<>`{}"
	queryEscapes = "\"#<>'"
)

func appendEscape(out []byte, c byte) []byte {
	const digits = "0123456789ABCDEF"
	return append(out, '%', digits[c>>4], digits[c&15])
}

func unhex(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return int(c|0x20-'a') + 10
	}
	return -1
}

func unreserved(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '.' || c == '_' || c == '~'
}

// Origin returns the scheme, host and port of a URL in normal form, as in
// "https://example.com:8443".
func Origin(url string) string {
	start := strings.Index(url, "://") + len("://")
	if start < len("://") {
		return ""
	}
	if end := strings.IndexByte(url[start:], '/'); end >= 0 {
		return url[:start+end]
	}
	return url
}

// Host returns the host of a URL in normal form, with its port if it has one.
func Host(url string) string {
	_, host, _ := strings.Cut(Origin(url), "://")
	return host
}

// Hostname returns the host of a URL in normal form, without port or brackets.
func Hostname(url string) string {
	host := Host(url)
	if address, _, ok := strings.Cut(host, "]"); ok {
		return strings.TrimPrefix(address, "[")
	}
	name, _, _ := strings.Cut(host, ":")
	return name
}

// Target returns the path and query of a URL in normal form.
func Target(url string) string {
	return url[len(Origin(url)):]
}

// Path returns the path of a URL in normal form.
func Path(url string) string {
	path, _, _ := strings.Cut(Target(url), "?")
	return path
}

// Dir returns the path of a URL in normal form, up to its last slash.
func Dir(url string) string {
	path := Path(url)
	return path[:strings.LastIndexByte(path, '/')+1]
}

// SharesCredentials reports whether credentials meant for origin may be sent
// to url: it is on that origin, or on its https twin at the default port.
func SharesCredentials(origin, url string) bool {
	to := Origin(url)
	if to == origin {
		return origin != ""
	}
	host, plain := strings.CutPrefix(origin, "http://")
	return plain && to == "https://"+host && !strings.Contains(host[strings.LastIndexByte(host, ']')+1:], ":")
}

// Redact removes what may be a user and password from text that was meant to
// be a URL, so that an error can quote it.
func Redact(raw string) string {
	at := strings.LastIndexByte(raw, '@')
	if at < 0 {
		return raw
	}
	if scheme, _, ok := strings.Cut(raw[:at], "://"); ok {
		return scheme + "://" + raw[at+1:]
	}
	return raw[at+1:]
}
