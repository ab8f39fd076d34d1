package web

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// neverMatches is the variant of an answer that no later request may reuse.
const neverMatches = "*"

// Variant returns what to store with the answer's validators, and to give as
// [Request.Variant] with them (RFC 9111, section 4.1). It is the names that the
// answer varies on and a digest of their values, or empty for the usual answer,
// which varies on nothing. It tells nothing of a credential.
func (r *Response) Variant() string {
	var names []string
	for _, line := range r.Header.Values("Vary") {
		for name := range strings.SplitSeq(line, ",") {
			// Every coding is undone, so all of them give one page.
			if name = strings.ToLower(strings.TrimSpace(name)); name != "" && name != "accept-encoding" {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return r.sent.variant(slices.Compact(names))
}

// sentHeaders are the headers of a request, and those of them that are the user's.
type sentHeaders struct{ all, secret http.Header }

// variant also tells a visitor with credentials from one with none, as many
// sites that serve them differently do not say so.
func (s sentHeaders) variant(names []string) string {
	const maxNames = 32
	hasCredentials := len(s.secret) > 0 || s.all.Get("Cookie") != ""
	switch {
	case len(names) == 0 && !hasCredentials:
		return ""
	case len(names) > maxNames:
		return neverMatches
	}
	digest := fmt.Sprint(hasCredentials)
	for _, name := range names {
		values := s.all.Values(name)
		// Even a digest would let a password be guessed.
		if name == neverMatches || len(values) > 0 && (name == "cookie" || len(s.secret.Values(name)) > 0) {
			return neverMatches
		}
		digest += fmt.Sprintf("%q", values)
	}
	return fmt.Sprintf("%s %x", strings.Join(names, ","), xxhash.Sum64String(digest))
}

// matches reports whether an answer that was stored as this variant may stand for the request's.
func (s sentHeaders) matches(variant string) bool {
	names := variant[:max(0, strings.LastIndexByte(variant, ' '))]
	return variant != neverMatches && variant == s.variant(strings.FieldsFunc(names, func(r rune) bool { return r == ',' }))
}
