package cache

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"
	"go.uber.org/goleak"

	"github.com/linksonde/linksonde/crawl"
)

const childVariable = "LINKSONDE_CACHE_CHILD"

func TestMain(m *testing.M) {
	if path := os.Getenv(childVariable); strings.HasSuffix(path, prunedSuffix) {
		pruneUntilKilled(path)
	} else if path != "" {
		writeUntilKilled(path)
	}
	goleak.VerifyTestMain(m)
}

func urlOf(i int) string { return fmt.Sprintf("https://shop.test/products/%x", uint32(i)*2654435761) }

// pageOf returns page i of a shop, which is the same on every call.
func pageOf(i, links int) crawl.Page {
	p := crawl.Page{URL: urlOf(i), Outcome: crawl.HTML, Status: 200, Title: fmt.Sprint("Product ", i), ETag: `"5f3a"`, Size: 9000}
	for j := range links {
		to := i*31 + j*j
		p.Links = append(p.Links, crawl.Link{URL: urlOf(to), Anchor: fmt.Sprint("Product ", to), Region: crawl.Region(j % 5)})
	}
	return p
}

// noise yields URLs that do not compress.
func noise(n int) iter.Seq[string] {
	return func(yield func(string) bool) {
		random := rand.New(rand.NewPCG(1, 2))
		for range n {
			if !yield(fmt.Sprintf("https://shop.test/%x/%x", random.Uint64(), random.Uint64())) {
				return
			}
		}
	}
}

func create(tb testing.TB) (*Cache, string) {
	path := filepath.Join(tb.TempDir(), "shop.linksonde")
	c := must(Create(path, "https://shop.test/"))
	tb.Cleanup(func() { _ = c.Close() })
	return c, path
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v, want one line with %q", err, part)
	}
}

// wantPages checks that r holds pages 0, 1, ... of the shop, at least n of them.
func wantPages(t *testing.T, r *Run, n, links int) {
	t.Helper()
	i := 0
	for url, err := range r.URLs() {
		check(t, err)
		if got, _, err := r.Page(url); err != nil || !reflect.DeepEqual(got, pageOf(i, links)) {
			t.Fatalf("page %d is %+v, %v", i, got, err)
		}
		i++
	}
	if i < n || i != r.Len() {
		t.Fatalf("%d URLs and a length of %d, want at least %d", i, r.Len(), n)
	}
}

func TestOpeningChangesNothing(t *testing.T) {
	before := must(os.ReadFile(fixture))
	path := filepath.Join(t.TempDir(), "copy")
	check(t, os.WriteFile(path, before, 0o600))
	c := must(Open(path))
	time.Sleep(commitEvery + commitEvery/4)
	check(t, compareWithFixture(c))
	check(t, c.Close())
	if _, err := Create(path, "other"); !errors.Is(err, fs.ErrExist) {
		t.Errorf("Create over a cache: %v", err)
	}
	if !bytes.Equal(must(os.ReadFile(path)), before) || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
		t.Error("the file or its directory changed")
	}
}

func TestOtherFiles(t *testing.T) {
	dir := t.TempDir()
	database := func(bucket string) string {
		path := filepath.Join(dir, fmt.Sprintf("%x", bucket))
		db := must(bolt.Open(path, 0o600, &bolt.Options{PageSize: boltPageSize}))
		check(t, db.Update(func(tx *bolt.Tx) error { _, err := tx.CreateBucket([]byte(bucket)); return err }))
		check(t, db.Close())
		return path
	}
	text, empty := filepath.Join(dir, "edges"), filepath.Join(dir, "empty")
	check(t, os.WriteFile(text, bytes.Repeat([]byte("a b\n"), 5000), 0o600))
	check(t, os.WriteFile(empty, nil, 0o600))
	for path, want := range map[string]error{
		text: ErrNotCache, empty: ErrNotCache, dir: ErrNotCache, database("theirs"): ErrNotCache,
		filepath.Join(dir, "none"): fs.ErrNotExist,
	} {
		before, _ := os.ReadFile(path)
		if _, err := Open(path); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", path, err, want)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
			t.Errorf("%s changed", path)
		}
	}
	_, err := Open(database("linksonde/4"))
	wantError(t, err, "format 4")
	_, err = Create(filepath.Join(dir, "no", "such"), "")
	wantError(t, err, "cannot create")
}

