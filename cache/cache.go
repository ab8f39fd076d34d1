// Package cache keeps the runs of one site in one file: for each run its
// listed URLs, and the version of each page that it saw. A page that has not
// changed since an earlier run is stored once.
//
// The file survives a kill or a full disk, less at most the last second of
// pages. It is checked whole when it is opened, so that damage is an error and
// never a wrong answer. docs/cache.md describes the format.
package cache

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
)

// ErrNotCache is wrapped in the error for a file that is something else.
var ErrNotCache = errors.New("not a linksonde cache")

// A Cache is an open cache file. It and its runs are safe for concurrent use,
// and must not be used after Close.
type Cache struct {
	store    *store
	site     string
	resident residency

	// creating lets one NewRun at a time claim the next number.
	creating sync.Mutex
	// flushing is held for a commit. It is taken before mu.
	flushing sync.Mutex

	mu      sync.RWMutex // guards what follows, and the state of the runs
	runs    []*Run
	backlog backlog
	refusal error // why nothing can be written, once that is so

	wake    chan struct{} // asks the writer for an early commit
	stop    chan struct{}
	writer  sync.WaitGroup
	closing func() error
}

// Open opens an existing cache for reading and writing, and locks others out
// of it. The file does not change until something is stored.
func Open(path string) (*Cache, error) { return open(path, true) }

// OpenReadOnly opens a cache for reading. Any number of readers can share a
// cache, but none with a writer.
func OpenReadOnly(path string) (*Cache, error) { return open(path, false) }

// Create makes a cache for site and opens it for writing. The error wraps
// [fs.ErrExist] if path is taken.
func Create(path, site string) (*Cache, error) {
	// The file is built under another name, so that path never holds half of it.
	draft := path + "." + rand.Text()[:8] + ".tmp"
	defer func() { _ = os.Remove(draft) }()
	err := createStore(draft, head{site: site})
	if err == nil {
		err = publish(draft, path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot create the cache %s: %w; choose another file", path, cause(err))
	}
	return Open(path)
}

// publish gives draft the name path, unless that is taken.
func publish(draft, path string) error {
	err := os.Link(draft, path)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// Some file systems have no hard links.
	if _, err := os.Lstat(path); err == nil {
		return fs.ErrExist
	}
	return os.Rename(draft, path)
}

func open(path string, writable bool) (*Cache, error) {
	s, err := openStore(path, writable)
	if err != nil {
		return nil, err
	}
	c := &Cache{store: s, site: s.head.site, wake: make(chan struct{}, 1), stop: make(chan struct{})}
	c.backlog.first = s.head.blocks
	c.closing = sync.OnceValue(c.shutDown)
	for n := range s.head.runs {
		r, err := c.readRun(n + 1)
		if err != nil {
			_ = s.close()
			return nil, err
		}
		c.runs = append(c.runs, r)
	}
	if writable {
		c.writer.Go(c.writeBehind)
	} else {
		c.refusal = fmt.Errorf("the cache %s is open for reading only", path)
	}
	return c, nil
}

// Site is the name given to [Create].
func (c *Cache) Site() string { return c.site }

// Runs is the number of runs.
func (c *Cache) Runs() int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return len(c.runs)
}

// Run returns run n, counting from 1. The first call for a run reads its index
// into memory, at about 40 bytes a page.
func (c *Cache) Run(n int) (*Run, error) {
	c.mu.RLock()
	runs := c.runs
	c.mu.RUnlock()
	switch {
	case len(runs) == 0:
		return nil, fmt.Errorf("the cache %s holds no run yet; crawl the site first", c.store.path)
	case n < 1 || n > len(runs):
		return nil, fmt.Errorf("the cache %s has no run %d; choose one from 1 to %d", c.store.path, n, len(runs))
	}
	if err := runs[n-1].load(); err != nil {
		return nil, err
	}
	return runs[n-1], nil
}

// Close saves what is not yet saved, and releases the file. It reports any
// failure to write, and may be called again.
func (c *Cache) Close() error { return c.closing() }

func (c *Cache) shutDown() error {
	close(c.stop)
	c.writer.Wait()
	c.flushing.Lock()
	defer c.flushing.Unlock()

	// Pages are refused from here on, so none can slip in behind the last commit.
	c.mu.Lock()
	err := c.refusal
	c.refusal = c.store.closed()
	c.mu.Unlock()

	switch {
	case !c.store.writable:
		err = nil
	case err == nil:
		err = c.commitBacklog(nil)
	}
	if closeErr := c.store.close(); err == nil {
		err = closeErr
	}
	return err
}

// cause strips the file names from an error of package os, for a message that
// names the file itself.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
