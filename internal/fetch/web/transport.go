package web

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

// maxIdle bounds the open files of a client that asks many hosts.
const maxIdle = 128

// errUnread is for a request that an HTTP/2 server did not process, as its
// GOAWAY or REFUSED_STREAM shows (RFC 9113, section 8.7).
var errUnread = errors.New("the server did not take the request")

// A transport sends the request of the exchange in its context.
type transport struct {
	local    Local
	resolver weburl.Resolver
	proxy    func(*url.URL) (*url.URL, error)
	// Each guard has its own pool, so that none reuses what a laxer one dialled.
	pools [weburl.LinkLocal + 1]pool
}

// A pool holds the connections of one guard.
type pool struct {
	usual *http.Transport
	// http1 takes the requests that an HTTP/2 server turned back unread. On
	// another shared connection, they could meet the same fate again and again.
	http1 *http.Transport
}

func newTransport(config Config) (*transport, error) {
	roots, err := readRoots(config.CACert)
	if err != nil {
		return nil, err
	}
	t := &transport{local: config.Local, resolver: config.Resolver}
	if t.proxy, err = proxyFromEnvironment(); err != nil && t.local == nil { // a directory seldom needs the network
		return nil, err
	}
	connections := func(guard int, http2 bool) *http.Transport {
		return &http.Transport{
			Proxy:                  proxyOnce,
			OnProxyConnectResponse: checkTunnel,
			DialContext:            dialer(weburl.Guard(guard), config.Timeout),
			TLSClientConfig:        &tls.Config{RootCAs: roots, InsecureSkipVerify: config.Insecure},
			TLSHandshakeTimeout:    config.Timeout,
			ForceAttemptHTTP2:      http2,
			// A connection that has been silent for the whole timeout is closed.
			HTTP2:                  &http.HTTP2Config{SendPingTimeout: config.Timeout / 2, PingTimeout: config.Timeout / 2, WriteByteTimeout: config.Timeout},
			DisableCompression:     true, // Response inflates, and counts
			MaxIdleConns:           max(config.Connections, maxIdle),
			MaxIdleConnsPerHost:    config.Connections,
			IdleConnTimeout:        time.Minute,
			MaxResponseHeaderBytes: 1 << 20,
			ReadBufferSize:         16 << 10,
		}
	}
	for guard := range t.pools {
		t.pools[guard] = pool{usual: connections(guard, true), http1: connections(guard, false)}
	}
	return t, nil
}

func readRoots(file string) (*x509.CertPool, error) {
	if file == "" {
		return nil, nil // the system's
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("cannot read --ca-cert: %w; give a PEM file", err)
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if certificate, err := x509.ParseCertificate(data); err == nil {
		roots.AddCert(certificate)
	} else if !roots.AppendCertsFromPEM(plainLines(data)) {
		return nil, fmt.Errorf("--ca-cert %q holds no certificate; give a PEM file", file)
	}
	return roots, nil
}

// plainLines returns text in UTF-8, without indents. What cannot be read is left out.
func plainLines(data []byte) []byte {
	lines, err := textfile.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil
	}
	var plain []byte
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		plain = append(plain, textfile.Trim(line.Text)+"\n"...)
	}
	return plain
}

func dialer(guard weburl.Guard, timeout time.Duration) func(context.Context, string, string) (net.Conn, error) {
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		d := net.Dialer{Timeout: timeout}
		if exchangeOf(ctx).proxy == nil { // a proxy is the user's own choice
			d.Control = guard.Control
		}
		return d.DialContext(ctx, network, address)
	}
}

// proxyOnce names the exchange's proxy. net/http asks again before it repeats
// a request on its own, which is refused here: it would escape the pacing.
func proxyOnce(r *http.Request) (*url.URL, error) {
	x := exchangeOf(r.Context())
	switch {
	case x.overHTTP2.Load():
		return nil, errUnread
	case x.tried:
		return nil, errDropped
	}
	x.tried = true
	return x.proxy, nil
}

func (p pool) RoundTrip(r *http.Request) (*http.Response, error) {
	x := exchangeOf(r.Context())
	switch {
	case r.URL.Scheme != "https":
		return p.usual.RoundTrip(r)
	case x.overHTTP1:
		return p.http1.RoundTrip(r)
	}
	connected := false // a new connection may have had its GOAWAY before we can use it
	trace := &httptrace.ClientTrace{GotConn: func(got httptrace.GotConnInfo) {
		connected = true
		conn, ok := got.Conn.(*tls.Conn)
		x.overHTTP2.Store(ok && conn.ConnectionState().NegotiatedProtocol == "h2")
	}}
	response, err := p.usual.RoundTrip(r.WithContext(httptrace.WithClientTrace(r.Context(), trace)))
	if !errors.Is(err, errUnread) && (connected || !errors.Is(err, errDropped)) {
		return response, err
	}
	x.tried = false
	x.overHTTP2.Store(false)
	again := *r
	if len(x.Body) > 0 {
		again.Body = io.NopCloser(bytes.NewReader(x.Body))
	}
	return p.http1.RoundTrip(&again)
}

// RoundTrip leaves the response in the exchange. What it returns has no
// headers, as net/http would act on a Location and fail on a malformed one.
func (t *transport) RoundTrip(r *http.Request) (*http.Response, error) {
	x := exchangeOf(r.Context())
	next, err := t.route(r, x)
	if err != nil {
		return nil, err
	}
	exact := *r
	exact.URL = exactURL(r.URL, weburl.Target(x.URL), x.proxy != nil)
	started := time.Now()
	response, err := next.RoundTrip(&exact)
	if err != nil {
		return nil, err
	}
	x.response = &Response{
		Status: response.StatusCode, Header: response.Header, Latency: time.Since(started),
		body: response.Body, length: response.ContentLength,
	}
	return &http.Response{StatusCode: response.StatusCode, Body: response.Body}, nil
}

func (t *transport) route(r *http.Request, x *exchange) (http.RoundTripper, error) {
	if t.local != nil && t.local.Holds(x.URL) {
		return t.local, nil
	}
	if int(x.Guard) >= len(t.pools) {
		return nil, weburl.ErrGuarded
	}
	var err error
	if x.proxy, err = t.proxy(r.URL); err != nil {
		return nil, err
	}
	if x.proxy != nil {
		err = x.Guard.Check(r.Context(), t.resolver, x.URL)
	}
	return t.pools[x.Guard], err
}

// exactURL returns a URL that goes on the wire with just this path and query.
func exactURL(origin *url.URL, target string, proxied bool) *url.URL {
	path, query, hasQuery := strings.Cut(target, "?")
	u := &url.URL{Scheme: origin.Scheme, Host: origin.Host, RawPath: path, RawQuery: query, ForceQuery: hasQuery}
	u.Path, _ = url.PathUnescape(path) // a failure shows in the comparison
	if u.EscapedPath() != path {
		u.Opaque = path
		if strings.HasPrefix(path, "//") || proxied && u.Scheme == "http" {
			u.Opaque = "//" + u.Host + path
		}
	}
	return u
}

func (t *transport) close() {
	for _, pool := range t.pools {
		pool.usual.CloseIdleConnections()
		pool.http1.CloseIdleConnections()
	}
}
