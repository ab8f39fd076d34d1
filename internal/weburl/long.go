package weburl

import (
	"errors"
	"strings"
)

const (
	// shortReference is a length at which no part of the standard's parser is slow.
	shortReference = 256
	// maxReference is how much of a reference is parsed. It leaves room for a
	// URL of MaxLength that is written wholly in escapes.
	maxReference = 4 * MaxLength
	// maxHost has the same room for the longest name that DNS allows.
	maxHost = 1 << 10
)

var errTooLong = errors.New("longer than the limit of 8 KiB")

// shorten removes what the normal form drops anyway: the fragment, the user
// and the password. The standard's parser takes quadratic time over the last
// two, and over a host.
func (b Base) shorten(ref string) (string, error) {
	ref = strings.TrimFunc(ref, func(r rune) bool { return r <= ' ' })
	if fragment := strings.IndexByte(ref, '#'); fragment >= 0 {
		ref = ref[:fragment+1] // the mark stays, or spaces before it would be trimmed
	}
	ref = lineBreaks.Replace(ref)
	scheme, rest := cutScheme(ref)
	if scheme != "" && scheme != "http:" && scheme != "https:" {
		return "", ErrScheme
	}
	authority := strings.TrimLeft(rest, `/\`)
	if sameScheme := strings.HasPrefix(b.url, scheme); sameScheme && len(rest)-len(authority) < len("//") {
		return ref, nil // a path
	}
	end := strings.IndexAny(authority, `/\?#`)
	if end < 0 {
		end = len(authority)
	}
	start := strings.LastIndexByte(authority[:end], '@') + 1
	if start == end || end-start > maxHost {
		return "", ErrMalformed
	}
	return scheme + "//" + authority[start:], nil
}

var lineBreaks = strings.NewReplacer("\t", "", "\n", "", "\r", "")

// cutScheme returns the scheme in lower case and with its colon, if there is one.
func cutScheme(ref string) (scheme, rest string) {
	for i := range len(ref) {
		switch c := ref[i]; {
		case 'a' <= c|0x20 && c|0x20 <= 'z':
		case i > 0 && c == ':':
			return strings.ToLower(ref[:i+1]), ref[i+1:]
		case i == 0 || strings.IndexByte("0123456789+-.", c) < 0:
			return "", ref
		}
	}
	return "", ref
}

// resolveLong resolves a reference of any length in linear time. Past
// maxReference it gives only the start of the URL, which is too long to fetch.
func (b Base) resolveLong(ref string) (string, error) {
	ref, err := b.shorten(ref)
	if err != nil {
		return "", err
	}
	url, err := b.resolveStandard(ref[:min(len(ref), maxReference)])
	if err == nil && len(ref) > maxReference && len(url) <= MaxLength {
		return "", errTooLong
	}
	return url, err
}
