package crawl

import (
	"fmt"
	"strings"
	"testing"
)

func sitemapFaultsOf(tb *testing.T, c *Crawler) string {
	faults, _ := stored(tb, c).SitemapFaults()
	return strings.ReplaceAll(fmt.Sprint(faults), c.scope.Root, "/")
}

func TestAURLSetMayListSitemaps(t *testing.T) {
	for first, want := range map[string]string{urlset("/a"): "a b", "<data/>": "feeds/1.xml feeds/2.xml"} {
		s := serve(t, routes{"/": html(""), "/sitemap.xml": text(urlset("/feeds/1.xml", "/feeds/2.xml")), "/feeds/1.xml": text(first), "/feeds/2.xml": text(urlset("/b"))})
		c := located(t, s.URL, guessing())
		listed, warned := list(t, c, s.URL+"/")
		equal(t, "listed", listed, want)
		equal(t, "warnings", warned, "")
		equal(t, "said", strings.Contains(sitemapFaultsOf(t, c), "is no sitemap index"), want == "a b")
		mentions(t, sitemapFaultsOf(t, c), "/sitemap.xml", "in place of whole URLs")
	}
}

func TestFaultsOfABuildsSitemap(t *testing.T) {
	for site, want := range map[string]string{"https://h.test": "", "http://localhost:1313": "the machine that built it"} {
		sitemap := urlset(site+"/", site+"/kept", site+"/new/", site+"/new/a", site+"/moved", site+"/unbuilt/", site+"/unbuilt/")
		c := located(t, project(t, map[string]string{"dist/sitemap.xml": sitemap, "dist/_redirects": "/moved /new/"}), guessing())
		list(t, c, "")
		got := sitemapFaultsOf(t, c)
		mentions(t, got, "{/unbuilt/ true", want)
		equal(t, got, strings.Count(got, "{"), 1+min(len(want), 1))
	}
}

func TestHreflangInASitemap(t *testing.T) {
	const links = `<x:link rel="alternate" hreflang="en" href="https://h.test/"/><x:link hreflang="de" href="/new/" rel="alternate"></x:link><x:link rel="alternate" media="print" href="/p"/>`
	sitemap := `<urlset xmlns:x="http://www.w3.org/1999/xhtml"><url><loc>https://h.test/</loc>` + links + `</url><url>` + links +
		`<loc>https://h.test/new/</loc></url><url><loc>https://h.test/kept</loc></url></urlset>`
	c := located(t, project(t, map[string]string{"dist/sitemap.xml": sitemap}), guessing())
	list(t, c, "")
	const both = "en https://h.test/index.html false;de https://h.test/new/index.html true;"
	for page, want := range map[string]string{"index.html": both, "new/index.html": both, "kept.html": ""} {
		got := ""
		for _, a := range stored(t, c).SitemapAlternates("https://h.test/" + page) {
			got += fmt.Sprint(a.Lang, " ", a.URL, " ", a.Relative, ";")
		}
		equal(t, page, got, want)
	}
}
