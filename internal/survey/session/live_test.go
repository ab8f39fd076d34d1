package session

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
)

func TestAChangedDirectoryIsNeverContinued(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	// The cache is inside the directory, and is no change to it.
	crawl := func(budget configs.Budget, extend bool) (run, broken int) {
		s, err := Live(t.Context(), dir, Request{Continue: extend, Notify: func(string) {}, Settings: func(s configs.Settings) (configs.Settings, error) {
			s.Cache, s.Budget = filepath.Join(dir, "cache"), budget
			return s, nil
		}})
		if err != nil {
			t.Fatal(err)
		}
		defer s.Close()
		r, err := s.Survey(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return r.Run.Number, r.Measures["broken-links"].Certain.Low
	}
	write("index.html", "<a href=a.html>a</a>")
	write("a.html", "")
	crawl(1, false)
	if run, _ := crawl(2, true); run != 1 {
		t.Errorf("an unchanged directory went on as run %d", run)
	}
	write("index.html", "<a href=gone.html>a</a>")
	if run, broken := crawl(configs.All, true); run != 2 || broken != 1 {
		t.Errorf("a changed one gave run %d, with %d broken links", run, broken)
	}
}

func TestTheLoserOfARaceForACacheHearsThatItIsInUse(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cache")
	winner, err := createCache(path, "site")
	if err != nil {
		t.Fatal(err)
	}
	_, during := createCache(path, "site")
	if err := winner.Close(); err != nil {
		t.Fatal(err)
	}
	_, after := createCache(path, "site")
	for _, err := range []error{during, after} {
		if err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("got %v", err)
		}
	}
}
