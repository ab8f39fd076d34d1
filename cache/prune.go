package cache

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Info returns what run n was last given as its info, and when the run was
// created. Unlike [Cache.Run] it reads no index. It returns nil if there is no such run.
func (c *Cache) Info(n int) (info []byte, started time.Time) {
	c.mu.RLock()
	runs := c.runs
	c.mu.RUnlock()
	if n < 1 || n > len(runs) {
		return nil, started
	}
	return runs[n-1].Info(), runs[n-1].Started()
}

// Prune drops the lists and the pages of some runs, gives their disk space back,
// and closes the cache. dropped maps the number of each such run to the info
// that it is to keep. Every run keeps its number and its start time.
//
// What stays is copied to a new file, which then takes the cache's name in one
// step. So a kill at any moment leaves either the old cache or the new one.
// Nothing else may use the cache meanwhile.
func (c *Cache) Prune(dropped map[int][]byte) error {
	if err := c.replaceWithCopy(dropped); err != nil {
		_ = c.Close() // the first error is the one to tell
		return fmt.Errorf("no run was dropped: %w", err)
	}
	return c.Close()
}

func (c *Cache) replaceWithCopy(dropped map[int][]byte) error {
	if err := c.flush(nil); err != nil {
		return err
	}
	path, err := filepath.EvalSymlinks(c.store.path)
	if err != nil {
		return err
	}
	file, err := os.Stat(path)
	if err != nil {
		return err
	}
	// Only the holder of the cache uses this name, so a file that has it was left by a kill.
	draft := path + ".pruned.tmp"
	if err := os.Remove(draft); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	defer func() { _ = os.Remove(draft) }()
	if err := createStore(draft, head{site: c.site}); err != nil {
		return err
	}
	if err := os.Chmod(draft, file.Mode().Perm()); err != nil {
		return err
	}
	if err := c.copyTo(draft, dropped); err != nil {
		return err
	}
	if os.Rename(draft, path) == nil {
		return nil
	}
	// Windows does not replace a file that is open.
	if err := c.Close(); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func (c *Cache) copyTo(path string, dropped map[int][]byte) (err error) {
	to, err := Open(path)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, to.Close()) }()
	copier := runCopier{to: to, moved: map[location]location{}}
	for _, r := range c.runs {
		if info, isDropped := dropped[r.number]; isDropped {
			_, err = to.addRun(r.number, runHead{started: r.head().started}, info, nil)
		} else {
			err = copier.copy(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A runCopier copies runs byte for byte, without decoding a list or a page.
type runCopier struct {
	to *Cache
	// moved says where each record has gone, so that runs go on sharing it.
	moved map[location]location
}

func (c *runCopier) copy(from *Run) error {
	saved := from.head()
	list := listWriter{cache: c.to, run: from.number}
	for seq := range saved.listChunks {
		var chunk []byte
		err := from.cache.store.read(key(kindList, from.number, seq), func(packed []byte) error {
			chunk = bytes.Clone(packed)
			return nil
		})
		if err != nil {
			return err
		}
		list.addChunk(chunk)
		if err := list.saveIfLarge(); err != nil {
			return err
		}
	}
	run, err := c.to.addRun(from.number, runHead{started: saved.started, listed: saved.listed, listChunks: saved.listChunks}, from.Info(), list.save)
	if err != nil {
		return err
	}
	readErr := from.readLog(func(e logEntry) bool {
		err = c.copyEntry(from, run, e)
		return err == nil
	})
	return cmp.Or(readErr, err)
}

func (c *runCopier) copyEntry(from, to *Run, e logEntry) error {
	at, isCopied := c.moved[e.at]
	var record []byte
	if !isCopied {
		err := from.cache.readAt(e.at, func(b []byte) error {
			d := decoder{data: b}
			d.take(sumSize + d.int())
			if d.failed {
				return errMalformed
			}
			record = bytes.Clone(b[:d.at])
			return nil
		})
		if err != nil {
			return err
		}
	}
	c.to.mu.Lock()
	if !isCopied {
		at = c.to.backlog.add(record)
		c.moved[e.at] = at
	}
	e.at = at
	size := to.log(e)
	c.to.mu.Unlock()
	return c.to.keepUp(size)
}
