package urlshape

import (
	"cmp"
	"testing"
)

func TestNumber(t *testing.T) {
	for _, c := range []struct {
		path      string
		want      Series
		number    int
		named, ok bool
	}{
		{"/blog/page/12/", Series{"/blog/page/", "/"}, 12, true, true},
		{"/2019/05/page/3/", Series{"/2019/05/page/", "/"}, 3, true, true},
		{"/c?page=2&size=48", Series{"/c?page=", "&size=48"}, 2, true, true},
		{"/forum?start=50", Series{"/forum?start=", ""}, 50, true, true},
		{"/v2/list-7.html", Series{"/v2/list-", ".html"}, 7, false, true},
		{path: "/about"},
		{path: "/agent/007"},
		{path: "/page/12345678901234567890"},
	} {
		if got := Number(c.path); got != (Numbered{c.want, c.number, c.ok, c.named}) {
			t.Errorf("%s: %+v", c.path, got)
		}
	}
}

func TestFirstPage(t *testing.T) {
	for path, want := range map[string]string{
		"/blog/page/2/": "/blog/", "/blog/page2/index.html": "/blog/", "/page/3?q=tea": "/?q=tea", "/post/comment-page-2/": "/post/",
		"/shop?page=2": "/shop", "/shop?page=2&size=48": "/shop?size=48", "/shop?size=48&offset=96": "/shop?size=48",
		"/page2.html": "", "/pages/7": "", "/?page_id=2": "", "/homepage2": "", "/blog/page/2/comments": "", "/shop?page=2b": "", "/about": "",
	} {
		if got, later := FirstPage(path); later != (want != "") || got != cmp.Or(want, path) {
			t.Errorf("%s: %q, %v; want %q", path, got, later, want)
		}
	}
}
