package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestABuildWithVersionsBehindALinkAndAScript(t *testing.T) {
	t.Parallel()
	dir, cache := writeFiles(t, map[string]string{
		"index.html":    `<noscript><meta http-equiv=refresh content="1; url=latest/"></noscript><script>location.replace("latest/" + location.hash)</script>`,
		"v2/index.html": anchors("a.html"), "v2/a.html": anchors("./", "../deep/b.html"), "v2/lost.html": anchors("./"), "old/v1/b.html": anchors("/"),
	}), newCache(t)
	for link, target := range map[string]string{"latest": "v2", "deep": "old/v1"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	crawlJSON(t, dir, cache, "--budget", "2").exits(0)
	r := crawlJSON(t, dir, cache, "--continue", "--budget", "all").exits(0).result()
	// Under a link to another depth, a file's relative links may lead elsewhere.
	expected{listed: 5, unreachable: "/old/v1/b.html /v2/lost.html", redirected: "/index.html"}.check(t, r, "http://dir.invalid")
	if got := strings.Join(r.Guesses, " "); !strings.Contains(got, "latest as v2") {
		t.Errorf("guesses: %s", got)
	}
	isExact(t, crawlJSON(t, dir, newCache(t), "--as-spelled").exits(0).result(), map[string]int{"unreachable": 4})
}

func TestABuildsRobotsAndHostHideNoAssetAndBreakNone(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, map[string]string{
		"index.html": anchors("/.netlify/functions/a", "/private/") + `<script src=/cdn-cgi/scripts/a.js></script><script src=/js/here.js></script><script src=/js/gone.js></script>`,
		"js/here.js": "", "private/index.html": "", "robots.txt": "User-agent: *\nDisallow: /js/\nDisallow: /private/",
		"sitemap.xml": urlset("https://site.invalid/"),
	})
	r := crawlJSON(t, dir, newCache(t)).exits(0).result()
	isExact(t, r, map[string]int{"broken-links": 0, "broken-assets": 1})
	if got := strings.Join(r.Guesses, " "); !strings.Contains(got, "/.netlify/functions/a, is left out (--platform none") || len(r.Warnings) > 0 {
		t.Errorf("guesses %q, warnings %q", got, r.Warnings)
	}
	isExact(t, crawlJSON(t, dir, newCache(t), "--platform", "none").exits(0).result(), map[string]int{"broken-links": 1, "broken-assets": 2})
}

func TestOrphansThatABuildsSitemapLeavesOutAreToldApart(t *testing.T) {
	t.Parallel()
	files := map[string]string{"index.html": "", "lost.html": "", "sitemap.xml": urlset("https://site.invalid/", "https://site.invalid/lost.html")}
	for i := range 12 {
		files[fmt.Sprintf("old%d.html", i)] = ""
	}
	dir := writeFiles(t, files)
	r := crawlJSON(t, dir, newCache(t)).exits(0).result()
	if got := strings.Join(r.Causes, " "); !strings.Contains(got, "lists 1 of the orphans. The other 12") {
		t.Errorf("causes: %s", got)
	}
	isExact(t, crawlJSON(t, dir, newCache(t), "--sitemap", filepath.Join(dir, "sitemap.xml")).exits(0).result(), map[string]int{"unreachable": 1})
}
