package cache

import (
	"bytes"
	"errors"
	"iter"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/linksonde/linksonde/crawl"
)

// A Run is one crawl of the site, from its start to its last continuation.
type Run struct {
	cache  *Cache
	number int
	load   func() error // builds index, once

	// Guarded by cache.mu.
	saved   runHead
	unsaved []logEntry // only ever appended to or replaced
	info    []byte
	index   *index

	// earlier builds, once, the index of the known pages of the runs before this.
	earlier atomic.Pointer[func() (*index, error)]
}

func (c *Cache) newRun(number int, saved runHead, info []byte) *Run {
	r := &Run{cache: c, number: number, saved: saved, info: info}
	r.load = sync.OnceValue(r.buildIndex)
	r.forgetEarlier()
	return r
}

func (c *Cache) readRun(number int) (*Run, error) {
	var saved runHead
	var info []byte
	if err := c.store.read(key(kindRun, number, 0), func(b []byte) (err error) {
		saved, err = decodeRunHead(b)
		return err
	}); err != nil {
		return nil, err
	}
	err := c.store.read(key(kindInfo, number, 0), func(b []byte) error {
		info = slices.Clone(b)
		return nil
	})
	return c.newRun(number, saved, info), err
}

func (r *Run) head() runHead {
	r.cache.mu.RLock()
	defer r.cache.mu.RUnlock()
	return r.saved
}

func (r *Run) buildIndex() error {
	saved := r.head()
	x := newIndex(min(saved.pages, saved.logChunks*chunkSize))
	if err := r.readLog(func(e logEntry) bool {
		x.set(e.url, e.version)
		return true
	}); err != nil {
		return err
	}
	if len(x.entries) != saved.pages {
		return damaged(r.cache.store.path, errMissing)
	}
	r.cache.mu.Lock()
	defer r.cache.mu.Unlock()
	r.index = x
	return nil
}

func (r *Run) forgetEarlier() {
	build := sync.OnceValues(r.buildEarlier)
	r.earlier.Store(&build)
}

