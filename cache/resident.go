package cache

import "sync/atomic"

const (
	// maxTouched is how many blocks and chunks may be read before the mapping is released.
	maxTouched = 256
	// releaseFrom is the size below which a file may as well stay mapped.
	releaseFrom = 32 << 20
)

// A residency keeps a large file out of the process's resident memory. bbolt maps the
// file, and the system maps much around each byte that is read, so even a few thousand
// scattered reads would bring in all of it.
type residency struct {
	touched atomic.Uint32
	// recent holds the numbers of the latest blocks, plus one. Readers side by side take turns among a few.
	recent [8]atomic.Uint32
}

// touchBlock notes that a block is about to be read.
func (c *Cache) touchBlock(n uint32) {
	recent := &c.resident.recent[n%uint32(len(c.resident.recent))]
	if recent.Load() != n+1 {
		recent.Store(n + 1)
		c.touch()
	}
}

// touch notes that another part of the file is about to be read.
func (c *Cache) touch() {
	if c.resident.touched.Add(1)%maxTouched == 0 {
		c.store.releaseMapping()
	}
}

// releaseMapping leaves the file's pages to the system's cache, from which a later read maps them again.
func (s *store) releaseMapping() {
	_ = s.reading(func() error { // the read that follows reports any failure
		// Only the snapshot's transaction keeps the mapping where it is.
		if s.snapshot != nil && s.snapshot.tx.Size() >= releaseFrom {
			releasePages(s.db.Info().Data, s.snapshot.tx.Size())
		}
		return nil
	})
}
