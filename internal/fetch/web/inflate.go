package web

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

// maxZstdWindow is the most that RFC 9659 lets a server ask for.
const maxZstdWindow = 8 << 20

var gunzippers = sync.Pool{New: func() any { return &gunzipper{source: bufio.NewReader(nil)} }}

// Body returns the body, inflated. Only gzip is asked for, but caches send what they hold.
func (r *Response) Body() (io.Reader, error) {
	r.opened = true
	coding := strings.ToLower(r.Header.Get("Content-Encoding"))
	switch coding {
	case "gzip", "x-gzip":
		r.length, r.gunzipper = -1, gunzippers.Get().(*gunzipper)
		return r.gunzipper, r.gunzipper.open(r.body)
	case "deflate", "zstd":
		r.length = -1
		return newDecoder(coding, r.body)
	case "br", "compress":
		return nil, permanent("it came compressed as " + coding + ", which was not asked for")
	}
	return r.body, nil // servers put all sorts in this header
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
	source watchedReader
	plain  io.Reader
}

type watchedReader struct {
	io.Reader
	failure error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}

func newDecoder(coding string, body io.Reader) (io.Reader, error) {
	d := &decoder{coding: coding, source: watchedReader{Reader: body}}
	source := bufio.NewReader(&d.source)
	start, err := source.Peek(2)
	switch {
	case len(start) == 0 && errors.Is(err, io.EOF):
		return source, nil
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
