package main

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

// Whatever a case's routes lack answers 404, so its broken assets are all that were asked for.
func TestWhatCountsAsAReference(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		home              string
		routes            routes
		assets, fragments string
	}{
		"elements that load a file": {
			home: `<img src=a><script src=b></script><video src=c poster=d><source src=e><track src=f></video><audio src=g></audio>` +
				`<embed src=h><object data=i></object><input type=image src=j><svg><image href=k /></svg><input src=no>`,
			assets: "/a /b /c /d /e /f /g /h /i /j /k",
		},
		"link elements": {
			home: `<link rel=stylesheet href=a><link rel=icon href=b><link rel=apple-touch-icon href=c><link rel=preload href=d>` +
				`<link rel=modulepreload href=e><link rel=manifest href=f><link rel=preconnect href=/no><link rel=dns-prefetch href=/nor>`,
			assets: "/a /b /c /d /e /f",
		},
		"srcset": {
			home:   "<img srcset='a,1 1x,b 2x,\n c 3x, data:image/gif;base64,R0lG 4x'><link rel=preload imagesrcset='d 9w,e 99w'>",
			assets: "/a,1 /b /c /d /e",
		},
		"CSS": {
			home:   `<link rel=stylesheet href=css/s.css><style>@import "a"; /* url(no) */</style><p style="background: url(b)">`,
			routes: routes{"/css/s.css": styleSheet(`@import url(c); /* @import "no"; */ p { background: url("../d") }`)},
			assets: "/a /b /css/c /d",
		},
		"template and textarea": {
			home:      `<template><img src=no><a href=#no></a><p id=a></template><textarea><img src=no><p id=b></textarea>` + anchors("#a", "#b"),
			fragments: "/#a /#b",
		},
		"fragments that need no target": {
			home:   anchors("#", "#top", "/p#ToP", "/p#:~:text=x", "/p#!/route", "/p#/route", "/file.pdf#page=2"),
			routes: routes{"/p": linksTo(), "/file.pdf": pdf},
		},
		"a text directive after an id": {
			home: anchors("/p#a:~:text=x", "/p#b:~:text=x"), routes: routes{"/p": htmlPage("<p id=a>")}, fragments: "/p#b",
		},
		"targets": {
			home:      anchors("/p#a", "/p#A", "/p#b", "/p#c", "/p#d%20e", "/p#%C3%A9", "/p#late"),
			routes:    routes{"/p": htmlPage(`<i id=a></i><a name=b></a><input name=c><p id=d%20e><p id=é></html><p id=late>`)},
			fragments: "/p#A /p#c",
		},
		"the page that is shown": {
			home:      `<iframe src=/dir/#a></iframe><iframe src=/dir/#b></iframe>` + anchors("/dir#a", "/dir#c"),
			routes:    routes{"/dir": redirectTo("/dir/"), "/dir/": htmlPage("<p id=a>")},
			fragments: "/dir/#b /dir/#c",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			all := routes{"/": htmlPage(c.home)}
			maps.Copy(all, c.routes)
			s := serve(t, all)
			r := crawlJSON(t, s.URL, newCache(t)).exits(0).result()
			wantReferences(t, r, "broken-assets", s.URL, c.assets, 0)
			wantReferences(t, r, "broken-fragments", s.URL, c.fragments, 0)
		})
	}
}

func TestABrokenFragmentSaysWhatMayBeMeant(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{
		"/":    linksTo("/p#Usage", "/p#isntall", "/p#step-3", "/app#made"),
		"/p":   htmlPage(`<p id=usage><p id=install><p id=step-2>`),
		"/app": htmlPage(`Text<script>build()</script>`),
	})
	holdsAll(t, invoke(t, "crawl", s.URL, "--cache", newCache(t), "--format", "github").exits(0).stdout,
		"/p#Usage (#usage was probably meant)", "/p#isntall (#install was probably meant)", "/p#step-3 (the page has no such target)",
		"/app#made (the page has no such target; if its scripts add one, --render finds it)")
}

