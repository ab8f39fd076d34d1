package cache

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

// residentBytes is how much of a mapped file is in this process's resident memory.
func residentBytes(t *testing.T, path string) (size int) {
	_, mapping, _ := strings.Cut(string(must(os.ReadFile("/proc/self/smaps"))), path+"\n")
	_, rss, _ := strings.Cut(mapping, "Rss:")
	if _, err := fmt.Sscan(rss, &size); err != nil {
		t.Fatalf("no mapping of %s: %v", path, err)
	}
	return size << 10
}

func TestALargeCacheDoesNotStayResident(t *testing.T) {
	const pages = 2000
	c, path := create(t)
	r := must(c.NewRun(nil, nil))
	title := strings.Join(slices.Collect(noise(1000)), "")
	for i := range pages {
		p := pageOf(i, 1)
		p.Title = title
		check(t, r.Put(p))
	}
	check(t, c.Close())
	size := int(must(os.Stat(path)).Size())
	if size < 2*releaseFrom {
		t.Fatalf("the cache has only %d bytes", size)
	}

	c = must(OpenReadOnly(path))
	defer func() { check(t, c.Close()) }()
	r = must(c.Run(1))
	for range 2 { // the second time, the pages have been released
		for i := range pages {
			if p, _, err := r.Page(urlOf(i)); err != nil || p.Title != title {
				t.Fatalf("page %d has a title of %d bytes, %v", i, len(p.Title), err)
			}
		}
	}
	if resident := residentBytes(t, path); resident > size/2 {
		t.Errorf("%d of %d bytes are resident", resident, size)
	}
}
