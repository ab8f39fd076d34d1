package cache

import (
	"slices"
	"sync"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
)

// The first byte of packed data says how the rest is stored.
const (
	packedPlain byte = iota
	packedZstd
	packedS2 // from format 2 on
)

// maxInflated bounds what a damaged frame can make us allocate. Anything larger
// is stored plain.
const maxInflated = 64 << 20

// compressFrom is the size below which a page has too few repeats to gain.
const compressFrom = 512

// A packer compresses data where that pays. It is safe for concurrent use.
type packer struct {
	encoder *zstd.Encoder
	decoder *zstd.Decoder
	scratch sync.Pool // of *[]byte
}

func newPacker() (*packer, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false),
		zstd.WithWindowSize(128<<10), zstd.WithLowerEncoderMem(true))
	if err != nil {
		return nil, err
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(maxInflated))
	if err != nil {
		return nil, err
	}
	return &packer{encoder: encoder, decoder: decoder}, nil
}

// borrow returns a buffer, to be handed back to p.scratch.
func (p *packer) borrow() *[]byte {
	if b, ok := p.scratch.Get().(*[]byte); ok {
		return b
	}
	return new([]byte)
}

// pack appends data to dst, compressed if that saves an eighth of it.
func (p *packer) pack(dst, data []byte) []byte {
	if len(data) <= maxInflated {
		packed := p.encoder.EncodeAll(data, append(dst, packedZstd))
		if len(packed)-len(dst) < len(data)-len(data)/8 {
			return packed
		}
	}
	return packPlain(dst, data)
}

// packQuickly is pack for a page. On so few bytes S2 saves as much as zstd, in a fifth of the time.
func packQuickly(dst, data []byte) []byte {
	if len(data) >= compressFrom && len(data) <= maxInflated {
		start := len(dst) + 1
		room := slices.Grow(append(dst, packedS2), s2.MaxEncodedLen(len(data)))
		if n := len(s2.Encode(room[start:cap(room)], data)); n < len(data)-len(data)/8 {
			return room[:start+n]
		}
	}
	return packPlain(dst, data)
}

func packPlain(dst, data []byte) []byte { return append(append(dst, packedPlain), data...) }

// unpack calls use with the data in packed, which is valid during the call.
func (p *packer) unpack(packed []byte, use func(data []byte) error) error {
	switch {
	case len(packed) == 0 || packed[0] > packedS2:
		return errMalformed
	case packed[0] == packedPlain:
		return use(packed[1:])
	}
	buf := p.borrow()
	defer p.scratch.Put(buf)
	data, err := p.inflate(*buf, packed)
	if err != nil {
		return errMalformed
	}
	*buf = data
	return use(data)
}

func (p *packer) inflate(buf, packed []byte) ([]byte, error) {
	if packed[0] == packedZstd {
		return p.decoder.DecodeAll(packed[1:], buf[:0])
	}
	if n, err := s2.DecodedLen(packed[1:]); err != nil || n > maxInflated {
		return nil, errMalformed
	}
	return s2.Decode(buf[:cap(buf)], packed[1:])
}
