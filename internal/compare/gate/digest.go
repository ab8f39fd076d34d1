package gate

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"
)

const (
	// A digest wrongly holds one name in 2^bits. That costs about bits/7+1 bytes a
	// name, so a large one, whose errors only leave something unchecked, gets fewer.
	exactBits, looseBits = 27, 12
	looseFrom            = 20_000
	// digestLine is the number of names in one line of the file.
	digestLine = 2000
)

// A digest is a set of names, kept as sorted hashes below span. The zero digest is empty.
type digest struct {
	span   uint64
	hashes []uint64
}

// newDigest takes over the hashes of some names.
func newDigest(hashes []uint64, mayBeLoose bool) digest {
	slices.Sort(hashes)
	hashes = slices.Compact(hashes)
	d := digest{span: uint64(len(hashes)) << exactBits, hashes: hashes}
	if mayBeLoose && len(hashes) > looseFrom {
		d.span = uint64(len(hashes)) << looseBits
	}
	for i := range hashes {
		hashes[i] %= d.span
	}
	slices.Sort(hashes)
	return d
}

func hashOf(name string) uint64 { return xxhash.Sum64String(name) }

func (d digest) has(name string) bool {
	if d.span == 0 {
		return false
	}
	_, found := slices.BinarySearch(d.hashes, hashOf(name)%d.span)
	return found
}

// lines returns lines of three words: the number of names in all, the span, and
// some of the hashes as differences, with a checksum.
func (d digest) lines() []string {
	var lines []string
	for chunk := range slices.Chunk(d.hashes, digestLine) {
		var data []byte
		var last uint64
		for _, hash := range chunk {
			data, last = binary.AppendUvarint(data, hash-last), hash
		}
		data = binary.BigEndian.AppendUint32(data, checksum(d.span, data))
		lines = append(lines, fmt.Sprint(len(d.hashes), " ", d.span, " ", base64.RawStdEncoding.EncodeToString(data)))
	}
	return lines
}

func checksum(span uint64, data []byte) uint32 {
	return crc32.Update(uint32(span), crc32.IEEETable, data)
}

var errDigest = errors.New("its record of the pages that were read has been changed")

// addLine reads one of [digest.lines], and returns the number of names in all.
func (d *digest) addLine(words []string) (total int, err error) {
	if len(words) != 3 {
		return 0, errDigest
	}
	total, errTotal := strconv.Atoi(words[0])
	span, errSpan := strconv.ParseUint(words[1], 10, 64)
	data, errData := base64.RawStdEncoding.DecodeString(words[2])
	end := len(data) - crc32.Size
	if errors.Join(errTotal, errSpan, errData) != nil || end < 0 || binary.BigEndian.Uint32(data[end:]) != checksum(span, data[:end]) {
		return 0, errDigest
	}
	d.span, data = span, data[:end]
	for hash := uint64(0); len(data) > 0; {
		step, size := binary.Uvarint(data)
		if size <= 0 {
			return 0, errDigest
		}
		hash, data = hash+step, data[size:]
		d.hashes = append(d.hashes, hash)
	}
	return total, nil
}
