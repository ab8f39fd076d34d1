package crawl

import (
	"context"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/netip"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/weburl"
)

func credentialsOf(v visit) string {
	return strings.TrimSpace(v.header.Get("Authorization") + " " + v.header.Get("X-Token") + " " + v.header.Get("Cookie"))
}

func TestCredentialsKeepToTheirOrigin(t *testing.T) {
	other := serve(t, routes{"/map": text(urlset("/a"))})
	s := serve(t, routes{
		"/robots.txt": text("Sitemap: /map"), "/map": redirect(302, other.URL+"/map"),
		"/in/a": reply(302, "", "Location", other.URL+"/", "Set-Cookie", "loop=1"),
	})
	dir := writeFiles(t, map[string]string{"cookies.txt": strings.Join([]string{
		"\ufeff# Netscape HTTP Cookie File",
		"#HttpOnly_127.0.0.1\tFALSE\t/\tFALSE\t0\tid\t1",
		"127.0.0.1\tFALSE\t/in\tFALSE\t99999999999\tempty\t",
		"127.0.0.1\tFALSE\t/\tFALSE\t1\texpired\t1",
		".h.test\tTRUE\t/\tFALSE\t0\tforeign\t1",
	}, "\r\n")})
	c := located(t, strings.Replace(s.URL, "//", "//u:%70@", 1), Options{
		Header: http.Header{"x-token": {"t"}}, CookieFile: filepath.Join(dir, "cookies.txt"), Hosts: []string{other.URL},
	})
	equal(t, "start", c.Start(), s.URL+"/")
	list(t, c, "")
	fetch(t, c, "/in/a")
	equal(t, "robots.txt", credentialsOf(s.visits("/robots.txt")[0]), "Basic dTpw t id=1")
	equal(t, "a page", credentialsOf(s.visits("/in/a")[0]), "Basic dTpw t empty=; id=1")
	for _, target := range []string{"/robots.txt", "/map", "/"} {
		equal(t, "the other origin's "+target, credentialsOf(other.visits(target)[0]), "")
	}
}

func TestCertificates(t *testing.T) {
	s := newSite(t, nil)
	s.StartTLS()
	_, _, err := crawler(t, s.URL, Options{}).Locate(t.Context(), 1)
	fails(t, err, "certificate", "--ca-cert")
	dir := writeFiles(t, map[string]string{"ca.pem": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.Certificate().Raw}))})
	located(t, s.URL, Options{CACert: filepath.Join(dir, "ca.pem")})
	located(t, s.URL, Options{Insecure: true})
}

// fakeDNS says that inside.invalid is private, and any other name public.
type fakeDNS struct{}

func (fakeDNS) LookupNetIP(_ context.Context, _, host string) ([]netip.Addr, error) {
	if host == "inside.invalid" {
		return []netip.Addr{netip.MustParseAddr("10.0.0.1")}, nil
	}
	return []netip.Addr{netip.MustParseAddr("203.0.113.1")}, nil
}

// A proxy on loopback plays the public site, so nothing else is ever dialled.
func TestAPublicSiteCannotSteerUsInside(t *testing.T) {
	const public = "http://public.invalid"
	inside := serve(t, nil)
	proxy := serve(t, routes{
		public + "/robots.txt": text("Sitemap: " + inside.URL + "/map\nSitemap: http://inside.invalid/map"),
		public + "/":           html(""),
		public + "/a%2Fb|c":    html(""),
		public + "/address":    redirect(302, inside.URL),
		public + "/name":       redirect(302, "http://inside.invalid/"),
	})
	t.Setenv("HTTP_PROXY", proxy.URL)
	t.Setenv("http_proxy", proxy.URL)
	t.Setenv("NO_PROXY", "")
	t.Setenv("no_proxy", "")
	o := Options{Rate: new(0.0), resolver: fakeDNS{}}

	c := located(t, public, o)
	equal(t, "through the proxy", fetch(t, c, "/a%2Fb|c").Outcome, HTML)
	_, warned := list(t, c, "")
	equal(t, "sitemaps refused", strings.Count(warned, weburl.ErrGuarded.Error()), 2)
	for _, path := range []string{"/address", "/name"} {
		_, _, err := crawler(t, public+path, o).Locate(t.Context(), 9)
		fails(t, err, "private")
	}
	equal(t, "requests that got inside", len(inside.visits("")), 0)
	for _, v := range proxy.visits("") {
		equal(t, v.target+" is public", strings.HasPrefix(v.target, public), true)
	}
}

func TestTheGuardHoldsForANameAndForAnOpenConnection(t *testing.T) {
	s := serve(t, nil)
	f, err := NewFetcher(Options{})
	check(t, err)
	defer func() { check(t, f.(httpFetcher).Close()) }()
	for _, c := range []struct {
		url   string
		guard Guard
		want  Outcome
	}{
		{s.URL, weburl.Private, HTML},
		{s.URL, weburl.Public, Unknown},
		{strings.Replace(s.URL, "127.0.0.1", "localhost", 1), weburl.Public, Unknown},
	} {
		r, err := f.Fetch(t.Context(), Request{URL: c.url + "/", Guard: c.guard})
		check(t, err)
		equal(t, fmt.Sprint(c), r.Page.Outcome, c.want)
	}
	equal(t, "requests", len(s.visits("")), 1)
}
