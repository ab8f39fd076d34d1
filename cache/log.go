package cache

import "encoding/binary"

// A logEntry records one Put. A run's log, read in order, rebuilds its index.
type logEntry struct {
	url string
	version
	first bool // the run had no page for url before
	known bool // the page is not Unknown
}

const (
	flagFirst = 1 << iota
	flagKnown
)

// appendLogChunk encodes entries until it has a chunk, and returns the others.
func appendLogChunk(b []byte, entries []logEntry) (chunk []byte, rest []logEntry) {
	var previous logEntry
	for len(entries) > 0 && len(b) < chunkSize {
		e := entries[0]
		b = append(b, bit(e.first, flagFirst)|bit(e.known, flagKnown))
		b = appendAfter(b, previous.url, e.url)
		b = appendInts(b, int(e.at.block), int(e.at.offset))
		b = binary.AppendVarint(b, e.fetched-previous.fetched)
		previous, entries = e, entries[1:]
	}
	return b, entries
}

// decodeLogChunk appends the entries of chunk.
func decodeLogChunk(entries []logEntry, chunk []byte) ([]logEntry, error) {
	d := decoder{data: chunk}
	var url []byte
	var fetched int64
	for d.more() {
		flags := d.byte()
		url = d.after(url)
		at := location{uint32(d.int()), uint32(d.int())}
		fetched += d.int64()
		entries = append(entries, logEntry{string(url), version{at, fetched}, flags&flagFirst != 0, flags&flagKnown != 0})
	}
	return entries, d.end()
}

// readLog visits the entries that the log has now, saved or not, until visit
// returns false. No lock is held during a visit.
func (r *Run) readLog(visit func(logEntry) bool) error {
	r.cache.mu.RLock()
	chunks, unsaved := r.saved.logChunks, r.unsaved
	r.cache.mu.RUnlock()

	var entries []logEntry
	for seq := 0; seq <= chunks; seq++ {
		r.cache.touch()
		if seq == chunks {
			entries = unsaved
		} else if err := r.cache.store.readChunk(key(kindLog, r.number, seq), func(chunk []byte) (err error) {
			entries, err = decodeLogChunk(entries[:0], chunk)
			return err
		}); err != nil {
			return err
		}
		for _, e := range entries {
			if !visit(e) {
				return nil
			}
		}
	}
	return nil
}
