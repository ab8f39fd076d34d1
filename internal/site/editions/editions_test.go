package editions

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const root = "http://h/"

// copies returns the same pages under each directory.
func copies(pages int, dirs ...string) (urls []string) {
	for _, dir := range dirs {
		urls = append(urls, root+dir)
		for i := range pages {
			urls = append(urls, fmt.Sprintf("%s%stopic-%c.html", root, dir, 'a'+i))
		}
	}
	return urls
}

func find(listed []string, landing, picker string) []Edition {
	return Find(Site{
		Root: root, Landing: root + landing, Listed: slices.Values(listed),
		IsListed:    func(url string) bool { return slices.Contains(listed, url) },
		NeedsNoLink: func(url string) bool { return strings.Contains(url, "/stubs/") },
		ReadPicker:  func(string) []string { return NamesIn([]byte(picker)) },
	})
}

func TestFind(t *testing.T) {
	// A star marks the current edition, and a plus one that the picker offers.
	for _, c := range []struct {
		name            string
		listed          []string
		landing, picker string
		want            string
	}{
		{"versions", copies(2, "v1/", "v2/", "v3/"), "v2/", `["v1"]`, "v2/* v3/ v1/+"},
		{"the newest, if home is in none", copies(2, "docs/1.9/", "docs/1.10/", "docs/2.0-rc1/", "docs/dev/"), "", "", "docs/1.10/* docs/1.9/ docs/2.0-rc1/ docs/dev/"},
		{"a series stands for its patches", copies(2, "v1.1.0/", "v1.2.0/", "v1.2.1/"), "v1.2.1/", `"v1.2"`, "v1.2.1/*+ v1.2.0/+ v1.1.0/"},
		{"inside the current one", copies(2, "", "fr/", "pre-release/"), "", "", "* fr/ pre-release/"},
		{"an old version with other paths", append(copies(2, "v2/", "v3/"), root+"v1/other.html"), "v3/", "", "v3/* v2/ v1/"},
		{"versions of one page", copies(0, "v0.1/", "v0.2/", "dev/", "about/"), "v0.2/", "", "v0.2/* v0.1/ dev/"},
		{"code names in a picker", copies(2, "fox/", "owl/"), "owl/", "fox owl", "owl/*+ fox/+"},
		{"a large copy under any name", copies(9, "", "backup/"), "", "", "* backup/"},
		{"a few paths in common", copies(3, "cats/", "dogs/"), "cats/", "", ""},
		{"products", copies(9, "shop/kettle/", "shop/mill/"), "", "", ""},
		{"chapters", copies(3, "book/1/", "book/2/"), "", "", ""},
		{"archives", []string{root + "2019/01/", root + "2020/01/", root + "en/page/2/", root + "fr/page/2/"}, "", "", ""},
		{"departments", []string{root + "hr/", root + "hr/jobs", root + "it/", root + "it/help"}, "", "", ""},
		{"redirect stubs", copies(9, "", "stubs/"), "", "", ""},
	} {
		var got []string
		for _, e := range find(c.listed, c.landing, c.picker) {
			got = append(got, e.Dir[len(root):]+map[bool]string{true: "*"}[e.Current]+map[bool]string{true: "+"}[e.InPicker])
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestNestedEditions(t *testing.T) {
	set := NewSet(find(copies(2, "en/v1/", "en/v2/", "fr/v1/", "fr/v2/"), "en/v2/", ""))
	for path, want := range map[string]string{
		"fr/v1/a#b": "v1 a#b en/v2/a#b true", "fr/v2/a": "v2 a en/v2/a false", "en/v1": "v1  en/v2/ true", "fr/about": "fr about en/about false",
	} {
		e, rest := set.Of(root + path)
		if got := fmt.Sprint(e.Name(), " ", rest, " ", set.InCurrent(root + path)[len(root):], " ", set.IsOld(root+path)); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
	if e, _ := set.Of(root + "blog/a"); e != nil {
		t.Errorf("the blog is in %s", e.Dir)
	}
}

func TestNamedDir(t *testing.T) {
	for path, want := range map[string]string{"": "", "v2": "", "docs/v2/a/b": root + "docs/v2/", "fr/1.0/a": root + "fr/1.0/", "blog/2020/a": ""} {
		if got := NamedDir(root + path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}
