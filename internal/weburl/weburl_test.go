package weburl

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestResolve(t *testing.T) {
	base := NewBase("http://h/a/b?q")
	for ref, want := range map[string]string{
		"":                          "http://h/a/b?q",
		"?":                         "http://h/a/b?",
		"c?z=1&a=2#f":               "http://h/a/c?z=1&a=2",
		" ../..\n/c ":               "http://h/c",
		"HTTP://u:p@H:80/x/%2E./p":  "http://h/p",
		"//bücher.test":             "http://xn--bcher-kva.test/",
		"/caf%c3%a9/é/%7Eu/%2f?%41": "http://h/caf%C3%A9/%C3%A9/~u/%2F?A",
		"/100%/%%34%31":             "http://h/100%/%%341",
		"https://0x7f.1:443":        "https://127.0.0.1/",
		"tel:1":                     "",
		"http://a b/":               "",
	} {
		if got, err := base.Resolve(ref); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", ref, got, err, want)
		}
	}
}

func TestWebPlatformCases(t *testing.T) {
	dir := os.Getenv("LINKSONDE_TESTDATA")
	if dir == "" {
		t.Skip("LINKSONDE_TESTDATA is not set")
	}
	data, err := os.ReadFile(filepath.Join(dir, "url", "urltestdata.json"))
	if err != nil {
		t.Fatal(err)
	}
	var items []json.RawMessage
	if err := json.Unmarshal(data, &items); err != nil {
		t.Fatal(err)
	}
	count := 0
	for _, item := range items {
		var c struct{ Input, Base, Href, Protocol, Host string }
		if json.Unmarshal(item, &c) != nil { // a comment
			continue
		}
		base, err := Normalize(c.Base)
		if err != nil {
			continue
		}
		count++
		var want string
		if c.Protocol == "http:" || c.Protocol == "https:" {
			href, _, _ := strings.Cut(c.Href, "#")
			want = c.Protocol + "//" + c.Host + NormalEscapes(Target(href))
		}
		if got, _ := NewBase(base).Resolve(c.Input); got != want {
			t.Errorf("%q on %s: got %q, want %q", c.Input, c.Base, got, want)
		}
	}
	t.Logf("%d cases", count)
}

var pieces = []string{
	"http://", "https://", "h", "a.b", "xn--", "1.2.3.4", "0x1", "01", ":80", ":8080", ":443", ":", "@", "-", "/", "//", ".", "..",
	"../", "./", "?", "#", "%", "%2e", "%2F", "%41", "%c3", "é", "\xff", "\ufffd", "\u0085", " ", "\t", `\`, "|", "^", "'", `"`, "{", "`", "[", "C:", "&=", "~", "\x7f",
}

func TestFastPathAgreesWithTheStandard(t *testing.T) {
	refs := rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 8)
	for seed := range 10_000 {
		ref := strings.Join(refs.Example(seed), "")
		checkResolve(t, "http://h/a//b/c?x/y", ref)
		checkResolve(t, "https://h:8080/", "http://"+ref)
	}
}

func FuzzResolve(f *testing.F) {
	for _, piece := range pieces {
		f.Add("http://h/a/b", "../x"+piece)
	}
	f.Fuzz(checkResolve)
}

func checkResolve(t *testing.T, base, ref string) {
	base, _ = Normalize(base)
	b := NewBase(base)
	want, err := b.resolveStandard(ref)
	if got, ok := b.resolvePlain(ref); ok && got != want {
		t.Fatalf("%q on %q: got %q, want %q, %v", ref, base, got, want, err)
	}
	if got, longErr := b.resolveLong(ref); got != want && len(ref) < maxHost {
		t.Fatalf("%q on %q, as a long one: got %q, %v, want %q, %v", ref, base, got, longErr, want, err)
	}
	if again, againErr := Normalize(want); err == nil && againErr == nil && again != want {
		t.Fatalf("%q on %q: %q is not normal: %q", ref, base, want, again)
	}
}

// The standard's parser would take minutes over some of these.
func TestLongReferences(t *testing.T) {
	long := strings.Repeat("é", 1<<20)
	for ref, want := range map[string]string{
		"http://" + long + "@h/a": "http://h/a", `\/u:` + long + "@@h": "http://h/", "HTTPS:" + long + "@h": "https://h/",
		"/a b#" + long: "http://base/a%20b", "ftp://" + long + "@h": ErrScheme.Error(), "data:," + long: ErrScheme.Error(),
		"http://" + long: ErrMalformed.Error(), "/a b/" + strings.Repeat("./", 1<<20): errTooLong.Error(), "/a b" + long: "too long to fetch",
	} {
		got, err := NewBase("http://base/").Resolve(ref)
		if err != nil {
			got = err.Error()
		} else if len(got) > MaxLength {
			got = "too long to fetch"
		}
		if got != want {
			t.Errorf("%.20q: got %q, want %q", ref, got, want)
		}
	}
}

func TestSharesCredentials(t *testing.T) {
	for _, c := range []struct {
		origin, url string
		want        bool
	}{
		{"http://h", "http://h/a", true},
		{"http://h", "https://h/a", true},
		{"https://h", "http://h/a", false},
		{"http://h:81", "https://h:81/", false},
		{"http://h", "http://h:81/", false},
		{"http://h", "http://h.other/", false},
		{"http://h", "http://www.h/", false},
		{"", "http://h/", false},
	} {
		if got := SharesCredentials(c.origin, c.url); got != c.want {
			t.Errorf("%s to %s: %v", c.origin, c.url, got)
		}
	}
}

func TestPatterns(t *testing.T) {
	for text, c := range map[string]struct{ yes, no string }{
		"404.html":           {"/404.html /en/404.html?x", "/x404.html /404.html/a"},
		"/admin/*":           {"/admin/ /admin/a/b?c", "/admin /x/admin/a"},
		"/admin/":            {"/admin/ /admin/a", "/administer"},
		"/":                  {"/ /?a", "/a"},
		"*.pdf":              {"/a/b.pdf /b.pdf?v=1", "/b.pdfs"},
		"tag/*":              {"/tag/a /blog/tag/a", "/hashtag/a"},
		"*?sort=*":           {"/a?sort=up", "/a/sort=up"},
		"/café":              {"/caf%C3%A9", "/cafe"},
		"HTTP://H:80/a/*":    {"/a/b", "/b/a/c"},
		"http://*/x":         {"/x", "/y"},
		"https://other/docs": {"", "/docs"},
	} {
		patterns, err := CompilePatterns([]string{text})
		if err != nil {
			t.Fatal(err)
		}
		for targets, want := range map[string]bool{c.yes: true, c.no: false} {
			for target := range strings.FieldsSeq(targets) {
				if patterns.Match("http://h"+target) != want {
					t.Errorf("%s on %s: want %v", text, target, want)
				}
			}
		}
	}
	for _, text := range []string{"", `^/a`, `\.pdf$`, "http://a b/", "*.pdf$", ".*pdf", "/admin/.*", "/a/*,/b/*", "*.pdf,*.zip"} {
		if _, err := CompilePatterns([]string{text}); err == nil {
			t.Errorf("%q compiles", text)
		}
	}
}
