package cache

import (
	"iter"
	"slices"
	"time"
)

const (
	// listChunkSize is larger than chunkSize because a list compresses well.
	listChunkSize = 4 * chunkSize
	// listCommitSize is how much of a list is held in memory.
	listCommitSize = 2 << 20
)

// NewRun adds a run, with the given listed URLs, which may be nil. The cache
// keeps info for the caller and does not look into it. The run is on disk when
// NewRun returns, and after a crash it is there whole or not at all.
func (c *Cache) NewRun(info []byte, listed iter.Seq[string]) (*Run, error) {
	c.creating.Lock()
	defer c.creating.Unlock()

	number := c.Runs() + 1
	list := listWriter{cache: c, run: number}
	started := time.Now()
	if listed != nil {
		for url := range listed {
			if err := list.add(url); err != nil {
				return nil, err
			}
		}
	}
	list.endChunk()
	saved := runHead{started: started.UnixNano(), listed: list.urls, listChunks: list.saved + len(list.chunks)}
	return c.addRun(number, saved, info, list.save)
}

// addRun saves a run that has no pages yet. saveList, unless nil, writes the rest of its list in the same commit.
func (c *Cache) addRun(number int, saved runHead, info []byte, saveList func(*transaction)) (*Run, error) {
	err := c.flush(func(t *transaction) {
		if saveList != nil {
			saveList(t)
		}
		t.put(key(kindInfo, number, 0), info)
		t.put(key(kindRun, number, 0), saved.encode())
		t.head.runs = number
	})
	if err != nil {
		return nil, err
	}

	r := c.newRun(number, saved, slices.Clone(info))
	c.mu.Lock()
	c.runs = append(c.runs, r)
	c.mu.Unlock()
	return c.Run(number)
}

// A listWriter saves a long list in several commits. No reader sees the list
// until the last of them adds its run.
type listWriter struct {
	cache *Cache
	run   int
	urls  int

	previous string
	open     []byte   // the chunk being filled
	chunks   [][]byte // packed, not yet saved
	size     int      // of chunks
	saved    int
}

func (w *listWriter) add(url string) error {
	w.open, w.previous = appendAfter(w.open, w.previous, url), url
	w.urls++
	if len(w.open) >= listChunkSize {
		w.endChunk()
	}
	return w.saveIfLarge()
}

func (w *listWriter) saveIfLarge() error {
	if w.size >= listCommitSize {
		return w.cache.flush(w.save)
	}
	return nil
}

func (w *listWriter) endChunk() {
	if len(w.open) == 0 {
		return
	}
	w.addChunk(w.cache.store.pack(nil, w.open))
	w.open, w.previous = w.open[:0], ""
}

func (w *listWriter) addChunk(packed []byte) {
	w.chunks, w.size = append(w.chunks, packed), w.size+len(packed)
}

func (w *listWriter) save(t *transaction) {
	if w.saved == 0 {
		// Clear what an interrupted NewRun left under this number.
		for seq := 0; t.remove(key(kindList, w.run, seq)); {
			seq++
		}
	}
	for _, chunk := range w.chunks {
		t.put(key(kindList, w.run, w.saved), chunk)
		w.saved++
	}
	w.chunks, w.size = nil, 0
}

// ListedCount is the number of listed URLs.
func (r *Run) ListedCount() int { return r.head().listed }

// Listed calls visit for each listed URL, in the order given to NewRun.
func (r *Run) Listed(visit func(url string)) error {
	saved, count := r.head(), 0
	var urls []string
	for seq := range saved.listChunks {
		err := r.cache.store.readChunk(key(kindList, r.number, seq), func(chunk []byte) (err error) {
			urls, err = decodeListChunk(urls[:0], chunk)
			return err
		})
		if err != nil {
			return err
		}
		for _, url := range urls {
			visit(url)
		}
		count += len(urls)
	}
	if count != saved.listed {
		return damaged(r.cache.store.path, errMissing)
	}
	return nil
}

// decodeListChunk appends the URLs of chunk.
func decodeListChunk(urls []string, chunk []byte) ([]string, error) {
	d := decoder{data: chunk}
	var url []byte
	for d.more() {
		url = d.after(url)
		urls = append(urls, string(url))
	}
	return urls, d.end()
}
