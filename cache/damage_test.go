package cache

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/linksonde/linksonde/crawl"
)

// refused opens a damaged copy of the fixture. It must be refused and left as
// it is, or else give every right answer, before a write and after one.
func refused(t *testing.T, path string, file []byte) bool {
	t.Helper()
	check(t, os.WriteFile(path, file, 0o600))
	c, err := Open(path)
	if err != nil {
		wantError(t, err, path)
		if !bytes.Equal(must(os.ReadFile(path)), file) {
			t.Fatalf("the file changed: %v", err)
		}
		return true
	}
	check(t, compareWithFixture(c))
	r := must(c.Run(2))
	check(t, r.SetInfo(r.Info()))
	check(t, c.Close())
	c = must(OpenReadOnly(path))
	check(t, compareWithFixture(c))
	check(t, c.Close())
	return false
}

func TestTruncations(t *testing.T) {
	sound, path := must(os.ReadFile(fixture)), filepath.Join(t.TempDir(), "cut")
	lastUsed := len(bytes.TrimRight(sound, "\x00"))
	for size := 0; size < len(sound); size += 509 {
		if !refused(t, path, sound[:size]) && size < lastUsed {
			t.Errorf("accepted when cut at %d of %d bytes", size, lastUsed)
		}
	}
}

func TestChangedBytes(t *testing.T) {
	sound, path := must(os.ReadFile(fixture)), filepath.Join(t.TempDir(), "changed")
	random, used := rand.New(rand.NewPCG(5, 7)), len(bytes.TrimRight(sound, "\x00"))
	refusals := 0
	const changes = 600
	for i := range changes {
		at := random.IntN(used)
		if i%4 > 0 { // the structure is at the start of each page
			at = at/boltPageSize*boltPageSize + random.IntN(96)
		}
		file := slices.Clone(sound)
		file[at] ^= 1 << random.IntN(8)
		if refused(t, path, file) {
			refusals++
		}
	}
	if refusals < changes/4 {
		t.Errorf("only %d of %d changes were noticed", refusals, changes)
	}
}

// A lost or misdirected write leaves a page that is sound in itself.
func TestSwappedPages(t *testing.T) {
	sound, path := must(os.ReadFile(fixture)), filepath.Join(t.TempDir(), "swapped")
	pages := len(bytes.TrimRight(sound, "\x00"))/boltPageSize + 1
	for to := 2; to < pages; to++ {
		for from := 2; from <= pages; from++ {
			file := slices.Clone(sound)
			copy(file[to*boltPageSize+8:(to+1)*boltPageSize], file[from*boltPageSize+8:]) // it keeps its number
			refused(t, path, file)
		}
	}
}

func TestDamageThatBoltOverlooks(t *testing.T) {
	sound, path := must(os.ReadFile(fixture)), filepath.Join(t.TempDir(), "damaged")
	var root uint64
	edit := func(change func(*bolt.Bucket) error) []byte {
		check(t, os.WriteFile(path, sound, 0o600))
		db := must(bolt.Open(path, 0o600, nil))
		check(t, db.Update(func(tx *bolt.Tx) error {
			bucket := valuesOf(tx)
			check(t, putHead(bucket, must(decodeHead(bucket.Get(headKey())[sumSize:]))))
			return change(bucket)
		}))
		check(t, db.Close())
		return must(os.ReadFile(path))
	}
	patch := func(at uint64, value uint64) []byte {
		file := slices.Clone(sound)
		binary.NativeEndian.PutUint64(file[at:], value)
		return file
	}
	if refused(t, path, edit(func(*bolt.Bucket) error { return nil })) {
		t.Fatal("an edit that changes nothing counts as damage")
	}
	first, second := key(kindInfo, 1, 0), key(kindInfo, 2, 0)
	files := map[string][]byte{
		"a record gone": edit(func(b *bolt.Bucket) error {
			root = uint64(b.Root())
			return b.Delete(key(kindLog, 2, 0))
		}),
		"a record under another key": edit(func(b *bolt.Bucket) error { return b.Put(second, slices.Clone(b.Get(first))) }),
		"an old version of a record": edit(func(b *bolt.Bucket) error {
			old, _ := seal(second, nil)
			return b.Put(second, old)
		}),
		"the first meta page":  patch(pageHeaderSize+48, 0),
		"the second meta page": patch(boltPageSize+pageHeaderSize+48, 0),
	}
	if u16(sound[root*boltPageSize+8:]) != branchPage {
		t.Fatal("the fixture's tree has no branch")
	}
	files["a branch that leads to itself"] = patch(root*boltPageSize+pageHeaderSize+8, root)
	for name, file := range files {
		if !refused(t, path, file) {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

func TestDamageWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file be cut")
	}
	for _, use := range []func(*Run) error{
		func(r *Run) error { _, _, err := r.Page(urlOf(2)); return err },
		func(r *Run) error { return r.SetInfo(nil) },
	} {
		path := filepath.Join(t.TempDir(), "copy")
		check(t, os.WriteFile(path, must(os.ReadFile(fixture)), 0o600))
		c := must(Open(path))
		r := must(c.Run(1))
		check(t, os.Truncate(path, 2*boltPageSize))
		wantError(t, use(r), "damaged")
		wantError(t, c.Close(), "damaged")
	}
}

// FuzzRecord goes behind the checksum too, which would stop nearly every input.
func FuzzRecord(f *testing.F) {
	k := must(newPacker())
	for _, p := range detailedRuns()[0].pages {
		p.Links = p.Links[:min(len(p.Links), 3)]
		plain := must(appendPage(nil, &p))
		f.Add(plain)
		f.Add(k.encoder.EncodeAll(plain, []byte{packedZstd}))
		f.Add(packQuickly(nil, bytes.Repeat(plain, 20)))
		f.Add(must(k.appendRecord(nil, &p)))
	}
	chunk, _ := appendLogChunk(nil, []logEntry{{url: "/a"}, {url: "/ab", first: true}})
	f.Add(chunk)
	f.Add(head{site: "site"}.encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = k.readRecord(data)
		_ = k.unpack(data, func(b []byte) error { return decodePage(new(crawl.Page), b) })
		_, _ = decodeLogChunk(nil, data)
		_, _ = decodeListChunk(nil, data)
		_, _ = decodeHead(data)
		_, _ = decodeRunHead(data)

		var p crawl.Page
		if decodePage(&p, data) != nil {
			return
		}
		if again, err := k.readRecord(must(k.appendRecord(nil, &p))); err != nil || !reflect.DeepEqual(again, p) {
			t.Errorf("%+v came back as %+v, %v", p, again, err)
		}
	})
}
