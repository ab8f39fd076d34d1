// Package textfile reads text as people save it: perhaps gzipped, in UTF-8,
// UTF-16, UTF-32 or a Windows code page, with any line ends.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// MaxLine is the length of the longest line, in bytes.
	MaxLine = 1 << 20
	// Western is the code page that is assumed unless the text speaks for another.
	Western = "windows-1252"

	bufferSize = 64 << 10
	sniffSize  = 1024
	maxGzips   = 3
	bom        = "\uFEFF"
)

var errBinary = errors.New("it is not a text file; save it as plain text or CSV, in UTF-8")

// A Line is a line of text in UTF-8, without its end.
type Line struct {
	Text   string
	Number int // from 1
}

// A Reader reads a file line by line. Its errors do not name the file.
type Reader struct {
	// Skip, if set, says how many lines to pass over before each new one, or is negative to stop.
	Skip func() int

	skipped int
	scanner *bufio.Scanner
	window  []byte // the current line and what is buffered behind it
	number  int
	err     error
	unread  []Line
	guess   *codePage
}

// NewReader fails if r holds a workbook, an archive or the like.
func NewReader(r io.Reader) (*Reader, error) {
	r, start, err := inflate(r)
	if err != nil {
		return nil, explain(err)
	}
	if err := refuseKnownFormats(start); err != nil {
		return nil, err
	}
	if wide := wideEncoding(start); wide != nil {
		r = wide.NewDecoder().Reader(r)
	}
	t := &Reader{scanner: bufio.NewScanner(r)}
	t.scanner.Buffer(make([]byte, bufferSize), MaxLine+len("\r\r\n"))
	t.scanner.Split(t.splitLines)
	return t, nil
}

// inflate returns r without any gzip around it, and its first bytes.
func inflate(r io.Reader) (io.Reader, []byte, error) {
	for depth := 0; ; depth++ {
		buffered := bufio.NewReaderSize(r, bufferSize)
		start, err := buffered.Peek(sniffSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, nil, err
		}
		if !bytes.HasPrefix(start, []byte("\x1f\x8b")) {
			return buffered, start, nil
		}
		if depth == maxGzips {
			return nil, nil, errBinary
		}
		if r, err = gzip.NewReader(buffered); err != nil {
			return nil, nil, err
		}
	}
}

func explain(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return fmt.Errorf("its gzip data is damaged or cut short (%w); copy or compress it again", err)
	}
	return err
}

