package cache

import (
	"slices"
	"time"
)

const (
	commitEvery = 250 * time.Millisecond
	// With a backlog of commitSize the writer does not wait for its next turn.
	// With one of maxBacklog, Put waits for the disk.
	commitSize = 2 << 20
	maxBacklog = 8 << 20
	// logEntrySize is about what an unsaved logEntry takes, besides its URL.
	logEntrySize = 48
)

// The backlog holds the blocks that are not yet saved. Bytes in a block never
// change, so a reader may keep a block after it has let go of the lock.
type backlog struct {
	first  int // the number of blocks[0]
	blocks [][]byte
	sealed int // this many blocks are being saved, and take no more records
	size   int // bytes waiting, with those of the runs' logs
}

func (b *backlog) add(record []byte) location {
	last := len(b.blocks) - 1
	if last < b.sealed || len(b.blocks[last])+len(record) > chunkSize {
		b.blocks = append(b.blocks, make([]byte, 0, max(chunkSize, len(record))))
		last++
	}
	at := location{uint32(b.first + last), uint32(len(b.blocks[last]))}
	b.blocks[last] = append(b.blocks[last], record...)
	b.size += len(record)
	return at
}

// readAt calls use with the bytes from at to the end of its block. They are
// valid during the call.
func (c *Cache) readAt(at location, use func([]byte) error) error {
	var block []byte
	c.mu.RLock()
	if i := int(at.block) - c.backlog.first; i >= 0 && i < len(c.backlog.blocks) {
		block = c.backlog.blocks[i]
	}
	c.mu.RUnlock()

	from := func(block []byte) error {
		if int(at.offset) >= len(block) {
			return errMissing
		}
		return use(block[at.offset:])
	}
	if block != nil {
		return from(block)
	}
	c.touchBlock(at.block)
	return c.store.readBlock(int(at.block), from)
}

// writeBehind commits the backlog until the cache is closed.
func (c *Cache) writeBehind() {
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	for {
		select {
		case <-c.stop:
			return
		case <-tick.C:
		case <-c.wake:
		}
		if c.flush(nil) != nil {
			return // the error is kept in c.refusal
		}
	}
}

// keepUp bounds the backlog, which has reached size.
func (c *Cache) keepUp(size int) error {
	if size >= maxBacklog {
		return c.flush(nil)
	}
	if size >= commitSize {
		select {
		case c.wake <- struct{}{}:
		default:
		}
	}
	return nil
}

// flush saves the backlog, and in the same commit what also writes, if it is
// not nil.
func (c *Cache) flush(also func(*transaction)) error {
	c.flushing.Lock()
	defer c.flushing.Unlock()
	return c.flushLocked(also)
}

func (c *Cache) flushLocked(also func(*transaction)) error {
	c.mu.RLock()
	err := c.refusal
	c.mu.RUnlock()
	if err != nil {
		return err
	}
	return c.commitBacklog(also)
}

// A logUpdate is one run's part in a commit.
type logUpdate struct {
	run     *Run
	entries []logEntry
	head    runHead
}

func (c *Cache) commitBacklog(also func(*transaction)) error {
	c.mu.Lock()
	c.backlog.sealed = len(c.backlog.blocks)
	blocks, size := c.backlog.blocks, c.backlog.size
	var updates []logUpdate
	for _, r := range c.runs {
		if len(r.unsaved) > 0 {
			u := logUpdate{r, r.unsaved, r.saved}
			u.head.pages = len(r.index.entries)
			updates = append(updates, u)
		}
	}
	c.mu.Unlock()
	if len(updates) == 0 && also == nil {
		return nil
	}

	err := c.store.commit(func(t *transaction) {
		for _, block := range blocks {
			t.put(key(kindBlock, 0, t.head.blocks), block)
			t.head.blocks++
		}
		for i := range updates {
			updates[i].save(t, c.store.packer)
		}
		if also != nil {
			also(t)
		}
	})

	c.mu.Lock()
	defer c.mu.Unlock()
	if err != nil {
		c.refusal = err
		return err
	}
	b := &c.backlog
	*b = backlog{first: b.first + len(blocks), blocks: slices.Clone(b.blocks[len(blocks):]), size: b.size - size}
	for _, u := range updates {
		u.run.saved, u.run.unsaved = u.head, slices.Clone(u.run.unsaved[len(u.entries):])
	}
	return nil
}

func (u *logUpdate) save(t *transaction, p *packer) {
	var chunk []byte
	for rest := u.entries; len(rest) > 0; u.head.logChunks++ {
		chunk, rest = appendLogChunk(chunk[:0], rest)
		t.put(key(kindLog, u.run.number, u.head.logChunks), p.pack(nil, chunk))
	}
	t.put(key(kindRun, u.run.number, 0), u.head.encode())
}