// loadsEach crawls a page that loads each of some paths both from its own site and from another.
func loadsEach(t *testing.T, paths routes, flags ...string) (_ outcome, own, other *site) {
	own, other = serve(t, paths), serve(t, paths)
	var home string
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		home += fmt.Sprintf("<img src=%s><img src=%s%[1]s>", path, other.URL)
	}
	own.set("/", htmlPage(home))
	return crawlJSON(t, own.URL, newCache(t), append(flags, "--check", "assets,external")...).exits(0), own, other
}

func TestAnAnswerToHEADBreaksNothing(t *testing.T) {
	t.Parallel()
	onHEAD := func(answer http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			map[string]http.Handler{http.MethodHead: answer, http.MethodGet: image}[r.Method].ServeHTTP(w, r)
		})
	}
	crawled, own, other := loadsEach(t, routes{
		"/404": onHEAD(http.NotFoundHandler()), "/405": onHEAD(respond(http.StatusMethodNotAllowed, "")), "/hangs": onHEAD(silence),
		"/gone": http.NotFoundHandler(),
	})
	wantReferences(t, crawled.result(), "broken-assets", own.URL, "/gone", 0)
	wantReferences(t, crawled.result(), "broken-external", other.URL, "/gone", 0)
}

var silence = http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })

func TestARefusedReferenceIsUnknownWithItsReason(t *testing.T) {
	t.Parallel()
	crawled, own, other := loadsEach(t, routes{
		"/999": respond(999, ""), "/401": respond(http.StatusUnauthorized, ""), "/429": respond(http.StatusTooManyRequests, ""),
		"/challenge": respond(http.StatusForbidden, "", "Cf-Mitigated", "challenge"), "/timed": silence,
	}, "--timeout", "2s")
	for name, origin := range map[string]string{"broken-assets": own.URL, "broken-external": other.URL} {
		wantReferences(t, crawled.result(), name, origin, "", 5)
		for url, reason := range crawled.result().Measures[name].Unknown.Reasons {
			holdsAll(t, reason, strings.TrimPrefix(url, origin+"/"))
		}
	}
}

func TestAnAssetsBodyIsNotDownloaded(t *testing.T) {
	t.Parallel()
	const size, chunk = 1 << 30, 1 << 16
	var sent atomic.Int64
	crawled, own, other := loadsEach(t, routes{"/film": http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "video/mp4")
		for data := bytes.Repeat([]byte{1}, chunk); sent.Add(chunk) < size; {
			if _, err := w.Write(data); err != nil {
				return
			}
		}
	})})
	wantReferences(t, crawled.result(), "broken-assets", own.URL, "", 0)
	wantReferences(t, crawled.result(), "broken-external", other.URL, "", 0)
	if sent.Load() > size/16 { // the sockets' buffers take some
		t.Errorf("%d bytes were sent", sent.Load())
	}
}

func TestOneMissingLogoIsOneFinding(t *testing.T) {
	t.Parallel()
	pages := map[string]string{"index.html": ""}
	for i := range 50 {
		name := fmt.Sprint("posts/", i, ".html")
		pages[name], pages["index.html"] = `<header><img alt=Logo src=/logo.png></header>`+anchors("/"), pages["index.html"]+anchors(name)
	}
	cache := crawled(t, writeFiles(t, pages))
	if text := invoke(t, "replay", cache).exits(0).stdout; strings.Count(text, "/logo.png") != 1 || !strings.Contains(text, "Restore /logo.png (404), or correct the reference in the header.\n     50 pages.") {
		t.Errorf("the text is\n%s", text)
	}
	for _, format := range []string{"markdown", "html", "json", "github", "junit"} {
		holdsAll(t, invoke(t, "report", cache, "--format", format).exits(0).stdout, "logo.png")
	}
}
