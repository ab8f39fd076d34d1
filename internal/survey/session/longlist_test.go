package session

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
)

func TestAFilePastTheLimitIsRefusedBeforeItIsListed(t *testing.T) {
	defer func(limit int) { maxListed = limit }(maxListed)
	maxListed = 4 * showEvery
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<!DOCTYPE html>") }))
	defer server.Close()
	var list strings.Builder
	for i := range 2 * maxListed {
		fmt.Fprintf(&list, "/p/%d\n", i)
	}
	dir := t.TempDir()
	name := filepath.Join(dir, "list.txt")
	if err := os.WriteFile(name, []byte(list.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	listed := 0
	r := request(func(s *configs.Settings) { s.Cache, s.URLs = filepath.Join(dir, "site.linksonde"), name })
	r.Progress = func(p result.Progress) { listed = p.Listed }
	if _, err := Live(t.Context(), server.URL, r); !errors.Is(err, errLongList) || listed > 0 {
		t.Errorf("error %v, after %d URLs were listed", err, listed)
	}
}
