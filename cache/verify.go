package cache

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
)

// bbolt believes its file. Given a damaged one it can panic, recurse without
// end, skip keys, overwrite pages in use or quietly show an older commit, and
// its own Check does no better. So this file reads bbolt's layout (version 2,
// in the machine's byte order) with every bound checked, before bbolt does.
const (
	boltMagic      = 0xED0CDAED
	pageHeaderSize = 16
	elementSize    = 16
	metaSize       = 64
	bucketHeadSize = 16

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	bucketLeaf   = 0x01
	// longFreelist in place of a count says that the count is the first item.
	longFreelist = 0xFFFF

	// maxDepth is far more than a tree whose every node forks can reach.
	maxDepth = 48
)

var (
	errMeta      = errors.New("a header fails its checksum")
	errTruncated = errors.New("it is cut short")
	errTree      = errors.New("its pages do not fit together")
)

func u16(b []byte) uint64 { return uint64(binary.NativeEndian.Uint16(b)) }
func u32(b []byte) uint64 { return uint64(binary.NativeEndian.Uint32(b)) }
func u64(b []byte) uint64 { return binary.NativeEndian.Uint64(b) }

// sniff tells a cache, even a damaged one, from another kind of file.
func sniff(file *os.File) error {
	start := make([]byte, 2*boltPageSize)
	n, err := file.ReadAt(start, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return cannotOpen(file.Name(), err)
	}
	switch {
	case u32(start[pageHeaderSize:]) != boltMagic && u32(start[boltPageSize+pageHeaderSize:]) != boltMagic:
		return notCache(file.Name())
	case n < len(start):
		return damaged(file.Name(), errTruncated)
	}
	return nil
}

// A verifier walks a file once. It checks that each page is either free or in
// the tree exactly once, that the keys are in order, that each value has its
// checksum, and that the values are the ones that the head tallied.
type verifier struct {
	file    *os.File
	claimed []bool
	buffers [maxDepth][]byte // a page for each level of the tree

	last, promised []byte // the next key must be above last, and equal to promised if that is set
	commit         uint64
	head           *head
	others         tally
}

// verify checks a file that no one can write to meanwhile.
func verify(file *os.File) error {
	path, v := file.Name(), verifier{file: file}
	root, freelist, err := v.readMetas()
	if err != nil {
		return damaged(path, err)
	}
	name, bucket, err := v.readRoot(root)
	if err != nil {
		return damaged(path, err)
	}
	if name == formatBucket || name == secondBucket {
		if name, bucket, err = v.readRoot(u64(bucket)); err != nil || name != valuesBucket {
			return damaged(path, cmp.Or(err, errTree))
		}
	}
	if name != valuesBucket {
		number, ours := strings.CutPrefix(name, bucketPrefix)
		if n, err := strconv.Atoi(number); ours && err == nil && n > format {
			return fmt.Errorf("the cache %s has format %d, and this linksonde reads formats up to %d; "+
				"upgrade linksonde, or use another cache file", path, n, format)
		}
		return notCache(path)
	}
	if err := v.checkContents(bucket, freelist); err != nil {
		return damaged(path, err)
	}
	return nil
}

// readMetas returns the pages that the newer of the two meta pages points to.
// Both must be sound, as there is no telling whether a bad one was the newer.
func (v *verifier) readMetas() (root, freelist uint64, err error) {
	var newest []byte
	for id := range int64(2) {
		meta := make([]byte, metaSize)
		if _, err := v.file.ReadAt(meta, id*boltPageSize+pageHeaderSize); err != nil {
			return 0, 0, cause(err)
		}
		sum := fnv.New64a()
		_, _ = sum.Write(meta[:56])
		if u32(meta) != boltMagic || u32(meta[8:]) != boltPageSize || u64(meta[56:]) != sum.Sum64() {
			return 0, 0, errMeta
		}
		if newest == nil || u64(meta[48:]) > u64(newest[48:]) {
			newest = meta
		}
	}
	info, err := v.file.Stat()
	if err != nil {
		return 0, 0, cause(err)
	}
	pages := u64(newest[40:])
	if pages < 2 || pages > uint64(info.Size())/boltPageSize {
		return 0, 0, errTruncated
	}
	v.commit = u64(newest[48:])
	v.claimed = make([]bool, pages)
	v.claimed[0], v.claimed[1] = true, true
	return u64(newest[16:]), u64(newest[32:]), nil
}

// readRoot returns the name and the value of the one bucket in a page, or no
// name if it has another number of them.
func (v *verifier) readRoot(id uint64) (name string, bucket []byte, err error) {
	page, err := v.readPage(id, 0)
	if err != nil || u16(page[8:]) != leafPage || u16(page[10:]) != 1 {
		return "", nil, err
	}
	flags, key, bucket, err := leafElement(page, 0)
	if err != nil || flags != bucketLeaf || len(bucket) < bucketHeadSize {
		return "", nil, errTree
	}
	return string(key), bucket, nil
}

