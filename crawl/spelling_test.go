package crawl

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/linksonde/linksonde/configs"
)

func guessing() Options { return Options{MergeSpellings: true, Platforms: configs.BuiltinPlatforms()} }

// stored returns the scope as a later run would read it.
func stored(t *testing.T, c *Crawler) *Scope {
	t.Helper()
	data, err := json.Marshal(c.scope)
	check(t, err)
	var s Scope
	check(t, json.Unmarshal(data, &s))
	return &s
}

func guessed(s *Scope) (lines string) {
	for _, g := range s.Guesses() {
		lines += g.Line + " | "
	}
	return lines
}

func TestSpellingsOfOnePage(t *testing.T) {
	s := serve(t, routes{})
	merging, plain := stored(t, located(t, s.URL, guessing())), stored(t, located(t, s.URL, Options{}))
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"/a%3Db", "/a=b", true},
		{"/%40ann/go_%28x%29", "/@ann/go_(x%29", true},
		{"/p?utm_source=x&UTM_Medium=y", "/p", true},
		{"/p?a=1&gclid=2&b=3", "/p?a=1&b=3", true},
		{"/p;JSESSIONID=1A?PHPSESSID=2&x=1", "/p?x=1", true},
		{"/a%2Fb", "/a/b", false},
		{"/a%3Fb", "/a?b", false},
		{"/a%253D", "/a=", false},
		{"/a%253D", "/a%3D", false},
		{"/p?a%3Db", "/p?a=b", false},
		{"/p?a=1%26b=2", "/p?a=1&b=2", false},
		{"/p?ref=x", "/p", false},
		{"/p?sid=7", "/p", false},
		{"/p?x=utm_source", "/p", false},
		{"/p;v=2", "/p", false},
		{"/a;jsessionid=1/b", "/a", false},
		{"/A", "/a", false},
		{"/a/", "/a", false},
	} {
		equal(t, c.a+" is "+c.b, merging.isSpellingOf(s.URL+c.a, s.URL+c.b), c.same)
		equal(t, c.a+" as spelled", plain.isSpellingOf(s.URL+c.a, s.URL+c.b), false)
		if said := merging.GuessesAbout(s.URL+c.a, s.URL+c.b); c.same && (len(said) == 0 || !strings.Contains(said[0].Line, "--as-spelled")) {
			t.Errorf("%s: the guess is not said: %v", c.a, said)
		}
	}
}

func TestASessionIDIsKnownByChanging(t *testing.T) {
	var visits atomic.Int64
	s := serve(t, routes{"/": func(w http.ResponseWriter, r *http.Request) {
		html(fmt.Sprintf(`<a href="/a?s=%032d&shop=%032d"></a><a href="/b?s=%032[1]d&shop=%032[2]d"></a>`, visits.Add(1), 7))(w, r)
	}})
	equal(t, "vertex", stored(t, located(t, s.URL, guessing())).Vertex(s.URL+"/a?s=1&shop=7"), s.URL+"/a?shop=7")
}

func TestTwinsNeedEvidence(t *testing.T) {
	const own = "https://www.h.test"
	for _, c := range []struct{ start, canonical, url, want string }{
		{"http://h.test/", "", "https://h.test/a", own + "/a"},
		{"http://www.h.test/", "", "http://www.h.test/a", own + "/a"},
		{own + "/", own + "/", "http://www.h.test/a", own + "/a"},
		{own + "/", own + "/", "https://h.test/a", "https://h.test/a"},
		{"http://www.h.test/", "https://h.test/", "https://h.test/a", own + "/a"},
		{"http://www.h.test/", "https://other.test/", "https://other.test/a", "https://other.test/a"},
		{"http://www.h.test/", "", "http://www.h.test.other.test/", "http://www.h.test.other.test/"},
	} {
		s := &Scope{Start: []string{c.start, own + "/"}, Root: own + "/"}
		if c.start == "http://h.test/" {
			s.Start = []string{c.start, "http://www.h.test/", own + "/"}
		}
		check(t, new(locator).adoptTwins(t.Context(), s, Page{Canonical: c.canonical}))
		equal(t, fmt.Sprint(c), s.Vertex(c.url), c.want)
	}
}

