package render

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// shared is the browser of all tests that leave it alive, or nil if there is none.
var shared *Browser

func TestMain(m *testing.M) {
	if program, err := Find(""); err == nil {
		shared = NewBrowser(program)
		defer shared.Close()
	}
	m.Run()
}

// A site serves fixed files and then a handler, and records what it is asked.
type site struct {
	*httptest.Server
	mu       sync.Mutex
	requests []*http.Request
}

func newSite(t testing.TB, files map[string]string, other http.HandlerFunc) *site {
	s := &site{}
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		s.requests = append(s.requests, r)
		s.mu.Unlock()
		if body, ok := files[r.URL.Path]; ok {
			w.Header().Set("Access-Control-Allow-Origin", "*")
			w.Header().Set("Content-Type", map[string]string{"": "text/html", ".js": "text/javascript", ".txt": "text/plain"}[path.Ext(r.URL.Path)])
			_, _ = io.WriteString(w, body)
		} else if other != nil {
			other(w, r)
		} else {
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(s.Close)
	return s
}

func (s *site) asked() []*http.Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.requests)
}

func (s *site) paths() string {
	var paths []string
	for _, r := range s.asked() {
		paths = append(paths, r.URL.Path)
	}
	slices.Sort(paths)
	return strings.Join(paths, " ")
}

func (s *site) request(path string) crawl.Request {
	return crawl.Request{URL: s.URL + path, Origin: s.URL, Guard: weburl.Private}
}

// A visitor is a Renderer with an Escort that never waits.
type visitor struct {
	*Renderer
	t       testing.TB
	notices sync.Map
}

func newVisitor(t testing.TB, o crawl.Options, hosts ...string) *visitor {
	if shared == nil {
		t.Skip(ErrNoBrowser)
	}
	o.Timeout, o.UserAgent = cmp.Or(o.Timeout, time.Minute), cmp.Or(o.UserAgent, "linksonde")
	r, err := shared.NewRenderer(o, hosts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return &visitor{Renderer: r, t: t}
}

func (v *visitor) AwaitTurn(context.Context, string, bool) error { return nil }
func (v *visitor) Notify(message string)                         { v.notices.Store(message, true) }

func (v *visitor) wasTold(text string) bool {
	for message := range v.notices.Range {
		if strings.Contains(message.(string), text) {
			return true
		}
	}
	return false
}

func (v *visitor) get(r crawl.Request) crawl.Response {
	v.t.Helper()
	response, err := v.Render(v.t.Context(), r, v)
	if err != nil {
		v.t.Error(err)
	}
	return response
}

// describe puts a page in a line: its problem, or its links and its redirect.
func describe(p crawl.Page) string {
	if p.Outcome != crawl.HTML {
		return "unknown: " + p.Problem
	}
	var words []string
	for _, link := range p.Links {
		words = append(words, weburl.Target(link.URL))
	}
	if p.Location != "" {
		words = append(words, "-> "+weburl.Target(p.Location))
	}
	return strings.Join(words, " ")
}

// script is a page that runs code, in which link(href) adds a link.
func script(code string) string {
	return `<!doctype html><body><script>const link = href => document.body.append(Object.assign(document.createElement("a"), {href}));` + code + `</script>`
}
