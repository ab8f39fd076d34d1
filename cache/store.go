package cache

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	lockWait = 300 * time.Millisecond
	// growthStep takes the place of bbolt's 16 MiB, which would be most of the
	// file for most sites.
	growthStep = 128 << 10
)

var errChanged = errors.New("it changed while it was open")

// A store is the bbolt file: values with checksums, and a head that tallies them.
type store struct {
	*packer
	path     string
	writable bool
	db       *bolt.DB
	head     head // as last committed; only the committer may use it

	// gate is held for reading while bytes of the file are in use.
	gate     sync.RWMutex
	snapshot *snapshot // nil during a commit, which may have to map the file anew
	isClosed bool

	// faulted is set after a panic, which may have left bbolt's locks held.
	faulted atomic.Bool
}

// A snapshot is a read transaction that all readers of pages share. One of
// their own would cost as much as decoding the page, and make them queue.
type snapshot struct {
	mu     sync.Mutex // a transaction serves one goroutine at a time
	tx     *bolt.Tx
	blocks []atomic.Pointer[[]byte] // those looked up so far
}

func damaged(path string, why error) error {
	return fmt.Errorf("the cache %s is damaged (%w); restore it from a copy, or delete it and crawl again", path, why)
}

func (s *store) closed() error { return fmt.Errorf("cache %s: %w", s.path, fs.ErrClosed) }

func openBolt(path string, writable bool, create int) (*bolt.DB, error) {
	var file *os.File
	db, err := bolt.Open(path, 0o666, &bolt.Options{
		ReadOnly: !writable, Timeout: lockWait, PageSize: boltPageSize, NoStatistics: true,
		OpenFile: func(name string, flag int, perm os.FileMode) (_ *os.File, err error) {
			file, err = os.OpenFile(name, flag&^os.O_CREATE|create, perm)
			return file, err
		},
	})
	if err != nil {
		return nil, err
	}
	// While this waited for the lock, its holder may have pruned the cache into a new file.
	if !hasName(file, path) {
		_ = db.Close()
		return nil, bolterrors.ErrTimeout
	}
	db.AllocSize = growthStep
	return db, nil
}

func hasName(file *os.File, path string) bool {
	opened, openedErr := file.Stat()
	named, namedErr := os.Stat(path)
	return openedErr == nil && namedErr == nil && os.SameFile(opened, named)
}

func createStore(path string, h head) error {
	db, err := openBolt(path, true, os.O_CREATE|os.O_EXCL)
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bolt.Tx) error {
		outer, err := tx.CreateBucket([]byte(formatBucket))
		if err != nil {
			return err
		}
		bucket, err := outer.CreateBucket([]byte(valuesBucket))
		if err != nil {
			return err
		}
		return putHead(bucket, h)
	})
	return cmp.Or(err, db.Close())
}

func putHead(bucket *bolt.Bucket, h head) error {
	h.commit = uint64(bucket.Tx().ID())
	value, _ := seal(headKey(), h.encode())
	return bucket.Put(headKey(), value)
}

func openStore(path string, writable bool) (*store, error) {
	packer, err := newPacker()
	if err != nil {
		return nil, err
	}
	db, err := openVerified(path)
	if err != nil {
		return nil, err
	}
	if writable {
		// bbolt trusts the file as soon as it opens it for writing, hence two opens.
		_ = db.Close()
		if db, err = openBolt(path, true, 0); err != nil {
			return nil, cannotOpen(path, err)
		}
	}
	s := &store{packer: packer, path: path, writable: writable, db: db}
	if err := s.read(headKey(), func(b []byte) (err error) {
		s.head, err = decodeHead(b)
		return err
	}); err != nil {
		_ = db.Close()
		return nil, err
	}
	s.takeSnapshot()
	return s, nil
}

// openVerified opens the file for reading, and checks all of it.
func openVerified(path string) (*bolt.DB, error) {
	// Opening a pipe would wait for a writer, and reading it would use it up.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, notCache(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	defer func() { _ = file.Close() }()
	if err := sniff(file); err != nil {
		return nil, err
	}
	db, err := openBolt(path, false, 0)
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	if err := verify(file); err != nil {
		_ = db.Close()
		return nil, err
	}
	return db, nil
}

func notCache(path string) error {
	return fmt.Errorf("%s is %w; name a file that a crawl wrote", path, ErrNotCache)
}

func cannotOpen(path string, err error) error {
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("the cache %s is in use by %s; wait for that to end, or use another cache file",
			path, cmp.Or(lockHolder(path), "another process"))
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum),
		errors.Is(err, bolterrors.ErrVersionMismatch):
		return damaged(path, errMeta)
	}
	return fmt.Errorf("cannot open the cache %s: %w; check its name and permissions", path, cause(err))
}

