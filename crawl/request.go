package crawl

import (
	"net/http"
	"time"

	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Request asks a [Fetcher] for one URL. It holds none of the user's
// credentials, and can travel as JSON.
type Request struct {
	URL string
	// ETag and LastModified, if set, make the request conditional.
	ETag, LastModified string
	// Vary is that of the Page that gave them. They are not sent unless it fits this request.
	Vary string
	// Selector, if set, is the CSS selector that marks links as Selected.
	Selector string
	// Selectors are those of the Options, parted by NUL bytes so that a Request stays comparable.
	Selectors string
	// Origin is the crawl's own, such as "https://example.com". A Fetcher
	// sends its credentials there and nowhere else.
	Origin string
	// Guard says which addresses the Fetcher may connect to.
	Guard Guard
	// Cookie, if set, is a Cookie header that returns what a redirect loop set.
	Cookie string
}

func (r Request) forClient() web.Request {
	return web.Request{URL: r.URL, Origin: r.Origin, Guard: r.Guard, ETag: r.ETag, LastModified: r.LastModified, Variant: r.Vary, Cookie: r.Cookie}
}

// A Guard says which addresses a crawl may connect to. The zero Guard admits
// only public ones. A crawl gets the strictest that admits its start.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
type Guard = weburl.Guard

// Guard returns the guard that the crawl's start gave it.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) Guard() Guard { return s.stored.Guard }

// A Response is the result of one attempt. It can travel as JSON.
type Response struct {
	// Page has Status 304, and at most a Vary, if a conditional request found no change.
	Page Page
	// Updated then holds those of its headers that bear on the stored page.
	Updated http.Header `json:",omitempty"`
	// Transient is set if the page failed in a way that another attempt may mend.
	Transient bool
	// RetryAfter is how long the server asked us to stay away.
	RetryAfter time.Duration
	// Latency is how long the server took to start its answer, if that is known.
	Latency time.Duration
	// SetCookies holds the Set-Cookie headers of a redirect.
	SetCookies []string
}