func (v *verifier) checkContents(bucket []byte, freelist uint64) error {
	var err error
	if root := u64(bucket); root != 0 {
		err = v.walk(root, 1)
	} else { // a small bucket lies inside its parent's page
		err = v.checkLeaf(bucket[bucketHeadSize:])
	}
	if err != nil {
		return err
	}
	if v.head == nil || v.head.others != v.others || v.head.commit != v.commit {
		return errMissing
	}
	if err := v.claimFree(freelist); err != nil {
		return err
	}
	if slices.Contains(v.claimed, false) {
		return errTree
	}
	return nil
}

func (v *verifier) claim(id uint64) bool {
	if id >= uint64(len(v.claimed)) || v.claimed[id] {
		return false
	}
	v.claimed[id] = true
	return true
}

// readPage claims and returns a page with those that it overflows into.
func (v *verifier) readPage(id uint64, depth int) ([]byte, error) {
	if depth >= maxDepth || !v.claim(id) {
		return nil, errTree
	}
	offset := int64(id) * boltPageSize
	page := slices.Grow(v.buffers[depth][:0], boltPageSize)[:boltPageSize]
	if _, err := v.file.ReadAt(page, offset); err != nil {
		return nil, cause(err)
	}
	if u64(page) != id {
		return nil, errTree
	}
	overflow := u32(page[12:])
	for i := range overflow {
		if !v.claim(id + 1 + i) {
			return nil, errTree
		}
	}
	more := int(overflow) * boltPageSize
	page = slices.Grow(page, more)[:boltPageSize+more]
	v.buffers[depth] = page
	if _, err := v.file.ReadAt(page[boltPageSize:], offset+boltPageSize); err != nil {
		return nil, cause(err)
	}
	return page, nil
}

func (v *verifier) walk(id uint64, depth int) error {
	page, err := v.readPage(id, depth)
	if err != nil {
		return err
	}
	if u16(page[8:]) != branchPage {
		return v.checkLeaf(page)
	}
	count := u16(page[10:])
	if count == 0 {
		return errTree
	}
	for i := range count {
		at := pageHeaderSize + i*elementSize
		element, ok := within(page, at, elementSize)
		if !ok {
			return errTree
		}
		key, ok := within(page, at+u32(element), u32(element[4:]))
		// bbolt finds a child again by its first key when it rewrites it, so
		// the two must be equal and not merely in order.
		if !ok || len(key) == 0 || v.promised != nil && !bytes.Equal(key, v.promised) {
			return errTree
		}
		v.promised = key
		if err := v.walk(u64(element[8:]), depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) checkLeaf(page []byte) error {
	if len(page) < pageHeaderSize || u16(page[8:]) != leafPage || u16(page[10:]) == 0 {
		return errTree
	}
	for i := range u16(page[10:]) {
		flags, key, value, err := leafElement(page, i)
		if err != nil || flags != 0 || bytes.Compare(key, v.last) <= 0 || v.promised != nil && !bytes.Equal(key, v.promised) {
			return errTree
		}
		v.last, v.promised = append(v.last[:0], key...), nil
		payload, sum, err := unseal(key, value)
		if err != nil {
			return err
		}
		if !bytes.Equal(key, headKey()) {
			v.others.add(sum)
			continue
		}
		h, err := decodeHead(payload)
		if err != nil {
			return err
		}
		v.head = &h
	}
	return nil
}

func (v *verifier) claimFree(id uint64) error {
	page, err := v.readPage(id, 1)
	if err != nil {
		return err
	}
	count, ids := u16(page[10:]), page[pageHeaderSize:]
	if count == longFreelist {
		count, ids = u64(ids), ids[8:]
	}
	if u16(page[8:]) != freelistPage || count > uint64(len(ids)/8) {
		return errTree
	}
	for i := range count {
		if !v.claim(u64(ids[8*i:])) {
			return errTree
		}
	}
	return nil
}

func leafElement(page []byte, i uint64) (flags uint64, key, value []byte, err error) {
	at := pageHeaderSize + i*elementSize
	element, ok := within(page, at, elementSize)
	if !ok {
		return 0, nil, nil, errTree
	}
	keySize := u32(element[8:])
	both, ok := within(page, at+u32(element[4:]), keySize+u32(element[12:]))
	if !ok {
		return 0, nil, nil, errTree
	}
	return u32(element), both[:keySize], both[keySize:], nil
}

func within(page []byte, offset, size uint64) ([]byte, bool) {
	if offset+size > uint64(len(page)) {
		return nil, false
	}
	return page[offset : offset+size], true
}
