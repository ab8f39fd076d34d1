// Package web makes single HTTP requests: one hop, one try, under a deadline,
// with credentials kept to their origin and connections kept to the guard.
package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gocolly/colly/v2"

	"github.com/linksonde/linksonde/internal/weburl"
)

// Config is what a Client is built from.
type Config struct {
	Timeout     time.Duration
	UserAgent   string
	Connections int

	Header                        http.Header
	BasicAuth, CookieFile, CACert string
	Insecure                      bool

	// Local, if set, answers the URLs that it holds in place of the network.
	Local Local
	// Resolver, if set, looks up the hosts behind a proxy for the guard.
	Resolver weburl.Resolver
}

// A Local answers some URLs without the network.
type Local interface {
	http.RoundTripper
	Holds(url string) bool
}

// A Request is for a URL in normal form.
type Request struct {
	URL string
	// Origin is the one that the Client's credentials are meant for.
	Origin string
	Guard  weburl.Guard
	// These are sent as headers, if set.
	ETag, LastModified, Cookie string
	// Variant is that of the answer that gave ETag and LastModified. They are
	// not sent if this request could get another.
	Variant string

	// These are set for a request that a page's script makes. Method defaults
	// to GET, and the Client's own headers replace those of the same name.
	Method string
	Header http.Header
	Body   []byte
}

// A Client is safe for concurrent use.
type Client struct {
	timeout     time.Duration
	userAgent   string
	credentials credentials
	transport   *transport
	// A collector has one context, so each request in flight has its own.
	collectors sync.Pool
	large      chan struct{} // see Response.ReadAll
	// failedOverHTTP2 holds the URLs whose next attempt is over HTTP/1.1. There
	// the end of a connection cannot be another request's doing.
	failedOverHTTP2 sync.Map
}

// NewClient reads the files that the Config names.
func NewClient(config Config) (*Client, error) {
	c := &Client{timeout: config.Timeout, userAgent: config.UserAgent, large: make(chan struct{}, largeBodies)}
	var err error
	if c.credentials, err = newCredentials(config); err != nil {
		return nil, err
	}
	if c.transport, err = newTransport(config); err != nil {
		return nil, err
	}
	c.collectors.New = func() any { return c.newCollector() }
	return c, nil
}

// An exchange is one request on its way through colly to the transport and back.
type exchange struct {
	Request
	read func(*Response) error

	sent      sentHeaders
	tried     bool
	overHTTP1 bool        // it must not use HTTP/2
	overHTTP2 atomic.Bool // its latest connection speaks it
	proxy     *url.URL
	response  *Response
	err       error // from read
}

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *exchange {
	return ctx.Value(exchangeKey{}).(*exchange)
}

func (c *Client) newCollector() *colly.Collector {
	// Not NewCollector, which lets COLLY_* variables override any setting.
	collector := &colly.Collector{}
	collector.Init()
	collector.AllowURLRevisit = true
	collector.ParseHTTPErrorResponse = true
	collector.SetClient(&http.Client{Transport: c.transport})
	collector.OnResponseHeaders(func(r *colly.Response) {
		// Left to itself, colly would copy the body, cut it and transcode it.
		x := exchangeOf(collector.Context)
		x.err = x.read(x.response)
		r.Request.Abort()
	})
	return collector
}

// Get makes the request and hands the response to read, whose error it
// returns. The deadline covers read. See [Describe] for the other errors.
func (c *Client) Get(ctx context.Context, r Request, read func(*Response) error) error {
	if len(r.URL) > weburl.MaxLength {
		return errLongURL
	}
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	x := &exchange{Request: r, sent: sentHeaders{all: c.header(r)}}
	if weburl.SharesCredentials(r.Origin, r.URL) {
		x.sent.secret = c.credentials.header
	}
	_, x.overHTTP1 = c.failedOverHTTP2.LoadAndDelete(r.URL)
	conditional := r.ETag+r.LastModified != "" && x.sent.matches(r.Variant)
	if conditional && r.ETag != "" {
		x.sent.all.Set("If-None-Match", r.ETag)
	}
	if conditional && r.LastModified != "" {
		x.sent.all.Set("If-Modified-Since", r.LastModified)
	}
	x.read = func(response *Response) error {
		response.ctx, response.large, response.sent = ctx, c.large, x.sent
		response.Unchanged = conditional && response.Status == http.StatusNotModified
		defer response.release(cancel)
		return read(response)
	}
	collector := c.collectors.Get().(*colly.Collector)
	defer c.collectors.Put(collector)
	collector.Context = context.WithValue(ctx, exchangeKey{}, x)

	// colly would parse the URL twice and respell it, so the transport takes
	// the path from the exchange.
	var body io.Reader
	if len(r.Body) > 0 {
		body = bytes.NewReader(r.Body)
	}
	err := collector.Request(cmp.Or(r.Method, http.MethodGet), weburl.Origin(r.URL), body, nil, x.sent.all)
	if errors.Is(err, colly.ErrAbortedAfterHeaders) {
		err = x.err
	}
	if err != nil && x.overHTTP2.Load() {
		c.failedOverHTTP2.Store(strings.Clone(r.URL), true)
	}
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return timeoutError(c.timeout)
	}
	return err
}

func (c *Client) header(r Request) http.Header {
	h := http.Header{"Accept": {"text/html,application/xhtml+xml,*/*;q=0.8"}}
	maps.Copy(h, r.Header)
	h["User-Agent"] = []string{c.userAgent}
	delete(h, "Cookie") // the page's cookies join the user's, below
	if weburl.SharesCredentials(r.Origin, r.URL) {
		c.credentials.addTo(h, r.URL)
	}
	h["Accept-Encoding"] = []string{"gzip"}
	addCookies(h, r.Cookie)
	addCookies(h, r.Header.Get("Cookie"))
	return h
}

// Close closes the idle connections.
func (c *Client) Close() {
	c.transport.close()
}
