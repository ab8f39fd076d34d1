package web

import (
	"bytes"
	"context"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/linksonde/linksonde/internal/weburl"
)

// A Resource is a whole answer, inflated, that outlasts its request.
type Resource struct {
	Status int
	Header http.Header
	Body   []byte
}

type keepKey struct{}

// Keeping returns a context under which [Client.Get] also fills in kept, if the
// body is read whole. A browser can then be shown the very bytes that a fetcher
// has judged, without a second request.
func Keeping(ctx context.Context, kept *Resource) context.Context {
	return context.WithValue(ctx, keepKey{}, kept)
}

func (r *Response) keep(body []byte) {
	if kept, ok := r.ctx.Value(keepKey{}).(*Resource); ok {
		*kept = Resource{Status: r.Status, Header: r.Header, Body: bytes.Clone(body)}
	}
}

// IsChallenge reports whether the headers mark the answer as a firewall's test for bots.
func (r *Response) IsChallenge() bool {
	return r.Header.Get("Cf-Mitigated") == "challenge" || r.Header.Get("X-Amzn-Waf-Action") != ""
}

// ResolveLocation returns the URL that a Location header names.
func ResolveLocation(url, location string) (string, error) {
	if !utf8.ValidString(location) { // a legacy encoding, whose bytes browsers keep
		location, _, _ = strings.Cut(location, "#")
		location = weburl.Escape(location)
	}
	return weburl.NewBase(url).Resolve(location)
}
