package web

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

const (
	// maxZstdWindow is the most that RFC 9659 lets a server ask for.
	maxZstdWindow = 8 << 20
	maxCodings    = 5
)

var gunzippers = sync.Pool{New: func() any { return &gunzipper{source: bufio.NewReader(nil)} }}

// Body returns the body with each of its codings undone, the last one first
// (RFC 9110, section 8.4). Only gzip is asked for, but caches send what they hold.
func (r *Response) Body() (body io.Reader, err error) {
	r.opened = true
	codings := strings.FieldsFunc(strings.ToLower(strings.Join(r.Header.Values("Content-Encoding"), ",")), func(c rune) bool { return c == ',' || c <= ' ' })
	codings = slices.DeleteFunc(codings, func(coding string) bool { return coding == "identity" || coding == "none" })
	if len(codings) > maxCodings {
		return nil, permanent("it is compressed more than the limit of 5 times")
	}
	body, unknown := r.body, false
	for _, coding := range slices.Backward(codings) {
		r.length = -1
		source := &watchedReader{Reader: body, ctx: r.ctx}
		switch coding {
		case "gzip", "x-gzip":
			r.gunzipper = gunzippers.Get().(*gunzipper)
			body, err = r.gunzipper, r.gunzipper.open(source)
		case "deflate", "zstd", "br":
			body, err = newDecoder(coding, source)
		default:
			unknown = true
		}
		if err != nil {
			return nil, err
		}
	}
	if unknown {
		return asText(body)
	}
	return body, nil
}

// asText passes a body whose coding is unknown only if it is text after all,
// as servers put all sorts in that header.
func asText(body io.Reader) (io.Reader, error) {
	text := bufio.NewReader(body)
	start, err := text.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !strings.HasPrefix(http.DetectContentType(start), "text/") {
		return nil, permanent("it came in a Content-Encoding that was not asked for, and cannot be read")
	}
	return text, nil
}

// A gunzipper reads gzip members. As browsers do, it ignores anything else after
// them, such as the comment that a cache plugin appends.
type gunzipper struct {
	source *bufio.Reader
	member gzip.Reader
	ended  bool
}

func (g *gunzipper) open(body io.Reader) error {
	g.source.Reset(body)
	return g.nextMember()
}

func (g *gunzipper) nextMember() error {
	err := g.member.Reset(g.source)
	if g.ended = errors.Is(err, io.EOF); g.ended { // an empty body
		return nil
	}
	g.member.Multistream(false)
	return err
}

func (g *gunzipper) Read(p []byte) (int, error) {
	if g.ended {
		return 0, io.EOF
	}
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	magic, err := g.source.Peek(2)
	if string(magic) == "\x1f\x8b" {
		return n, g.nextMember()
	}
	g.ended = err == nil || errors.Is(err, io.EOF)
	return n, err
}

// A decoder tells a fault in the data from a failure of the connection.
type decoder struct {
	coding string
	source *watchedReader
	plain  io.Reader
}

// A watchedReader keeps its failure. It also keeps to the deadline, as codings
// within codings can take any time over bytes that have all arrived.
type watchedReader struct {
	io.Reader
	ctx     context.Context
	failure error
}

func (w *watchedReader) Read(p []byte) (n int, err error) {
	if err = w.ctx.Err(); err == nil {
		n, err = w.Reader.Read(p)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}

func newDecoder(coding string, body *watchedReader) (io.Reader, error) {
	d := &decoder{coding: coding, source: body}
	source := bufio.NewReader(body)
	start, err := source.Peek(2)
	switch {
	case len(start) == 0 && errors.Is(err, io.EOF):
		return source, nil
	case coding == "br":
		d.plain, err = brotli.NewReader(source), nil
	case len(start) < 2:
		err = io.ErrUnexpectedEOF
	case coding == "zstd": // with no goroutine of its own, it needs no closing
		d.plain, err = zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	case start[0]&0x0f == 8 && (int(start[0])<<8|int(start[1]))%31 == 0: // the header of RFC 1950
		d.plain, err = zlib.NewReader(source)
	default: // some servers leave that wrapper out
		d.plain = flate.NewReader(source)
	}
	return d, d.explain(err)
}

func (d *decoder) Read(p []byte) (int, error) {
	n, err := d.plain.Read(p)
	return n, d.explain(err)
}

func (d *decoder) explain(err error) error {
	switch {
	case err != nil && d.source.failure != nil:
		return d.source.failure
	case err == nil, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return err
	}
	return permanent("its " + d.coding + " data is damaged")
}
