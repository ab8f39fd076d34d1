// Package surveytest surveys small sites that a test writes out by hand.
package surveytest

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/session"
)

// Files are the contents of a directory, by name.
type Files map[string]string

// Pages are the answers of a server, by path and query. An answer is HTML, or a
// status such as "404" or "301 /new". Any other path answers 404.
type Pages map[string]string

// Links returns a link to each URL.
func Links(urls ...string) (html string) {
	for _, url := range urls {
		html += fmt.Sprintf(`<a href="%s">link</a>`, url)
	}
	return html
}

// Page returns a page with a body, which breaks no rule about titles, headings and the like.
func Page(title, body string) string {
	return fmt.Sprintf(`<html lang="en"><title>%s</title><meta name="description" content="About %[1]s"><h1>%[1]s</h1>`+"\n%s", title, body)
}

// An Option changes the settings of a survey.
type Option func(*configs.Settings)

// Write saves the files under a new temporary directory, and returns its path.
func (files Files) Write(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(content), 0o644))
	}
	return dir
}

// Survey reads the files as a directory. With a list, only those paths are listed.
func (files Files) Survey(t testing.TB, list ...string) *findings.Run {
	t.Helper()
	return Survey(t, files.Write(t), list)
}

// Serve serves the pages on loopback until the test ends, and returns the address.
func (pages Pages) Serve(t testing.TB) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer, ok := pages[r.URL.RequestURI()]
		code, location, _ := strings.Cut(answer, " ")
		status, err := strconv.Atoi(code)
		switch {
		case !ok:
			http.NotFound(w, r)
		case err == nil:
			w.Header().Set("Location", location)
			w.WriteHeader(status)
		default:
			w.Header().Set("Content-Type", "text/html")
			_, _ = io.WriteString(w, answer) // the client may have gone
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// Survey crawls the pages, with a list of paths or with none.
func (pages Pages) Survey(t testing.TB, list ...string) *findings.Run {
	t.Helper()
	return Survey(t, pages.Serve(t), list)
}

// Survey crawls a directory or an address with seed 1. The run's cache stays open until the test ends.
func Survey(t testing.TB, target string, list []string, options ...Option) *findings.Run {
	t.Helper()
	cache := filepath.Join(t.TempDir(), "site.linksonde")
	s, err := session.Live(t.Context(), target, session.Request{
		Notify: func(string) {}, Stdin: strings.NewReader(strings.Join(list, "\n")),
		Settings: func(s configs.Settings) (configs.Settings, error) {
			s.Cache, s.Seed = cache, new(uint64(1))
			if len(list) > 0 {
				s.URLs = "-"
			}
			for _, option := range options {
				option(&s)
			}
			return s, nil
		},
	})
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	r, err := s.Survey(t.Context())
	must(t, err)
	return r
}

// Faults returns the paths that break a rule, in order, with spaces between them.
func Faults(t testing.TB, r *findings.Run, rule string) string {
	t.Helper()
	check := r.Check(rule)
	if check == nil {
		t.Fatalf("the run did not check %s", rule)
	}
	var paths []string
	for _, f := range r.Faults(check) {
		paths = append(paths, r.Short(f.URL))
	}
	return strings.Join(paths, " ")
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
