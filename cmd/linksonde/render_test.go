package main

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/internal/fetch/queue/queuetest"
	"github.com/linksonde/linksonde/internal/fetch/render"
)

func needsBrowser(t *testing.T) {
	t.Helper()
	if _, err := render.Find(""); err != nil {
		t.Skip(err)
	}
}

// application serves a site whose pages are one empty shell. A script asks for
// each page's links, and adds them.
func application(t *testing.T) (*site, map[string]int) {
	r := routes{
		"/sitemap.xml": sitemapOf("/", "/a", "/b", "/dead-end", "/orphan", "/gone", "/old"),
		"/old":         redirectTo("/b"),
		"/app.js": respond(http.StatusOK, `fetch("/api" + location.pathname).then(r => r.json()).then(links => {
			for (const href of links) root.append(Object.assign(document.createElement("a"), {href, textContent: href}))
		})`, "Content-Type", "text/javascript"),
	}
	for path, links := range map[string][]string{
		"/": {"/a", "/gone"}, "/a": {"/", "/old", "/dead-end"}, "/b": {"/"}, "/dead-end": {}, "/orphan": {"/"},
	} {
		encoded, err := json.Marshal(links)
		must(t, err)
		r[path] = htmlPage(`<!doctype html><title>App</title><div id="root"></div><img src="/logo.png"><script src="/app.js"></script>`)
		r["/api"+path] = plainText(string(encoded))
	}
	return serve(t, r), map[string]int{
		"unreachable": 1, "trapped": 1, "broken": 1, "redirected": 1, "broken-links": 1,
	}
}

func warnsOfAShell(r linksonde.Result) bool {
	return strings.Contains(strings.Join(r.Warnings, " "), "--render")
}

func TestAPlainCrawlWarnsOfAShell(t *testing.T) {
	t.Parallel()
	s, _ := application(t)
	cache := newCache(t)
	if r := crawlJSON(t, s.URL, cache).exits(0).result(); !warnsOfAShell(r) {
		t.Errorf("warnings: %q", r.Warnings)
	}
	for _, flag := range []string{"--fresh", "--continue"} {
		crawlJSON(t, s.URL, cache, "--render", flag).refuses("without --render", "--cache")
	}
}

func TestRenderFindsTheTruth(t *testing.T) {
	t.Parallel()
	needsBrowser(t)
	s, truth := application(t)
	cache := newCache(t)
	rendered := crawlJSON(t, s.URL, cache, "--render", "--seed", "1").exits(0)
	r := rendered.result()
	if isExact(t, r, truth); warnsOfAShell(r) {
		t.Errorf("warnings: %q", r.Warnings)
	}
	if served := len(s.hits()); r.Run.Requests != served {
		t.Errorf("run.requests is %d, and the site served %d", r.Run.Requests, served)
	}
	if asked := strings.Join(s.takePages(), " "); strings.Count(asked, "/app.js") != 2 || strings.Count(asked, "/logo.png") != 1 {
		t.Errorf("want each asset checked once, and the script loaded once for all pages, got %s", asked)
	}
	replayJSON(t, cache).exits(0).sameAs(rendered)
	crawlJSON(t, s.URL, cache).refuses("with --render", "--cache")

	queue := queuetest.Start(t)
	startWorker(t, queue, "--concurrency", "2")
	crawlJSON(t, s.URL, newCache(t), "--render", "--seed", "1", "--nats", queue.ClientURL()).exits(0).sameAs(rendered)
}

func TestRenderRefusesWhatItCannotDo(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo()})
	crawlJSON(t, s.URL, newCache(t), "--render", "--browser", "no-such-browser").refuses("no-such-browser", "install")
	crawlJSON(t, s.URL, newCache(t), "--render-host", "cdn.example.com").refuses("--render")
	crawlJSON(t, s.URL, newCache(t), "--render", "--render-host", "example.com/path").refuses("not a host")
	crawlJSON(t, writeFiles(t, map[string]string{"index.html": ""}), newCache(t), "--render").refuses("directory", "serve it")
}
