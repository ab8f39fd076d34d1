package pagers

import "testing"

func TestParse(t *testing.T) {
	for _, c := range []struct {
		path      string
		want      template
		number    int
		named, ok bool
	}{
		{"/blog/page/12/", template{"/blog/page/", "/"}, 12, true, true},
		{"/2019/05/page/3/", template{"/2019/05/page/", "/"}, 3, true, true},
		{"/c?page=2&size=48", template{"/c?page=", "&size=48"}, 2, true, true},
		{"/forum?start=50", template{"/forum?start=", ""}, 50, true, true},
		{"/v2/list-7.html", template{"/v2/list-", ".html"}, 7, false, true},
		{path: "/about"},
		{path: "/agent/007"},
		{path: "/page/12345678901234567890"},
	} {
		if got, number, named, ok := parse(c.path); got != c.want || number != c.number || named != c.named || ok != c.ok {
			t.Errorf("%s: %+v, number %d, named %v, ok %v", c.path, got, number, named, ok)
		}
	}
}
