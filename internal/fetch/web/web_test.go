package web

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"context"
	"encoding/pem"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"

	"github.com/linksonde/linksonde/internal/weburl"
)

// get returns the body at url, or the words for why there is none.
func get(t *testing.T, config Config, url string) string {
	t.Helper()
	config.Timeout = time.Minute
	c, err := NewClient(config)
	if err != nil {
		return err.Error()
	}
	defer c.Close()
	var kept Resource
	err = c.Get(Keeping(t.Context(), &kept), Request{URL: url + "/", Guard: weburl.Private}, func(r *Response) error {
		_, err := r.ReadAll(nil)
		return err
	})
	if err != nil {
		problem, _ := Describe(err)
		return problem
	}
	return string(kept.Body)
}

func writeFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func zip(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, s)
	_ = w.Close()
	return b.String()
}

func TestEncodings(t *testing.T) {
	const text, cut = "<a href=/a>some text</a>", "it was cut short"
	pack := func(newWriter func(io.Writer) io.WriteCloser) string {
		var b bytes.Buffer
		w := newWriter(&b)
		_, _ = io.WriteString(w, text)
		_ = w.Close()
		return b.String()
	}
	gz := pack(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
	wrapped := pack(func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) })
	bare := pack(func(w io.Writer) io.WriteCloser { z, _ := flate.NewWriter(w, 6); return z })
	zs := pack(func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z })
	br := pack(func(w io.Writer) io.WriteCloser { return brotli.NewWriter(w) })
	const unread = "it came in a Content-Encoding that was not asked for, and cannot be read"
	for i, c := range [][3]string{
		{"gzip", gz, text}, {"gzip", gz + gz, text + text}, {"gzip", "", ""},
		{"gzip", gz + "\n", text}, {"gzip", gz + "<!-- cached in 0.2 seconds -->", text},
		{"gzip", gz[:len(gz)-3], cut}, {"gzip", gz + gz[:5], cut}, {"gzip", text, "its gzip data is damaged"},
		{"deflate", wrapped, text}, {"deflate", bare, text}, {"deflate", "", ""}, {"deflate", wrapped[:12], cut},
		{"deflate", wrapped[:len(wrapped)-4] + "oops", "its deflate data is damaged"},
		{"zstd", zs, text}, {"zstd", zs[:12], cut}, {"zstd", text, "its zstd data is damaged"},
		{"br", br, text}, {"br", "", ""}, {"br", br[:len(br)-1], cut}, {"br", br[:1], cut}, {"br", "\xff\xff\xff\xff", "its br data is damaged"},
		{"utf-8", text, text}, {"gzip,aws-chunked", gz, text}, {"compress", "\x1f\x9d\x90\x00", unread}, {"snappy", zs, unread},
		{"gzip, GZIP", zip(gz), text}, {"br\ngzip", zip(br), text}, {"gzip, identity", gz, text}, {"identity,,deflate , gzip", zip(wrapped), text},
		{"gzip, gzip", zip(gz[:len(gz)-3]), cut}, {"gzip, gzip", gz, "its gzip data is damaged"},
		{strings.Repeat("gzip,", 6), gz, "it is compressed more than the limit of 5 times"},
	} {
		s := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header()["Content-Encoding"] = strings.Split(c[0], "\n")
			_, _ = io.WriteString(w, c[1])
		}))
		if got := get(t, Config{}, s.URL); got != c[2] {
			t.Errorf("case %d, %s: got %q, want %q", i, c[0], got, c[2])
		}
		s.Close()
	}
}

func TestAuthoritiesAsPeopleSaveThem(t *testing.T) {
	s := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "trusted") }))
	defer s.Close()
	text := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.Certificate().Raw}))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for name, content := range map[string]string{
		"DER": string(s.Certificate().Raw), "BOM": "\ufeff" + text, "UTF-16": wide,
		"CR": strings.ReplaceAll(text, "\n", "\r"), "YAML": "ca: |\n  " + strings.ReplaceAll(text, "\n", "\n  "),
	} {
		if got := get(t, Config{CACert: writeFile(t, content)}, s.URL); got != "trusted" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestAProxyThatRefuses(t *testing.T) {
	for _, name := range []string{"HTTP_PROXY", "http_proxy", "HTTPS_PROXY", "https_proxy", "NO_PROXY", "no_proxy"} {
		t.Setenv(name, "")
	}
	for status, want := range map[int]string{407: "the proxy asks for a password", 403: "the proxy refuses the connection"} {
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
		t.Setenv("ALL_PROXY", proxy.URL)
		if got := get(t, Config{Resolver: noNames{}}, "https://site.invalid"); got != want {
			t.Errorf("%d: got %q", status, got)
		}
		proxy.Close()
	}
}

type noNames struct{}

func (noNames) LookupNetIP(context.Context, string, string) ([]netip.Addr, error) { return nil, nil }

func TestCookiesThatCannotLogIn(t *testing.T) {
	for _, content := range []string{"", "# Netscape HTTP Cookie File\nsite.test\tFALSE\t/\tFALSE\t5\tid\t1\n"} {
		if _, err := NewClient(Config{CookieFile: writeFile(t, content)}); err == nil || !strings.Contains(err.Error(), "export it again") {
			t.Errorf("%q: got %v", content, err)
		}
	}
}