func TestACopyNeverAsksThePublishedSite(t *testing.T) {
	published := serve(t, routes{"*": html("live")})
	p := published.URL
	for name, c := range map[string]struct {
		start, base string
		routes      routes
		want        string
	}{
		"its own sitemap": {"/", "", routes{"/sitemap.xml": text(urlset(p+"/", p+"/a"))}, "/ /a"},
		"named in robots.txt": {"/", "", routes{
			"/robots.txt": text("Sitemap: " + p + "/maps/i.xml"), "/maps/i.xml": text(index(p+"/maps/1.xml", p+"/maps/2.xml")),
			"/maps/1.xml": text(urlset(p + "/a")), "/maps/2.xml": text(urlset(p + "/b")),
		}, "/a /b"},
		"in its directory": {"/docs/", "", routes{"/docs/": html(""), "/docs/sitemap.xml": text(urlset(p+"/docs/", p+"/docs/a"))}, "/docs/ /docs/a"},
		"moved to the root": {"/", "", routes{
			"/": html(`<link rel=canonical href="` + p + `/docs/">`), "/sitemap.xml": text(urlset(p+"/docs/", p+"/docs/a")),
		}, "/ /a"},
		"one section":   {"/", "", routes{"/sitemap.xml": text(urlset(p+"/en/", p+"/en/a"))}, "/en/ /en/a"},
		"moved deeper":  {"/pr/7/", "", routes{"/pr/7/": html(""), "/pr/7/sitemap.xml": text(urlset(p+"/", p+"/a"))}, "/pr/7/ /pr/7/a"},
		"given":         {"/", p + "/docs", routes{"/sitemap.xml": text(urlset("$SITE/a", p+"/docs/b", p+"/blog/"))}, "/a /b " + p + "/blog/"},
		"only a stray":  {"/", "", routes{"/sitemap.xml": text(urlset(p+"/a", "$SITE/b"))}, p + "/a /b"},
		"several sites": {"/", "", routes{"/sitemap.xml": text(urlset(p+"/a", "http://h.test/b"))}, p + "/a http://h.test/b"},
	} {
		s, o := serve(t, c.routes), guessing()
		o.BaseURL = c.base
		crawler := located(t, s.URL+c.start, o)
		listed, warned := list(t, crawler, s.URL)
		equal(t, name, listed, c.want)
		equal(t, name+": warnings", warned, "")
		equal(t, name+": said", strings.Contains(guessed(stored(t, crawler)), "--as-spelled"), !strings.Contains(c.want, p))
	}

	s := serve(t, routes{"/a": redirect(301, p+"/a"), "/b": reply(302, "", "Location", p+"/c", "Set-Cookie", "a=1")})
	c := located(t, s.URL, Options{BaseURL: p})
	equal(t, "a redirect to its published self", fetch(t, c, "/a").Outcome, Unknown)
	fetch(t, c, "/b")
	equal(t, "requests to the published site", len(published.visits("")), 0)
}

func TestARedirectToAnotherSpellingIsNoLoop(t *testing.T) {
	s := serve(t, routes{"/%40ann": redirect(301, "/@ann"), "/@ann": html("<title>Ann</title>")})
	equal(t, "title", fetch(t, located(t, s.URL, guessing()), "/%40ann").Title, "Ann")
}

func TestSitemapsThatAreHardToFind(t *testing.T) {
	for name, c := range map[string]struct {
		routes         routes
		listed, warned string
	}{
		"another name":      {routes{"/sitemap.xml": html("<p>no"), "/sitemap-index.xml": text(urlset("$SITE/a"))}, "/a", ""},
		"sitemaps as pages": {routes{"/sitemap.xml": text(urlset("$SITE/post-sitemap.xml", "$SITE/sitemap.html")), "/post-sitemap.xml": text(urlset("$SITE/a"))}, "/sitemap.html /a", ""},
		"only itself":       {routes{"/sitemap.xml": text(index("$SITE/sitemap.xml"))}, "", "/sitemap.xml names no sitemap but itself"},
		"refused":           {routes{"/sitemap.xml": reply(403, "")}, "", "403"},
		"all is refused":    {routes{"*": reply(403, "")}, "", "403"},
	} {
		s := serve(t, c.routes)
		crawler := located(t, s.URL, guessing())
		listed, warned := list(t, crawler, s.URL)
		equal(t, name, listed, c.listed)
		mentions(t, warned, c.warned)
		equal(t, name+": incomplete", crawler.ListIncomplete(), c.warned != "" && name != "all is refused")
	}
}

func TestLogoutLinksAreLeftWithCredentials(t *testing.T) {
	s := serve(t, routes{"/": html(`<a href=/session/end>Sign out</a>`)})
	o := guessing()
	anonymous := stored(t, located(t, s.URL, o))
	o.Header = http.Header{"Cookie": {"s=1"}}
	member := stored(t, located(t, s.URL, o))
	for path, want := range map[string]Placement{
		"/logout": Outside, "/users/sign_out": Outside, "/Account/LogOff.aspx": Outside, "/i.php?do=logout&t=1": Outside,
		"/session/end": Outside, "/j_security_logout": Outside, "/auth/logout.html": Outside, "/blog/logout-tips": Inside, "/catalogout": Inside,
	} {
		equal(t, path, member.Place(s.URL+path), want)
		equal(t, path+" without credentials", anonymous.Place(s.URL+path), Inside)
	}
}

func TestEachUsualNameOfASitemapIsFound(t *testing.T) {
	for _, name := range []string{"/sitemap_index.xml", "/sitemap-index.xml", "/wp-sitemap.xml", "/sitemap.xml.gz", "/sitemap/sitemap-index.xml"} {
		s := serve(t, routes{"/": html(""), name: text(urlset("/a"))})
		listed, _ := list(t, located(t, s.URL, guessing()), s.URL)
		equal(t, name, listed, "/a")
	}
}