func refuseKnownFormats(start []byte) error {
	const export = "save the sheet as CSV, and give that file"
	for _, f := range []struct{ magic, what, remedy string }{
		{"PK\x03\x04", "a workbook or a zip archive", "save the sheet as CSV or unzip it, and give that file"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook", export},
		{"%PDF-", "a PDF", "export the data as CSV or plain text"},
		{`{\rtf`, "rich text (RTF)", "save it as plain text"},
		{"SQLite format 3\x00", "a database", "export the data as CSV"},
		{"\xfd7zXZ\x00", "compressed with xz", "unpack it first"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it first"},
		{"BZh91AY&SY", "compressed with bzip2", "unpack it first"},
		{"7z\xbc\xaf\x27\x1c", "a 7z archive", "unpack it first"},
	} {
		if bytes.HasPrefix(start, []byte(f.magic)) {
			return fmt.Errorf("it is %s; %s", f.what, f.remedy)
		}
	}
	return nil
}

// wideEncoding recognises UTF-16 and UTF-32, and returns nil for anything else.
func wideEncoding(start []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
	var zeros [2]int
	for i, b := range bytes.TrimRight(start, "\x00") {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return zeros[half] > len(start)/16 && zeros[half] > 4*zeros[1-half] }
	marked := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case marked("\xff\xfe"), !marked("\xfe\xff") && mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case marked("\xfe\xff"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// splitLines ends a line at LF, CR, CRLF, or the CRCRLF of a file that was
// converted twice.
func (r *Reader) splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	r.window = data
	end := lineEnd(data)
	if end < 0 {
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	}
	rest := data[end:]
	switch {
	case rest[0] == '\n':
	case len(rest) < len("\r\r\n") && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return end + 2, data[:end], nil
	case bytes.HasPrefix(rest, []byte("\r\r\n")):
		return end + 3, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// lineEnd finds the first CR or LF. It looks a stretch at a time, so that a
// file without LFs is not searched to the end of the buffer for every line.
func lineEnd(data []byte) int {
	const stretch = 256
	for start := 0; start < len(data); start += stretch {
		part := data[start:min(start+stretch, len(data))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return start + end
		}
	}
	return -1
}

// Next returns the next line, or false at the end or after an error.
func (r *Reader) Next() (Line, bool) {
	if len(r.unread) > 0 {
		line := r.unread[0]
		r.unread = r.unread[1:]
		return line, true
	}
	if r.err != nil || r.Skip != nil && !r.passOver(r.Skip()) {
		return Line{}, false
	}
	if !r.scanner.Scan() {
		if r.err = explain(r.scanner.Err()); errors.Is(r.err, bufio.ErrTooLong) {
			r.err = fmt.Errorf("line %d is longer than the limit of 1 MiB; put one entry on each line", r.number+1)
		}
		return Line{}, false
	}
	r.number++
	// Joined files have marks inside, and old tools pad the end.
	b := bytes.TrimPrefix(r.scanner.Bytes(), []byte(bom))
	for len(b) > 0 && (b[len(b)-1] == 0 || b[len(b)-1] == 0x1a) {
		b = b[:len(b)-1]
	}
	if bytes.IndexByte(b, 0) >= 0 {
		r.err = fmt.Errorf("line %d has a zero byte, so %w", r.number, errBinary)
		return Line{}, false
	}
	if !utf8.Valid(b) {
		b = r.decodeLegacy(b)
	}
	return Line{string(b), r.number}, true
}

func (r *Reader) passOver(lines int) bool {
	for i := 0; i < lines && r.scanner.Scan(); i++ {
		r.number, r.skipped = r.number+1, r.skipped+1
	}
	return lines >= 0
}

// Skipped is the number of lines that Skip has passed over.
func (r *Reader) Skipped() int { return r.skipped }

func (r *Reader) decodeLegacy(line []byte) []byte {
	if r.guess == nil || r.guess.name == Western {
		if mended, ok := mendStrays(line); ok {
			r.guess = &latinCodePages()[0]
			return mended
		}
	}
	if r.guess == nil {
		r.guess = guessCodePage(r.window[:min(len(r.window), bufferSize)])
	}
	return r.guess.decode(line)
}

// Unread puts lines back, to be returned before any others.
func (r *Reader) Unread(lines []Line) {
	r.unread = append(lines[:len(lines):len(lines)], r.unread...)
}

// Peek returns up to n of the next lines that are not blank, and leaves them
// to be read. It looks no further than a few MiB.
func (r *Reader) Peek(n int) []Line {
	var all, filled []Line
	for size := 0; len(filled) < n && size < 4*MaxLine; {
		line, ok := r.Next()
		if !ok {
			break
		}
		all, size = append(all, line), size+len(line.Text)+32
		if Trim(line.Text) != "" {
			filled = append(filled, line)
		}
	}
	r.Unread(all)
	return filled
}

// Err is the error that ended reading, if any.
func (r *Reader) Err() error { return r.err }

// Guessed names the code page in which lines that are not UTF-8 were read. It
// is empty if there were none so far.
func (r *Reader) Guessed() string {
	if r.guess == nil {
		return ""
	}
	return r.guess.name
}

// Trim removes white space from both ends of s, with the invisible characters
// that come along when text is copied from a page.
func Trim(s string) string {
	s = strings.TrimSpace(s)
	for s != "" && s[0]|s[len(s)-1] >= utf8.RuneSelf {
		shorter := strings.TrimSpace(strings.Trim(s, bom+"\u200B\u200E\u200F\u2060"))
		if shorter == s {
			break
		}
		s = shorter
	}
	return s
}

// Quote makes a user's text short and safe for a one-line message, and drops any password.
func Quote(s string) string {
	const limit = 80
	s = weburl.RedactAll(s)
	if utf8.RuneCountInString(s) > limit {
		return fmt.Sprintf("%.*q...", limit, s)
	}
	return strconv.Quote(s)
}
