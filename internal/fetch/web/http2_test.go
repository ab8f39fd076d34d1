package web

import (
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/linksonde/linksonde/internal/weburl"
)

func http2Server(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	s := httptest.NewUnstartedServer(handler)
	s.EnableHTTP2, s.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	s.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	t.Cleanup(s.Close)
	return s
}

// attempts returns how many of at most four it takes to get url, or zero.
func attempts(t *testing.T, c *Client, url string) int {
	for n := 1; n <= 4; n++ {
		if c.Get(t.Context(), Request{URL: url, Guard: weburl.Private}, func(r *Response) error { _, err := r.ReadAll(nil); return err }) == nil {
			return n
		}
	}
	return 0
}

func insecureClient(t *testing.T, timeout time.Duration) *Client {
	c, err := NewClient(Config{Timeout: timeout, Insecure: true, Connections: 16})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func TestRequestsPastAGoAwayAreSentAgain(t *testing.T) {
	var served, overHTTP2 atomic.Int32
	s := http2Server(t, func(w http.ResponseWriter, r *http.Request) {
		served.Add(1)
		if r.ProtoMajor == 2 {
			overHTTP2.Add(1)
			w.Header().Set("Connection", "close") // which is a GOAWAY
		}
	})
	s.StartTLS()
	const callers, each = 16, 10
	c := insecureClient(t, time.Minute)
	var group sync.WaitGroup
	for caller := range callers {
		group.Go(func() {
			for i := range each {
				if n := attempts(t, c, fmt.Sprint(s.URL, "/", caller*each+i)); n == 0 || n > 2 {
					t.Errorf("%d attempts", n)
				}
			}
		})
	}
	group.Wait()
	if served.Load() != callers*each || overHTTP2.Load() == 0 {
		t.Errorf("%d were served, %d of them over HTTP/2", served.Load(), overHTTP2.Load())
	}
}

// A mutingListener lets its first connection go silent, and stay open.
type mutingListener struct {
	net.Listener
	first sync.Once
	muted atomic.Bool
}

type mutableConn struct {
	net.Conn
	muted *atomic.Bool
}

func (l *mutingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	l.first.Do(func() { conn = mutableConn{conn, &l.muted} })
	return conn, err
}

func (c mutableConn) Write(p []byte) (int, error) {
	if c.muted.Load() {
		return len(p), nil
	}
	return c.Conn.Write(p)
}

func TestASilentConnectionIsReplaced(t *testing.T) {
	t.Parallel()
	var lastProtocol atomic.Int32
	s := http2Server(t, func(_ http.ResponseWriter, r *http.Request) { lastProtocol.Store(int32(r.ProtoMajor)) })
	listener := &mutingListener{Listener: s.Listener}
	s.Listener = listener
	s.StartTLS()
	c := insecureClient(t, time.Second)
	attempts(t, c, s.URL+"/before")
	listener.muted.Store(true)
	if n := attempts(t, c, s.URL+"/during"); n < 2 {
		t.Errorf("%d attempts", n)
	}
	for i := 0; attempts(t, c, fmt.Sprint(s.URL, "/", i)) != 1 || lastProtocol.Load() != 2; i++ {
		if i == 5 {
			t.Fatal("new requests still go to the silent connection")
		}
	}
}

func TestAProxyVariableThatCannotBeParsed(t *testing.T) {
	names := []string{"HTTP_PROXY", "http_proxy", "HTTPS_PROXY", "https_proxy", "ALL_PROXY", "all_proxy"}
	for _, name := range names {
		t.Setenv(name, "")
	}
	for _, name := range names {
		for _, value := range []string{"http://u:s3cret%@127.0.0.1:1", "http://u:s3cret#@127.0.0.1:1", "u:1/s3cret@127.0.0.1:1", "http://[::1", "127.0.0.1:port", "http://"} {
			t.Setenv(name, value)
			if _, err := NewClient(Config{}); err == nil || !strings.Contains(err.Error(), name) || strings.Contains(err.Error(), "s3cret") {
				t.Errorf("%s=%s: got %v", name, value, err)
			}
		}
		t.Setenv(name, "")
	}
}