func (s *store) close() error {
	s.gate.Lock()
	defer s.gate.Unlock()
	s.isClosed = true
	if s.faulted.Load() {
		return damaged(s.path, errChanged)
	}
	s.dropSnapshot()
	return s.db.Close()
}

// takeSnapshot leaves readers to use transactions of their own if it fails.
func (s *store) takeSnapshot() {
	if tx, err := s.db.Begin(false); err == nil {
		s.snapshot = &snapshot{tx: tx, blocks: make([]atomic.Pointer[[]byte], s.head.blocks)}
	}
}

func (s *store) dropSnapshot() {
	if s.snapshot != nil {
		_ = s.snapshot.tx.Rollback()
		s.snapshot = nil
	}
}

// guard turns a fault or a panic into an error. The file was sound when it was
// opened, but another program may have cut or overwritten it since.
func (s *store) guard(f func() error) (err error) {
	if s.faulted.Load() {
		return errChanged
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			s.faulted.Store(true)
			err = fmt.Errorf("%w: %v", errChanged, p)
		}
	}()
	return f()
}

// reading runs f, which may use bytes of the file. Any error of f's is damage.
func (s *store) reading(f func() error) error {
	s.gate.RLock()
	defer s.gate.RUnlock()
	if s.isClosed {
		return s.closed()
	}
	if err := s.guard(f); err != nil {
		return damaged(s.path, err)
	}
	return nil
}

// lookUp calls use with the value of key, from the snapshot if there is one.
func (s *store) lookUp(key []byte, use func(value []byte) error) error {
	if s.snapshot != nil {
		return use(s.snapshot.get(key))
	}
	return s.db.View(func(tx *bolt.Tx) error { return use(valuesOf(tx).Get(key)) })
}

func (s *snapshot) get(key []byte) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return valuesOf(s.tx).Get(key)
}

// read calls use with what is stored under key, which is valid during the call.
func (s *store) read(key []byte, use func(payload []byte) error) error {
	return s.reading(func() error {
		return s.lookUp(key, func(value []byte) error {
			payload, _, err := unseal(key, value)
			if err != nil {
				return err
			}
			return use(payload)
		})
	})
}

// readChunk is read for a packed value.
func (s *store) readChunk(key []byte, use func(chunk []byte) error) error {
	return s.read(key, func(packed []byte) error { return s.unpack(packed, use) })
}

// readBlock is read for a block. It skips the block's checksum, since each
// record has its own.
func (s *store) readBlock(n int, use func(block []byte) error) error {
	return s.reading(func() error {
		usePayload := func(value []byte) error { return use(value[min(sumSize, len(value)):]) }
		if s.snapshot == nil || n >= len(s.snapshot.blocks) {
			return s.lookUp(key(kindBlock, 0, n), usePayload)
		}
		value := s.snapshot.blocks[n].Load()
		if value == nil {
			value = new(s.snapshot.get(key(kindBlock, 0, n)))
			s.snapshot.blocks[n].Store(value)
		}
		return usePayload(*value)
	})
}

// A transaction keeps the head's tally in step with what it writes. It keeps
// its first error, which undoes it.
type transaction struct {
	bucket *bolt.Bucket
	head   head
	err    error
}

func (t *transaction) put(key, payload []byte) {
	t.untally(key)
	value, sum := seal(key, payload)
	t.head.others.add(sum)
	t.err = cmp.Or(t.err, t.bucket.Put(key, value))
}

// remove reports whether key had a value.
func (t *transaction) remove(key []byte) bool {
	if !t.untally(key) {
		return false
	}
	t.err = cmp.Or(t.err, t.bucket.Delete(key))
	return true
}

func (t *transaction) untally(key []byte) bool {
	old := t.bucket.Get(key)
	if old != nil {
		t.head.others.remove(binary.LittleEndian.Uint64(old))
	}
	return old != nil
}

// commit makes all of write's changes durable, or none. Calls must not overlap.
func (s *store) commit(write func(*transaction)) error {
	s.gate.Lock()
	s.dropSnapshot()
	s.gate.Unlock()

	t := transaction{head: s.head}
	err := s.guard(func() error {
		return s.db.Update(func(tx *bolt.Tx) error {
			if err := migrate(tx); err != nil {
				return err
			}
			t.bucket = valuesOf(tx)
			t.bucket.FillPercent = 1 // keys of each kind only ever ascend
			write(&t)
			return cmp.Or(t.err, putHead(t.bucket, t.head))
		})
	})
	if errors.Is(err, errChanged) {
		return damaged(s.path, err)
	} else if err != nil {
		return fmt.Errorf("cannot write to the cache %s: %w; make room on its disk and run again, "+
			"as what was saved before is intact", s.path, cause(err))
	}
	s.gate.Lock()
	defer s.gate.Unlock()
	s.head = t.head
	s.takeSnapshot()
	return nil
}
