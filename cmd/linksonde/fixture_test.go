package main

import (
	"fmt"
	"html"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// routes maps a request target, spelled as it is sent, to its handler. A target
// with a query falls back on its path, and then any target on "*", or on a 404.
type routes map[string]http.Handler

// A hit is one line of a site's log.
type hit struct {
	target string
	header http.Header
	at     time.Time
}

// A site is a server on loopback that logs its requests.
type site struct {
	*httptest.Server
	mu     sync.Mutex
	routes routes
	log    []hit
}

// serve starts a site, which stops when the test ends.
func serve(t testing.TB, r routes) *site {
	s := newSite(t, r)
	s.Start()
	return s
}

// serveHandler starts a site that logs the requests to one handler.
func serveHandler(t testing.TB, handler http.Handler) *site { return serve(t, routes{"*": handler}) }

// newSite returns a site that waits for Start or StartTLS.
func newSite(t testing.TB, r routes) *site {
	s := &site{routes: maps.Clone(r)}
	s.Server = httptest.NewUnstartedServer(s)
	t.Cleanup(s.Close)
	return s
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path, _, _ := strings.Cut(r.RequestURI, "?")
	handler := http.NotFoundHandler()
	s.mu.Lock()
	s.log = append(s.log, hit{r.RequestURI, r.Header.Clone(), time.Now()})
	for _, key := range []string{r.RequestURI, path, "*"} {
		if found := s.routes[key]; found != nil {
			handler = found
			break
		}
	}
	s.mu.Unlock()
	handler.ServeHTTP(w, r)
}

// set edits the site while it runs.
func (s *site) set(target string, handler http.Handler) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.routes[target] = handler
}

// hits returns the log so far.
func (s *site) hits() []hit {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.log)
}

// takePages empties the log, and returns its targets, sorted, less those that
// are outside the budget.
func (s *site) takePages() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	var targets []string
	for _, h := range s.log {
		targets = append(targets, h.target)
	}
	s.log = nil
	return pagesAmong(targets)
}

// pagesAmong leaves out robots.txt and sitemaps, and sorts the rest.
func pagesAmong(targets []string) []string {
	pages := slices.DeleteFunc(targets, func(target string) bool {
		return target == "/robots.txt" || strings.Contains(target, "sitemap") && !strings.HasSuffix(target, ".html")
	})
	slices.Sort(pages)
	return pages
}

// respond answers with a body in which {origin} and {host} stand for the site's own.
// The headers are pairs of a name and a value.
func respond(status int, body string, headers ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		scheme := "http://"
		if r.TLS != nil {
			scheme = "https://"
		}
		own := strings.NewReplacer("{origin}", scheme+r.Host, "{host}", r.Host)
		for pair := range slices.Chunk(headers, 2) {
			w.Header().Set(pair[0], own.Replace(pair[1]))
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, own.Replace(body)) // the client may have left
	})
}

func htmlPage(body string) http.Handler {
	return respond(http.StatusOK, body, "Content-Type", "text/html")
}

func plainText(body string) http.Handler {
	return respond(http.StatusOK, body, "Content-Type", "text/plain")
}

// linksTo is a page with a link to each target.
func linksTo(targets ...string) http.Handler { return htmlPage(anchors(targets...)) }

func anchors(targets ...string) string {
	var page strings.Builder
	for _, target := range targets {
		fmt.Fprintf(&page, "<a href=\"%s\">link</a>\n", html.EscapeString(target))
	}
	return page.String()
}

func redirectTo(location string) http.Handler {
	return respond(http.StatusMovedPermanently, "", "Location", location)
}

// sitemapOf lists paths on the site's own origin, or whole URLs.
func sitemapOf(entries ...string) http.Handler { return xmlFile(urlset(entries...)) }

func xmlFile(body string) http.Handler {
	return respond(http.StatusOK, body, "Content-Type", "application/xml")
}

func urlset(entries ...string) string {
	var xml strings.Builder
	xml.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">` + "\n")
	for _, entry := range entries {
		if strings.HasPrefix(entry, "/") {
			entry = "{origin}" + entry
		}
		fmt.Fprintf(&xml, "<url><loc>%s</loc></url>\n", html.EscapeString(entry))
	}
	return xml.String() + "</urlset>\n"
}
