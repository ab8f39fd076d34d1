package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func TestContentTypesAsServersWriteThem(t *testing.T) {
	t.Parallel()
	var cases []siteCase
	for _, types := range [][]string{
		{"text/html, text/html"}, {"text/plain", "text/html"}, {"text/html charset=utf-8"}, {"html"}, {"text/html", "*/*"},
		{"text/html; charset=utf-8, text/html"}, {"application/xhtml+xml"},
	} {
		page := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header()["Content-Type"] = types
			_, _ = io.WriteString(w, "<html>"+anchors("/a")) // the client may have left
		})
		cases = append(cases, siteCase{name: fmt.Sprint(types), routes: routes{"/": page}, plain: "/a", list: "/ /a", want: expected{listed: 2}})
	}
	checkSites(t, append(cases, siteCase{
		name:   "an encoding on the first of two",
		routes: routes{"/": respond(http.StatusOK, "<a href=/\xe4>", "Content-Type", "text/html;charset=windows-1251, text/html")},
		plain:  "/%D0%B4", list: "/ /д",
		want: expected{listed: 2},
	}, siteCase{
		name:   "XHTML, with an empty script",
		routes: routes{"/": respond(http.StatusOK, `<html><script src="a.js"/>`+anchors("/a"), "Content-Type", "application/xhtml+xml")},
		plain:  "/a", list: "/ /a",
		want: expected{listed: 2},
	}))
}

func TestFilesThatSitesGetWrong(t *testing.T) {
	t.Parallel()
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("User-agent: *\r\nDisallow: /private")
	must(t, err)
	live := serve(t, routes{"/sitemap.xml": sitemapOf("/")})
	checkSites(t, []siteCase{{
		name:   "robots.txt in UTF-16",
		routes: routes{"/": linksTo("/private"), "/robots.txt": plainText(wide)},
		list:   "/", requests: "/",
		want: expected{listed: 1, blocked: "/private"},
	}, {
		name:   "a sitemap in a Windows code page",
		routes: routes{"/": linksTo("/caf%C3%A9")},
		plain:  "/caf%C3%A9", list: "/ /caf\xe9",
		want: expected{listed: 2, warnings: []string{"windows-1252"}},
	}, {
		name:   "a staging site's robots.txt names the live site's sitemap",
		routes: routes{"/": linksTo(), "/robots.txt": plainText("Sitemap: " + live.URL + "/sitemap.xml")},
		plain:  "/a", list: "/ /a",
		want: expected{listed: 2, unreachable: "/a"},
	}})
}

func TestLinksWithTheWrongSchemeAreWarnedOf(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name:   "on the start page",
		routes: routes{"/": linksTo("https://{host}/a")},
		plain:  "/a", list: "/ /a",
		want: expected{listed: 2, unreachable: "/a", warnings: []string{"--base-url https://127.0.0.1", "--base-url"}},
	}})
}

func TestARedirectThatAddsADroppedParameterIsNoLoop(t *testing.T) {
	t.Parallel()
	checkSites(t, []siteCase{{
		name: "a session's id",
		routes: routes{
			"/": redirectTo("/?sid=1"), "/?sid=1": linksTo("/a?ref=x", "/loop", "/?sid=1"),
			"/a": respond(http.StatusFound, "", "Location", "/a?sid=2", "Set-Cookie", "sid=2"), "/a?sid=2": linksTo("/b?sid=2"),
			"/loop": redirectTo("/loop?sid=3"),
		},
		plain: "/b", list: "/ /a /b", flags: []string{"--drop-param", "sid,ref"},
		want: expected{listed: 3, brokenLinks: "/loop"},
	}})
}

func TestAnEditInTheSecondOfTheCrawlIsSeen(t *testing.T) {
	t.Parallel()
	second := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	for name, etag := range map[string]string{"a date alone": "", "nginx's ETag": fmt.Sprintf(`"%x-16"`, second.Unix())} {
		page := func(target string) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Date", second.Format(http.TimeFormat))
				validated(anchors(target), etag, second, new(atomic.Int64)).ServeHTTP(w, r)
			})
		}
		t.Run(name, func(t *testing.T) {
			s, cache := siteCase{routes: routes{"/": linksTo("/hub"), "/hub": page("/a")}, plain: "/a /b", list: "/ /a /b"}.serve(t), newCache(t)
			crawlJSON(t, s.URL, cache).exits(0)
			s.set("/hub", page("/b"))
			expected{listed: 3, unreachable: "/a"}.check(t, crawlJSON(t, s.URL, cache).exits(0).result(), s.URL)
		})
	}
}

