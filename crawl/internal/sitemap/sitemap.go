// Package sitemap streams the entries of a sitemap: XML, an index, plain text,
// Atom or RSS, gzipped or not.
package sitemap

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/unicode"
)

// MaxSize is the most bytes of one file that are read, inflated.
const MaxSize = 200 << 20

const (
	bufferSize = 64 << 10 // more than any entry that is kept
	maxLayers  = 3        // of gzip
)

// The ways in which a file is at fault. Any other error is the reader's.
var (
	ErrNotSitemap = errors.New("it is not a sitemap")
	ErrTooLarge   = errors.New("it is larger than the limit of 200 MiB")
	ErrCutShort   = errors.New("it ends before its closing tag")
	ErrLongLine   = errors.New("it has a line longer than the limit of 64 KiB")
)

// An Entry is a location that a sitemap gives.
type Entry struct {
	// Loc is as it was written. It is empty if it was too long to keep.
	Loc string
	// Sitemap is set for an entry of an index.
	Sitemap bool
	// Lang is set for an hreflang of the entry before. Loc is then the translation's.
	Lang string
}

// Read calls visit for each entry in order. If it fails, visit may have seen some.
func Read(r io.Reader, visit func(Entry)) error {
	return ReadAll(r, func(e Entry) {
		if e.Lang == "" {
			visit(e)
		}
	})
}

// ReadAll is [Read], and also visits each entry's hreflang links after it.
func ReadAll(r io.Reader, visit func(Entry)) error {
	in, err := inflate(r)
	if err != nil {
		return err
	}
	in = decode(in)
	for {
		c, _, err := in.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			return ErrNotSitemap
		case err != nil:
			return err
		case c <= ' ' || c == '\ufeff':
			continue
		}
		_ = in.UnreadRune() // cannot fail after ReadRune
		if c == '<' {
			return readXML(decodeDeclared(in), visit)
		}
		return readText(in, visit)
	}
}

// inflate goes by the content, as names and headers often lie.
func inflate(r io.Reader) (*bufio.Reader, error) {
	for layer := 0; ; layer++ {
		in := bufio.NewReaderSize(&limited{r: r, left: MaxSize}, bufferSize)
		if magic, _ := in.Peek(2); string(magic) != "\x1f\x8b" || layer == maxLayers {
			return in, nil
		}
		var err error
		if r, err = gzip.NewReader(in); err != nil {
			return nil, err
		}
	}
}

// limited fails past a size, and repeats its first error, which a Peek would swallow.
type limited struct {
	r    io.Reader
	left int
	err  error
}

func (l *limited) Read(p []byte) (n int, err error) {
	if l.err == nil {
		n, l.err = l.r.Read(p)
		if l.left -= n; l.left < 0 {
			n, l.err = 0, ErrTooLarge
		}
	}
	return n, l.err
}

// decode turns UTF-16 into UTF-8. Without a byte order mark, the zero beside
// its first character shows it (XML 1.0, appendix F).
func decode(in *bufio.Reader) *bufio.Reader {
	order := unicode.BigEndian
	switch mark, _ := in.Peek(2); string(mark) {
	case "\xff\xfe", "<\x00":
		order = unicode.LittleEndian
	case "\xfe\xff", "\x00<":
	default:
		return in
	}
	return bufio.NewReaderSize(unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(in), bufferSize)
}

var declaration = regexp.MustCompile(`^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)

func decodeDeclared(in *bufio.Reader) *bufio.Reader {
	head, _ := in.Peek(1 << 10)
	if m := declaration.FindSubmatch(head); m != nil {
		if e, name := charset.Lookup(string(m[1])); e != nil && !strings.HasPrefix(name, "utf-") {
			return bufio.NewReaderSize(e.NewDecoder().Reader(in), bufferSize)
		}
	}
	return in
}

// readText reads a URL a line. The first line that is no comment must be one,
// or an error page in plain text would pass for a list.
func readText(in io.Reader, visit func(Entry)) error {
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, bufferSize)
	var ended bool // the scanner is past the last line end
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
			return end + 1, data[:end], nil
		}
		ended = atEOF
		return bufio.ScanLines(data, atEOF)
	})
	found := false
	for lines.Scan() {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 || line[0] == '#' || ended && lines.Err() != nil {
			continue
		}
		if !found && !bytes.EqualFold(line[:min(4, len(line))], []byte("http")) {
			return ErrNotSitemap
		}
		found = true
		visit(Entry{Loc: string(line)})
	}
	err := lines.Err()
	if !found && (err == nil || errors.Is(err, bufio.ErrTooLong)) {
		return ErrNotSitemap
	}
	if errors.Is(err, bufio.ErrTooLong) {
		return ErrLongLine
	}
	return err
}
