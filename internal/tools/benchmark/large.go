//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
)

// large crawls sixteen pages at once that are nearly as large as a page may be,
// of a character that takes one byte in windows-1252 and three in UTF-8.
func (b *bench) large(ctx context.Context) error {
	const size = 31 << 20
	// A program's peak starts from that of its parent, so the page is never whole here.
	part := bytes.Repeat([]byte{0x80}, 1<<16)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=windows-1252")
		if _, err := strconv.Atoi(r.URL.Path[1:]); err == nil {
			for range size / len(part) {
				_, _ = w.Write(part) // the crawl reports a failure
			}
		} else if r.URL.Path != "/" {
			w.WriteHeader(http.StatusNotFound)
		}
		for i := range connections {
			_, _ = fmt.Fprintf(w, "<a href=/%d>page</a>", i)
		}
	}))
	defer server.Close()
	c, _, err := b.crawl(ctx, server.URL, "--concurrency", strconv.Itoa(connections), "--fail-on", "broken-links>0")
	if err != nil {
		return err
	}
	heading(fmt.Sprintf("%d pages of %s in windows-1252", connections, mebibytes(size)), "Wall time", "Peak memory")
	row(seconds(c.wall), mebibytes(c.peak))
	return nil
}