func TestOneWriterOrManyReaders(t *testing.T) {
	c, path := create(t)
	r := must(c.NewRun(nil, nil))
	_, err := OpenReadOnly(path)
	wantError(t, err, "in use")
	if locks, _ := os.ReadFile("/proc/locks"); runtime.GOOS == "linux" && len(locks) > 0 {
		wantError(t, err, fmt.Sprint("process ", os.Getpid()))
	}
	check(t, c.Close())
	if err := r.Put(pageOf(0, 0)); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("Put after Close: %v", err)
	}

	first, second := must(OpenReadOnly(path)), must(OpenReadOnly(path))
	_, err = Open(path)
	wantError(t, err, "in use")
	wantError(t, must(first.Run(1)).Put(pageOf(0, 0)), "reading only")
	_, err = second.Run(2)
	wantError(t, err, "from 1 to 1")
	check(t, errors.Join(first.Close(), second.Close()))
}

func TestAnUnchangedPageIsStoredOnce(t *testing.T) {
	c, path := create(t)
	var sizes []int64
	for range 2 {
		r := must(c.NewRun(nil, nil))
		for i := range 2000 {
			check(t, r.Put(pageOf(i, 50)))
		}
		check(t, r.SetInfo(nil))
		wantPages(t, r, 2000, 50)
		sizes = append(sizes, must(os.Stat(path)).Size())
	}
	if sizes[1] > sizes[0]+sizes[0]/4 {
		t.Errorf("the file grew from %d to %d bytes", sizes[0], sizes[1])
	}
}

func TestTimes(t *testing.T) {
	c, path := create(t)
	start := time.Now()
	r := must(c.NewRun(nil, nil))
	if oldest, newest := r.Fetched(); !oldest.IsZero() || !newest.IsZero() {
		t.Errorf("no pages, fetched from %v to %v", oldest, newest)
	}
	check(t, r.Put(pageOf(0, 0)))
	time.Sleep(20 * time.Millisecond)
	replaced := time.Now()
	check(t, errors.Join(r.Put(pageOf(1, 0)), r.Put(pageOf(0, 0)), c.Close()))

	c = must(Open(path))
	defer func() { check(t, c.Close()) }()
	r = must(c.Run(1))
	oldest, newest := r.Fetched()
	if times := []time.Time{start, r.Started(), replaced, oldest, newest, time.Now()}; !slices.IsSortedFunc(times, time.Time.Compare) {
		t.Errorf("out of order: %v", times)
	}
}

func TestConcurrentUse(t *testing.T) {
	const workers, each = 8, 500
	c, path := create(t)
	r := must(c.NewRun(nil, nil))
	// Together the pages are larger than the backlog may be.
	title := strings.Join(slices.Collect(noise(250)), "")
	var wg sync.WaitGroup
	for w := range workers {
		wg.Go(func() {
			for i := w * each; i < (w+1)*each; i++ {
				p := pageOf(i, 1)
				p.Title = title
				err := r.Put(p)
				got, ok, readErr := r.Page(p.URL)
				_, old, oldErr := r.Page(urlOf((w*each + i) / 2))
				if err := errors.Join(err, readErr, oldErr); err != nil || !ok || !old || !reflect.DeepEqual(got, p) {
					t.Errorf("page %d: %t, %t, %v", i, ok, old, err)
					return
				}
			}
		})
	}
	must(c.NewRun(nil, noise(1000)))
	wg.Wait()
	check(t, c.Close())
	c = must(OpenReadOnly(path))
	defer func() { check(t, c.Close()) }()
	if got := must(c.Run(1)).Len(); got != workers*each {
		t.Errorf("%d pages", got)
	}
}

