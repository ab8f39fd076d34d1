package crawl

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/http/httpguts"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	defaultTimeout = 30 * time.Second
	// minConnections are kept open even if Concurrency is lower, or not set.
	minConnections = 64
)

// Options are the settings of a crawl. The zero Options are polite defaults.
type Options struct {
	// Rate is the most requests a second to one host, and 0 is unlimited. If
	// nil it is 5, or unlimited on loopback and in a directory.
	Rate *float64
	// Concurrency is how many fetches the caller will run at once. As many
	// connections are kept open, and List reads up to as many sitemaps at once.
	Concurrency int
	// Timeout is the deadline for each response, body included. It defaults to 30 seconds.
	Timeout time.Duration
	// UserAgent defaults to "linksonde", which is always the name looked for in robots.txt.
	UserAgent string

	// Header, BasicAuth (user:password) and the cookies of CookieFile (in the
	// Netscape format) are sent to the start URL's origin alone.
	Header                http.Header
	BasicAuth, CookieFile string
	// CACert is a PEM file of authorities to trust beside the system's.
	CACert string
	// Insecure accepts any certificate.
	Insecure bool

	// Include and Exclude narrow the scope, by patterns such as /admin/* or *.pdf.
	Include, Exclude []string
	// Hosts are more hosts, or origins, to take into the scope whole.
	Hosts []string
	// DropParams name the query parameters that make no new vertex. A * is a wildcard.
	DropParams []string
	// IgnoreRobots sets aside the rules and the Crawl-delay of robots.txt.
	IgnoreRobots bool
	// BaseURL is where a directory, or the site that the start is a copy of, is
	// published. URLs there are read as the copy's, and are never asked for.
	BaseURL string
	// MergeSpellings takes the spellings of one page for one vertex, guesses a
	// BaseURL and obeys the settings of a directory's host. See [Scope.Key] and [Scope.Guesses].
	MergeSpellings bool
	// Platforms are those that the site may run on, such as [configs.BuiltinPlatforms].
	// Each that the start page shows, or that has no signs, shapes the scope.
	Platforms []configs.Platform
	// StaticHost is the name of the platform that a directory is published on, if
	// that is known. Otherwise the settings in and beside the directory tell.
	StaticHost string
	// Selector is a CSS selector. The links that it matches, and those inside
	// what it matches, are Selected.
	Selector string
	// Selectors are CSS selectors whose matches each page records in its [Details].
	Selectors []string

	// Via, if set, makes the single attempts at pages in place of the local
	// HTTP fetcher. robots.txt, sitemaps, pacing and retries stay in the
	// Crawler, which does not close it.
	Via Fetcher

	resolver weburl.Resolver // lets a test stand in for DNS
}

// client checks the options that concern HTTP, and returns their client.
func (o Options) client(local web.Local) (*web.Client, error) {
	switch {
	case o.Rate != nil && (*o.Rate < 0 || math.IsNaN(*o.Rate)):
		return nil, fmt.Errorf("--rate is %v; give requests a second, or 0 for no limit", *o.Rate)
	case o.Concurrency < 0:
		return nil, fmt.Errorf("--concurrency is %d; give 1 or more", o.Concurrency)
	case o.Timeout < 0:
		return nil, fmt.Errorf("--timeout is %v; give a time such as 30s", o.Timeout)
	case !httpguts.ValidHeaderFieldValue(o.UserAgent):
		return nil, errors.New("the user agent holds a control character; write it on one line")
	}
	for _, selector := range o.Selectors {
		if _, err := compileSelector(selector); err != nil {
			return nil, err
		}
	}
	return web.NewClient(web.Config{
		Timeout:     cmp.Or(o.Timeout, defaultTimeout),
		UserAgent:   cmp.Or(o.UserAgent, markup.Token),
		Connections: max(o.Concurrency, minConnections),
		Header:      o.Header, BasicAuth: o.BasicAuth, CookieFile: o.CookieFile,
		CACert: o.CACert, Insecure: o.Insecure,
		Local: local, Resolver: o.resolver,
	})
}

// compileSelector returns nil for no selector.
func compileSelector(text string) (cascadia.Selector, error) {
	if text == "" {
		return nil, nil
	}
	selector, err := cascadia.Compile(text)
	if err != nil {
		return nil, fmt.Errorf("%q is not a CSS selector (%w); write one such as \"main a\"", text, err)
	}
	return selector, nil
}
