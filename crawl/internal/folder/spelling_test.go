package folder

import (
	"os"
	"path/filepath"
	"testing"
)

func TestNamesAreSpeltAsListed(t *testing.T) {
	const listed = "Docs/cafe\u0301.html"
	s := New(t.TempDir(), "http://h/")
	if err := os.Mkdir(filepath.Dir(s.path(listed)), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(s.path(listed), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{listed: listed, "docs/CAF\u00c9.html": listed, "docs/new.html": "Docs/new.html"} {
		if got := s.spelt(name); got != want {
			t.Errorf("%q is spelt %q, want %q", name, got, want)
		}
	}
}

func TestANameInAnotherCaseIsNoted(t *testing.T) {
	s := New(t.TempDir(), "http://h/")
	s.noteCase("About.html", "about.html")
	s.noteCase("caf\u00e9.html", "cafe\u0301.html")
	s.noteCase("latest/a.html", "v2/a.html")
	if got := s.Miscased(); len(got) != 1 || got["About.html"] != "about.html" {
		t.Errorf("noted %v", got)
	}
}