func TestBrokenRedirectsShowTheirChain(t *testing.T) {
	t.Parallel()
	s, cache := siteCase{list: "/ /old /a", routes: routes{
		"/": linksTo("/old", "/a"), "/old": redirectTo("/gone"), "/a": redirectTo("/b"), "/b": redirectTo("/a"),
	}}.serve(t), newCache(t)
	crawlJSON(t, s.URL, cache).exits(0)
	report := invoke(t, "report", cache, "--format", "markdown").exits(0).stdout
	for _, chain := range []string{"`/old` is gone (it redirects to `/gone`, which answers 404)", "`/a` is gone (a redirect loop through `/b`)"} {
		if !strings.Contains(report, chain) {
			t.Errorf("the report lacks %s:\n%s", chain, report)
		}
	}
}

func TestOddFileNames(t *testing.T) {
	t.Parallel()
	hrefs := map[string]string{
		"100% sure.html": "100% sure.html", "a#b.html": "a%23b.html", "a%20b.html": "a%2520b.html", "c++ (1);x=[2].HTM": "c++ (1);x=[2].HTM",
		"line\nbreak.html": "line%0Abreak.html", "a:b.html": "./a:b.html", `back\slash.html`: "back%5Cslash.html", "..html": "..html",
		"caf\xe9/men\xfa.html": "caf%E9/men%FA.html", "d.html/index.html": "d.html", ".well-known/a.html": ".well-known/a", "a|b^.html": "a%7Cb^.html",
	}
	dir, links := t.TempDir(), anchors("book.xhtml")
	for name, href := range hrefs {
		path := filepath.Join(dir, name)
		if os.MkdirAll(filepath.Dir(path), 0o755) != nil || os.WriteFile(path, []byte(anchors("/")), 0o644) != nil {
			delete(hrefs, name) // this file system forbids it
		} else {
			links += anchors(href)
		}
	}
	must(t, os.WriteFile(filepath.Join(dir, "index.html"), []byte(links), 0o644))
	must(t, os.WriteFile(filepath.Join(dir, "book.xhtml"), []byte("<title/>"+anchors("/")), 0o644))
	expected{listed: len(hrefs) + 2}.check(t, crawlJSON(t, dir, newCache(t)).exits(0).result(), "")
}

func TestADirectoryBehindASymbolicLink(t *testing.T) {
	t.Parallel()
	parent := writeFiles(t, map[string]string{"build/index.html": anchors("a.html", "loop/a.html", "dangling.html"), "build/a.html": anchors("/")})
	for name, target := range map[string]string{"current": "build", "build/loop": ".", "build/dangling.html": "gone"} {
		if err := os.Symlink(target, filepath.Join(parent, name)); err != nil {
			t.Skip(err)
		}
	}
	r := crawlJSON(t, filepath.Join(parent, "current"), newCache(t)).exits(0).result()
	expected{listed: 2, brokenLinks: "/dangling.html"}.check(t, r, "http://dir.invalid")
}

func TestTheBodyOfAFileIsNotDownloaded(t *testing.T) {
	t.Parallel()
	var sent atomic.Int64
	file := func(status int, contentType string) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header()["Content-Type"] = strings.Fields(contentType)
			w.WriteHeader(status)
			for n, err := 0, error(nil); err == nil; sent.Add(int64(n)) {
				n, err = w.Write(make([]byte, 64<<10))
			}
		})
	}
	s := siteCase{list: "/ /film /untyped /gone", routes: routes{
		"/":     linksTo("/film", "/untyped", "/gone"),
		"/film": file(http.StatusOK, "video/mp4"), "/untyped": file(http.StatusOK, ""), "/gone": file(http.StatusNotFound, "text/html"),
	}}.serve(t)
	expected{listed: 4, broken: "/gone", brokenLinks: "/gone"}.check(t, crawlJSON(t, s.URL, newCache(t)).exits(0).result(), s.URL)
	if s.Close(); sent.Load() >= 32<<20 { // less than this fits in the sockets' buffers
		t.Errorf("%d bytes were sent", sent.Load())
	}
}
