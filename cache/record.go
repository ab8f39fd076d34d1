package cache

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl"
)

const (
	// maxPageText bounds the strings of one page, taken together.
	maxPageText = 1<<31 - 1<<24
	// minLinkSize is the least that a link can take: four bytes.
	minLinkSize = 4
)

// A page's flags.
const (
	flagNoIndex = 1 << iota
	flagNoFollow
	flagShell
	flagVary    // from format 2 on
	flagDetails // from format 2 on
)

// A link's first byte holds its element and its region, three bits each, and
// two flags.
const (
	threeBits    = 7
	regionShift  = 3
	flagSelected = 1 << 6
	flagRel      = 1 << 7
)

// appendRecord appends p's record: a length, a checksum and the packed page.
func (k *packer) appendRecord(dst []byte, p *crawl.Page) ([]byte, error) {
	plain, packed := k.borrow(), k.borrow()
	defer k.scratch.Put(plain)
	defer k.scratch.Put(packed)
	var err error
	if *plain, err = appendPage((*plain)[:0], p); err != nil {
		return nil, err
	}
	*packed = packQuickly((*packed)[:0], *plain)
	dst = appendInts(dst, len(*packed))
	dst = binary.LittleEndian.AppendUint64(dst, xxhash.Sum64(*packed))
	return append(dst, *packed...), nil
}

// readRecord decodes the record at the start of b. The page does not refer to b.
func (k *packer) readRecord(b []byte) (p crawl.Page, err error) {
	d := decoder{data: b}
	size := d.int()
	sum, packed := d.take(sumSize), d.take(size)
	if d.failed {
		return p, errMalformed
	}
	if binary.LittleEndian.Uint64(sum) != xxhash.Sum64(packed) {
		return p, errChecksum
	}
	err = k.unpack(packed, func(data []byte) error { return decodePage(&p, data) })
	return p, err
}

func appendPage(b []byte, p *crawl.Page) ([]byte, error) {
	text := len(p.URL) + len(p.Location) + len(p.Canonical) +
		len(p.Problem) + len(p.Title) + len(p.ETag) + len(p.LastModified) + len(p.Vary)
	for i := range p.Links {
		l := &p.Links[i]
		if l.Element > threeBits || l.Region > threeBits {
			return nil, fmt.Errorf("cannot store %q: a link has element %d and region %d", p.URL, l.Element, l.Region)
		}
		text += len(l.URL) + len(l.Anchor) + len(l.Rel)
	}
	if text > maxPageText {
		return nil, tooLarge(p)
	}

	b = appendInts(b, text, len(p.Links))
	b = append(b, byte(p.Outcome), bit(p.NoIndex, flagNoIndex)|bit(p.NoFollow, flagNoFollow)|bit(p.Shell, flagShell)|
		bit(p.Vary != "", flagVary)|bit(p.Details != nil, flagDetails))
	b = binary.AppendVarint(b, int64(p.Status))
	b = binary.AppendVarint(b, p.Size)
	b = appendString(b, p.URL)
	b = appendAfter(b, p.URL, p.Location)
	b = appendAfter(b, p.URL, p.Canonical)
	for _, s := range [...]string{p.Problem, p.Title, p.ETag, p.LastModified} {
		b = appendString(b, s)
	}
	previous := p.URL
	for i := range p.Links {
		l := &p.Links[i]
		b = append(b, byte(l.Element)|byte(l.Region)<<regionShift|bit(l.Selected, flagSelected)|bit(l.Rel != "", flagRel))
		b = appendAfter(b, previous, l.URL)
		b = appendString(b, l.Anchor)
		if l.Rel != "" {
			b = appendString(b, l.Rel)
		}
		previous = l.URL
	}
	if p.Vary != "" {
		b = appendString(b, p.Vary)
	}
	if p.Details != nil {
		if b, text = appendDetails(b, p); text > maxPageText {
			return nil, tooLarge(p)
		}
	}
	return b, nil
}

func tooLarge(p *crawl.Page) error {
	return fmt.Errorf("cannot store %q: its links take 2 GiB or more; exclude it", p.URL)
}

func bit(set bool, flag byte) byte {
	if set {
		return flag
	}
	return 0
}

// decodePage makes one string that holds all the page's text, and one for that of its details.
func decodePage(p *crawl.Page, b []byte) (err error) {
	sizes := decoder{data: b}
	text, links := sizes.int(), sizes.int()
	if links > len(b)/minLinkSize {
		return errMalformed
	}
	d := newTextDecoder(b[sizes.at:], text)

	p.Outcome = crawl.Outcome(d.byte())
	flags := d.byte()
	p.NoIndex, p.NoFollow, p.Shell = flags&flagNoIndex != 0, flags&flagNoFollow != 0, flags&flagShell != 0
	p.Status = int(d.int64())
	p.Size = d.int64()
	p.URL = d.string("")
	p.Location = d.stringAfter(p.URL)
	p.Canonical = d.stringAfter(p.URL)
	p.Problem, p.Title, p.ETag, p.LastModified = d.string(""), d.string(""), d.string(""), d.string("")

	if links > 0 {
		p.Links = make([]crawl.Link, links)
	}
	previous := p.URL
	for i := range p.Links {
		l, flags := &p.Links[i], d.byte()
		l.Element, l.Region = crawl.Element(flags&threeBits), crawl.Region(flags>>regionShift&threeBits)
		l.Selected = flags&flagSelected != 0
		previous = d.stringAfter(previous)
		l.URL, l.Anchor = previous, d.string("")
		if flags&flagRel != 0 {
			l.Rel = d.string("")
		}
	}
	if flags&flagVary != 0 {
		p.Vary = d.string("")
	}
	if flags&flagDetails != 0 {
		p.Details, err = decodeDetails(d.take(len(d.data)-d.at), p)
	}
	return cmp.Or(err, d.endText())
}

// A textDecoder returns strings that are slices of one allocation. With a
// strings.Builder in place of unsafe, decoding takes about 40% longer.
type textDecoder struct {
	decoder
	text []byte // strings point into text[:used], which therefore never changes
	used int
	size int // what used will come to
}

func newTextDecoder(data []byte, size int) textDecoder {
	return textDecoder{decoder: decoder{data: data}, size: size, text: make([]byte, min(size, 64*len(data)))} // a wrong size must not cost much
}

func (d *textDecoder) endText() error {
	if d.used != d.size {
		d.fail()
	}
	return d.end()
}

// string reads a string, and returns it behind prefix.
func (d *textDecoder) string(prefix string) string {
	rest := d.bytes()
	n := len(prefix) + len(rest)
	if n > d.size-d.used {
		d.fail()
		return ""
	}
	if n == 0 {
		return ""
	}
	if n > len(d.text)-d.used {
		d.text = make([]byte, min(d.size, 2*(d.used+n))) // earlier strings keep the old one
	}
	text := d.text[d.used:]
	copy(text[copy(text, prefix):], rest)
	d.used += n
	return unsafe.String(&text[0], n)
}

func (d *textDecoder) stringAfter(previous string) string {
	shared := d.int()
	if shared > len(previous) {
		d.fail()
		return ""
	}
	return d.string(previous[:shared])
}
