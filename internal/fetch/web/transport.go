package web

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"golang.org/x/net/http/httpproxy"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A transport sends the request of the exchange in its context.
type transport struct {
	local    Local
	resolver weburl.Resolver
	proxy    func(*url.URL) (*url.URL, error)
	// Each guard has its own pool, so that none reuses what a laxer one dialled.
	pools [weburl.LinkLocal + 1]*http.Transport
}

func newTransport(config Config) (*transport, error) {
	roots, err := readRoots(config.CACert)
	if err != nil {
		return nil, err
	}
	t := &transport{local: config.Local, resolver: config.Resolver, proxy: proxyFromEnvironment()}
	for guard := range t.pools {
		t.pools[guard] = &http.Transport{
			Proxy:                  proxyOnce,
			OnProxyConnectResponse: checkTunnel,
			DialContext:            dialer(weburl.Guard(guard), config.Timeout),
			TLSClientConfig:        &tls.Config{RootCAs: roots, InsecureSkipVerify: config.Insecure},
			TLSHandshakeTimeout:    config.Timeout,
			ForceAttemptHTTP2:      true,
			DisableCompression:     true, // Response inflates, and counts
			MaxIdleConnsPerHost:    config.Connections,
			IdleConnTimeout:        time.Minute,
			MaxResponseHeaderBytes: 1 << 20,
			ReadBufferSize:         16 << 10,
		}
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

// proxyFromEnvironment falls back on ALL_PROXY, as curl does.
func proxyFromEnvironment() func(*url.URL) (*url.URL, error) {
	config, all := httpproxy.FromEnvironment(), cmp.Or(os.Getenv("ALL_PROXY"), os.Getenv("all_proxy"))
	config.HTTPProxy, config.HTTPSProxy = cmp.Or(config.HTTPProxy, all), cmp.Or(config.HTTPSProxy, all)
	return config.ProxyFunc()
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, answer *http.Response) error {
	switch answer.StatusCode {
	case http.StatusProxyAuthRequired:
		return permanent("the proxy asks for a password")
	case http.StatusForbidden:
		return permanent("the proxy refuses the connection")
	}
	return nil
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
	if x.tried {
		return nil, errDropped
	}
	x.tried = true
	return x.proxy, nil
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
		return nil, errProxy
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
		pool.CloseIdleConnections()
	}
}
