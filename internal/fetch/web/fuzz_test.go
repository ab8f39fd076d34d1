package web

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/net/http/httpguts"
)

func FuzzBody(f *testing.F) {
	f.Add("gzip, identity, GZIP", zip(zip("<p>")))
	f.Add("br,gzip", zip("\x0b\x01\x80<p>\x03"))
	f.Add("zstd, deflate, utf-8", "x")
	f.Fuzz(func(t *testing.T, codings, data string) {
		read := func(body io.Reader) (string, bool) {
			r := Response{Header: http.Header{"Content-Encoding": {codings}}, ctx: t.Context(), body: body}
			plain, err := r.Body()
			if err != nil {
				return "", false
			}
			text, err := io.ReadAll(io.LimitReader(plain, 1<<20))
			return string(text), err == nil
		}
		whole, ok := read(strings.NewReader(data))
		// A connection that fails halfway must not give another page.
		half, halfOK := read(io.MultiReader(strings.NewReader(data[:len(data)/2]), iotest.ErrReader(io.ErrUnexpectedEOF)))
		if ok && halfOK && half != whole {
			t.Errorf("half of it reads as %q, and all as %q", half, whole)
		}
	})
}

func FuzzJar(f *testing.F) {
	f.Add(` a = {"b":"é"} ; Path=/; Domain=.h.test; Max-Age=9; Secure`)
	f.Fuzz(func(t *testing.T, header string) {
		jar := NewJar()
		jar.Keep("https://www.h.test/a", []string{header})
		if own := jar.Header("https://www.h.test/a"); !httpguts.ValidHeaderFieldValue(own) || strings.Contains(own, ";") {
			t.Errorf("it is sent back as %q", own)
		}
		if other := jar.Header("https://other.test/a"); other != "" {
			t.Errorf("another site gets %q", other)
		}
	})
}