func (r *Run) buildEarlier() (*index, error) {
	r.cache.mu.RLock()
	runs := r.cache.runs[:r.number-1]
	r.cache.mu.RUnlock()
	x := newIndex(0)
	for _, run := range runs {
		if err := run.readLog(func(e logEntry) bool {
			if e.known {
				x.set(e.url, e.version)
			}
			return true
		}); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// Number is the run's place in the cache, from 1.
func (r *Run) Number() int { return r.number }

// Started is when the run was created.
func (r *Run) Started() time.Time { return time.Unix(0, r.head().started) }

// Info returns a copy of what was last given to NewRun or SetInfo.
func (r *Run) Info() []byte {
	r.cache.mu.RLock()
	defer r.cache.mu.RUnlock()
	return slices.Clone(r.info)
}

// SetInfo replaces the run's info. When it returns, the info is on disk, and
// so is every page put before the call.
func (r *Run) SetInfo(info []byte) error {
	c := r.cache
	c.flushing.Lock()
	defer c.flushing.Unlock()
	if err := c.flushLocked(func(t *transaction) { t.put(key(kindInfo, r.number, 0), info) }); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	r.info = slices.Clone(info)
	return nil
}

// Len is the number of distinct URLs that the run has a page for.
func (r *Run) Len() int {
	r.cache.mu.RLock()
	defer r.cache.mu.RUnlock()
	return len(r.index.entries)
}

// Has reports whether the run has a page for url, without reading it.
func (r *Run) Has(url string) bool {
	_, ok := r.find(url)
	return ok
}

func (r *Run) find(url string) (version, bool) {
	r.cache.mu.RLock()
	defer r.cache.mu.RUnlock()
	return r.index.get(url)
}

func (r *Run) findEarlier(url string) (version, bool, error) {
	x, err := (*r.earlier.Load())()
	if err != nil {
		return version{}, false, err
	}
	v, ok := x.get(url)
	return v, ok, nil
}

// Page returns the run's version of url, if it has one.
//
// The strings of a page share one allocation. To keep one of them for long
// without the others, copy it with [strings.Clone].
func (r *Run) Page(url string) (p crawl.Page, ok bool, err error) {
	v, ok := r.find(url)
	if !ok {
		return p, false, nil
	}
	return r.cache.page(url, v.at)
}

// Earlier returns the last version of url, other than an Unknown one, that was
// put into a run before this. Its ETag and LastModified serve to ask the site
// whether the page has changed.
func (r *Run) Earlier(url string) (p crawl.Page, ok bool, err error) {
	v, ok, err := r.findEarlier(url)
	if !ok {
		return p, false, err
	}
	return r.cache.page(url, v.at)
}

func (c *Cache) page(url string, at location) (p crawl.Page, ok bool, err error) {
	err = c.readAt(at, func(b []byte) (err error) {
		if p, err = c.store.readRecord(b); err == nil && p.URL != url {
			return errors.New("a page is filed under another URL")
		}
		return err
	})
	if err != nil {
		return crawl.Page{}, false, err
	}
	return p, true, nil
}

// Put stores p as the run's version of p.URL, in place of any other. The page
// can be read at once, and is on disk within a second. Put waits only when the
// disk has fallen behind.
//
// A failure to write comes back from every later Put, SetInfo, NewRun and
// Close. The file then holds what was saved before the failure.
func (r *Run) Put(p crawl.Page) error {
	c := r.cache
	buf := c.store.borrow()
	defer c.store.scratch.Put(buf)
	record, err := c.store.appendRecord((*buf)[:0], &p)
	if err != nil {
		return err
	}
	*buf = record
	url := strings.Clone(p.URL) // it may be a slice of a much longer string
	at, stored, err := r.locate(url, record)
	if err != nil {
		return err
	}

	c.mu.Lock()
	if err := c.refusal; err != nil {
		c.mu.Unlock()
		return err
	}
	if !stored {
		at = c.backlog.add(record)
	}
	size := r.log(logEntry{url: url, version: version{at, time.Now().UnixNano()}, known: p.Outcome != crawl.Unknown})
	c.mu.Unlock()
	return c.keepUp(size)
}

// log adds an entry to the run, and returns the size of the backlog. The cache's mu must be held.
func (r *Run) log(e logEntry) int {
	c := r.cache
	e.first = r.index.set(e.url, e.version)
	r.unsaved = append(r.unsaved, e)
	for _, later := range c.runs[r.number:] {
		later.forgetEarlier()
	}
	c.backlog.size += len(e.url) + logEntrySize
	return c.backlog.size
}

// locate looks for a stored copy of record, so that an unchanged page is stored only once.
// It looks at this run's version of url, and at the last earlier one.
func (r *Run) locate(url string, record []byte) (at location, found bool, err error) {
	compare := func(b []byte) error {
		found = bytes.HasPrefix(b, record)
		return nil
	}
	if v, ok := r.find(url); ok {
		if err := r.cache.readAt(v.at, compare); found || err != nil {
			return v.at, found, err
		}
	}
	v, ok, err := r.findEarlier(url)
	if ok {
		err = r.cache.readAt(v.at, compare)
	}
	return v.at, found, err
}

// URLs yields the URLs that the run has pages for when the loop starts, in the
// order in which they were first put. An error ends the sequence.
func (r *Run) URLs() iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		if err := r.readLog(func(e logEntry) bool { return !e.first || yield(e.url, nil) }); err != nil {
			yield("", err)
		}
	}
}

// Fetched returns when the oldest and the newest of the run's pages were put,
// or zero times if it has none. A page that was replaced does not count.
func (r *Run) Fetched() (oldest, newest time.Time) {
	r.cache.mu.RLock()
	defer r.cache.mu.RUnlock()
	entries := r.index.entries
	if len(entries) == 0 {
		return oldest, newest
	}
	first, last := entries[0].fetched, entries[0].fetched
	for i := range entries {
		first, last = min(first, entries[i].fetched), max(last, entries[i].fetched)
	}
	return time.Unix(0, first), time.Unix(0, last)
}