func TestAnAbandonedListLeavesNoRun(t *testing.T) {
	const long = 250_000 // several commits
	c, path := create(t)
	func() {
		defer func() { _ = recover() }()
		_, _ = c.NewRun(nil, func(yield func(string) bool) {
			noise(long)(yield)
			panic("stop")
		})
	}()
	check(t, c.Close())

	c = must(Open(path))
	if c.Runs() != 0 || c.store.head.others.values == 0 {
		t.Fatalf("%d runs and %d values, want only part of a list", c.Runs(), c.store.head.others.values)
	}
	must(c.NewRun(nil, noise(3)))
	if values := c.store.head.others.values; values != 3 {
		t.Errorf("%d values, want a run, its info and one chunk", values)
	}
	must(c.NewRun(nil, noise(long)))
	check(t, c.Close())

	c = must(OpenReadOnly(path))
	defer func() { check(t, c.Close()) }()
	for i, n := range []int{3, long} {
		var got []string
		check(t, must(c.Run(i+1)).Listed(func(url string) { got = append(got, url) }))
		if !slices.Equal(got, slices.Collect(noise(n))) {
			t.Errorf("run %d lists %d URLs, or others than it was given", i+1, len(got))
		}
	}
}

const fixture = "testdata/format1.linksonde"

// fixtureRuns is what the fixture holds: every field, a compressed page, and
// pages that are unchanged, changed and unknown in the second run.
func fixtureRuns() []*modelRun {
	full := crawl.Page{
		URL: "https://shop.test/", Outcome: crawl.HTML, Status: 200, Location: "https://shop.test/next", Title: "Café",
		Canonical: "https://shop.test/home", NoIndex: true, NoFollow: true, Shell: true, Size: 1234,
		ETag: `W/"1"`, LastModified: "Mon, 01 Jan 2024 00:00:00 GMT",
		Links: []crawl.Link{{URL: "https://shop.test/2", Anchor: "More", Rel: "next",
			Element: crawl.ElementLink, Region: crawl.RegionAside, Selected: true}},
	}
	var runs []*modelRun
	for i, pages := range [][]crawl.Page{
		{full, pageOf(1, 300), pageOf(2, 60), pageOf(3, 60), {URL: urlOf(4), Outcome: crawl.Broken, Status: 404}},
		{pageOf(2, 60), pageOf(3, 50), {URL: urlOf(1), Problem: "timed out"}, full},
	} {
		m := &modelRun{info: fmt.Sprintf(`{"seed":%d}`, i), pages: map[string]crawl.Page{}, known: map[string]crawl.Page{}}
		for _, p := range pages {
			m.urls, m.pages[p.URL] = append(m.urls, p.URL), p
			if p.Outcome != crawl.Unknown {
				m.known[p.URL] = p
			}
		}
		m.listed = slices.Sorted(slices.Values(m.urls))
		runs = append(runs, m)
	}
	return runs
}

func writeRuns(t *testing.T, path string, runs []*modelRun) {
	c := must(Create(path, "https://shop.test/"))
	for _, m := range runs {
		r := must(c.NewRun(nil, slices.Values(m.listed)))
		for _, url := range m.urls {
			check(t, errors.Join(r.Put(m.pages[url]), r.SetInfo([]byte(m.info))))
		}
	}
	check(t, c.Close())
}

func compareWithFixture(c *Cache) error { return compareWithRuns(c, fixtureRuns()) }

func compareWithRuns(c *Cache, want []*modelRun) error {
	if c.Site() != "https://shop.test/" || c.Runs() != len(want) {
		return fmt.Errorf("%d runs of %q", c.Runs(), c.Site())
	}
	for i := range want {
		r, err := c.Run(i + 1)
		if err == nil {
			err = compareRun(r, want[i], want[:i], urlOf(4))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
