package cache

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/cespare/xxhash/v2"
)

// The file is a bbolt database with one bucket, whose name gives the format.
// In format 1 that bucket holds the values. In later formats it holds the bucket
// of format 1, since bbolt can move a bucket of any size at once but rename none.
const (
	bucketPrefix = "linksonde/"
	format       = 3
	formatBucket = bucketPrefix + "3"
	secondBucket = bucketPrefix + "2"
	valuesBucket = bucketPrefix + "1"
	boltPageSize = 4096

	// chunkSize is about the size of a block of pages, and of a chunk of a list
	// or a log. Larger values waste less of bbolt's pages, but a commit
	// rewrites the last few.
	chunkSize = 32 << 10
	sumSize   = 8
)

// A kind is the first byte of a key.
type kind byte

const (
	kindBlock kind = 'b' // page records, shared by all runs
	kindHead  kind = 'h'
	kindLog   kind = 'j' // which record a run has for each URL
	kindList  kind = 'l' // a run's listed URLs
	kindInfo  kind = 'n'
	kindRun   kind = 'r'
)

func key(k kind, run, seq int) []byte {
	b := append(make([]byte, 0, 9), byte(k))
	b = binary.BigEndian.AppendUint32(b, uint32(run))
	return binary.BigEndian.AppendUint32(b, uint32(seq))
}

func headKey() []byte { return key(kindHead, 0, 0) }

// checksum covers the key too, so that a value under the wrong key is damage.
func checksum(key, payload []byte) uint64 {
	var d xxhash.Digest
	d.ResetWithSeed(xxhash.Sum64(key))
	_, _ = d.Write(payload)
	return d.Sum64()
}

// seal returns the value that is stored for payload, and its checksum.
func seal(key, payload []byte) ([]byte, uint64) {
	sum := checksum(key, payload)
	value := binary.LittleEndian.AppendUint64(make([]byte, 0, sumSize+len(payload)), sum)
	return append(value, payload...), sum
}

func unseal(key, value []byte) (payload []byte, sum uint64, err error) {
	if len(value) < sumSize {
		return nil, 0, errMissing
	}
	sum, payload = binary.LittleEndian.Uint64(value), value[sumSize:]
	if sum != checksum(key, payload) {
		return nil, 0, errChecksum
	}
	return payload, sum, nil
}

var (
	errMissing   = errors.New("a record is missing")
	errChecksum  = errors.New("a record fails its checksum")
	errMalformed = errors.New("a record is malformed")
)

// A tally counts values and adds up their checksums. It shows a value that has
// vanished or gone back to an older version, which no checksum of its own can.
type tally struct {
	values int
	sum    uint64
}

func (t *tally) add(sum uint64)    { t.values, t.sum = t.values+1, t.sum+sum }
func (t *tally) remove(sum uint64) { t.values, t.sum = t.values-1, t.sum-sum }

// The head describes the whole file. Every commit rewrites it.
type head struct {
	site         string
	runs, blocks int
	others       tally // of every value but this one
	// commit is bbolt's number for the transaction. Without it, an old head
	// on an old page could vouch for its old neighbours.
	commit uint64
}

func (h head) encode() []byte {
	b := appendInts(appendString(nil, h.site), h.runs, h.blocks, h.others.values)
	return binary.AppendUvarint(binary.AppendUvarint(b, h.others.sum), h.commit)
}

func decodeHead(b []byte) (head, error) {
	d := decoder{data: b}
	h := head{site: string(d.bytes()), runs: d.int(), blocks: d.int()}
	h.others, h.commit = tally{d.int(), d.uint64()}, d.uint64()
	if h.runs+h.blocks > h.others.values {
		d.fail()
	}
	return h, d.end()
}

// A runHead says what is saved of one run.
type runHead struct {
	started            int64 // Unix nanoseconds
	listed, listChunks int
	pages, logChunks   int
}

func (h runHead) encode() []byte {
	return appendInts(binary.AppendVarint(nil, h.started), h.listed, h.listChunks, h.pages, h.logChunks)
}

func decodeRunHead(b []byte) (runHead, error) {
	d := decoder{data: b}
	h := runHead{started: d.int64(), listed: d.int(), listChunks: d.int(), pages: d.int(), logChunks: d.int()}
	return h, d.end()
}

func appendInts(b []byte, ns ...int) []byte {
	for _, n := range ns {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func appendString(b []byte, s string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(s))), s...)
}

// appendAfter front-codes s: the length of the start that it shares with
// previous, then the rest.
func appendAfter(b []byte, previous, s string) []byte {
	n, limit := 0, min(len(previous), len(s))
	for n+8 <= limit && previous[n:n+8] == s[n:n+8] {
		n += 8
	}
	for n < limit && previous[n] == s[n] {
		n++
	}
	return appendString(binary.AppendUvarint(b, uint64(n)), s[n:])
}

// A decoder reads what the append functions wrote. After a failure it returns
// zeros, so that a caller need only check at the end.
type decoder struct {
	data   []byte
	at     int // moving a number, and not a slice, spares the collector's write barrier
	failed bool
}

func (d *decoder) fail() { d.at, d.failed = len(d.data), true }

func (d *decoder) more() bool { return d.at < len(d.data) }

func (d *decoder) end() error {
	if d.failed || d.more() {
		return errMalformed
	}
	return nil
}

func (d *decoder) byte() byte {
	if !d.more() {
		d.fail()
		return 0
	}
	d.at++
	return d.data[d.at-1]
}

func (d *decoder) uint64() uint64 {
	v, n := binary.Uvarint(d.data[d.at:])
	if n <= 0 {
		d.fail()
		return 0
	}
	d.at += n
	return v
}

func (d *decoder) int64() int64 {
	v := d.uint64()
	return int64(v>>1) ^ -int64(v&1)
}

func (d *decoder) int() int {
	if d.more() && d.data[d.at] < 0x80 { // nearly every length
		d.at++
		return int(d.data[d.at-1])
	}
	v := d.uint64()
	if v > math.MaxInt32 {
		d.fail()
		return 0
	}
	return int(v)
}

func (d *decoder) take(n int) []byte {
	if n > len(d.data)-d.at {
		d.fail()
		return nil
	}
	d.at += n
	return d.data[d.at-n : d.at]
}

func (d *decoder) bytes() []byte { return d.take(d.int()) }

// after reads a front-coded string, overwriting previous.
func (d *decoder) after(previous []byte) []byte {
	shared := d.int()
	if shared > len(previous) {
		d.fail()
		return nil
	}
	return append(previous[:shared], d.bytes()...)
}
