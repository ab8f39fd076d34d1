package unread

import "testing"

func TestHintOf(t *testing.T) {
	for _, c := range []struct {
		path, anchor string
		listed       bool
		want         Hint
	}{
		{"/toc.html", "", true, overview},
		{"/x.html", "Site Map", true, overview},
		{"/blog?p=2", "Older posts »", false, paged},
		{"/blog?p=7", "7", false, paged},
		{"/years/1984.html", "1984", true, noHint},
		{"/guide/index.html", "Guide", true, front},
		{"/package-tree.html", "", true, mentions},
		{"/small-stocking.html", "A tall street", true, noHint},
	} {
		if got := hintOf(c.path, c.anchor, c.listed); got != c.want {
			t.Errorf("%s %q: %d, want %d", c.path, c.anchor, got, c.want)
		}
	}
}
