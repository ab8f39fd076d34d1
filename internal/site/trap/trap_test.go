package trap

import (
	"fmt"
	"testing"
)

func observe(f *Finder, p Page) {
	var families []ID
	for _, path := range p.New {
		families = append(families, f.Family(path))
	}
	f.Observe(p, families)
}

func TestFacetsThatAreAllCopiesAreLeft(t *testing.T) {
	for canonical, left := range map[string]bool{"/shop": true, "": false} {
		f := NewFinder(func(string) bool { return false })
		for i := range 70 { // each pair of facets is met once
			path := fmt.Sprintf("/shop?%c=1&%c=1", 'a'+i/10, 'k'+i%10)
			observe(f, Page{Path: path, Canonical: canonical, Items: true, New: []string{path + "&y=1", path + "&z=1"}})
		}
		for path, want := range map[string]bool{"/shop?x=1&y=1": left, "/shop?page=2": false, "/blog?x=1&y=1": false} {
			if got := f.IsLeft(path, f.Family(path)); got != want {
				t.Errorf("with the canonical %q, %s is left: %v", canonical, path, got)
			}
		}
	}
}

func TestCopiesInThePathAreLeftButNotAPager(t *testing.T) {
	for growth, left := range map[int]bool{1: false, 3: true} {
		f := NewFinder(func(string) bool { return false })
		for i := range 70 {
			path := fmt.Sprintf("/shop/%c/%c", 'a'+i/10, 'k'+i%10)
			observe(f, Page{Path: path, Canonical: "/shop", New: []string{path + "/x", path + "/y", path + "/z"}[:growth]})
		}
		if f.IsLeft("/shop/x/y", 0) != left || f.IsLeft("/shop/x/", 0) {
			t.Errorf("with %d new URLs a page: %v", growth, f.Traps())
		}
	}
}

func TestIDsThatChooseThePageAreNoSessions(t *testing.T) {
	for distinct, want := range map[uint64]Kind{5: Sessions, 1000: Records} {
		f := NewFinder(func(string) bool { return false })
		path := func(i uint64) string {
			return fmt.Sprintf("/commit?id=%016x%016x", (i+1)*0x9e3779b97f4a7c15, (i+1)*0xc2b2ae3d27d4eb4f)
		}
		for i := range uint64(150) {
			observe(f, Page{Path: path(i), Content: 1 + i%distinct, New: []string{path(i + 1)}})
		}
		if traps := f.Traps(); len(traps) != 1 || traps[0].Kind != want {
			t.Errorf("with %d distinct pages: %v", distinct, traps)
		}
	}
}
