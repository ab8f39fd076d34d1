package crawl

import (
	"encoding/json"
	"math"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
)

func TestNew(t *testing.T) {
	for target, want := range map[string]string{
		"www.Example.test":          "https://www.example.test/ example.test",
		"localhost:8080/a#b":        "https://localhost:8080/a localhost:8080",
		"http://u:p@h.test/?u=1":    "http://h.test/?u=1 h.test",
		"h.test/go?to=http://other": "https://h.test/go?to=http://other h.test",
	} {
		c := crawler(t, target, Options{})
		equal(t, target, c.Start()+" "+c.Site(), want)
	}
}

func TestNewRefusesBadInput(t *testing.T) {
	dir := writeFiles(t, map[string]string{"notes": "secret words\n"})
	file := filepath.Join(dir, "notes")
	for want, c := range map[string]struct {
		target string
		o      Options
	}{
		"not a valid URL": {target: "http://u:secret@a b/"},
		"http or https":   {target: "ftp://u:secret@h.test/"},
		"no directory":    {target: "./missing"},
		"is a file":       {target: file},
		"index.html":      {target: dir},
		"--base-url":      {o: Options{BaseURL: "https://h.test/?a"}},
		"--rate":          {o: Options{Rate: new(math.NaN())}},
		"--timeout":       {o: Options{Timeout: -1}},
		"--concurrency":   {o: Options{Concurrency: -1}},
		"--header":        {o: Options{Header: http.Header{"A": {"secret\n"}}}},
		"--basic-auth":    {o: Options{BasicAuth: "secret"}},
		"--cookies":       {o: Options{CookieFile: file}},
		"--ca-cert":       {o: Options{CACert: file}},
		"--include":       {o: Options{Include: []string{"^/a"}}},
		"--exclude":       {o: Options{Exclude: []string{""}}},
		"--host":          {o: Options{Hosts: []string{"h.test/a"}}},
		"--drop-param":    {o: Options{DropParams: []string{"a=1"}}},
		"CSS selector":    {o: Options{Selector: "a["}},
	} {
		if c.target == "" {
			c.target = "h.test"
		}
		_, err := New(c.target, c.o)
		fails(t, err, want, "; ")
		equal(t, want+" tells a secret", strings.Contains(err.Error(), "secret"), false)
	}
}

func TestRoot(t *testing.T) {
	for hops, want := range map[string]string{
		"http://h/docs/a?b/c":                         "http://h/docs/",
		"http://h/docs":                               "http://h/",
		"http://h/docs http://h/docs/":                "http://h/docs/",
		"http://h/ http://h/en/":                      "http://h/",
		"http://h/docs https://www.h/docs/":           "https://www.h/docs/",
		"http://h/d http://h/d/ http://h/d/v2/":       "http://h/d/",
		"http://h/docs/latest/ http://h/docs/3/intro": "http://h/docs/",
	} {
		equal(t, hops, rootOf(strings.Fields(hops)), want)
	}
}

func TestTheScopeFollowsTheStart(t *testing.T) {
	secure := newSite(t, routes{"/docs/": html(""), "/robots.txt": text("User-agent: *\nDisallow: /docs/no")})
	secure.EnableHTTP2 = true
	secure.StartTLS()
	plain := serve(t, routes{"/docs": redirect(301, secure.URL+"/docs/")})
	scope, pages, err := crawler(t, plain.URL+"/docs", Options{Insecure: true}).Locate(t.Context(), 2)
	check(t, err)
	equal(t, "pages", len(pages), 2)
	for url, want := range map[string]Placement{
		plain.URL + "/docs": Inside, plain.URL + "/docs/a": Outside,
		secure.URL + "/docs/a": Inside, secure.URL + "/docs/no": Blocked, secure.URL + "/a": Outside,
	} {
		equal(t, url, scope.Place(url), want)
	}
}

func TestLocateFails(t *testing.T) {
	for want, r := range map[string]routes{
		"robots.txt forbids":       {"/robots.txt": text("\ufeffUser-agent: *\nDisallow: /")},
		"robots.txt: it answers 5": {"/robots.txt": reply(500, "")},
		"between requests":         {"/robots.txt": text("User-agent: *\nCrawl-delay: 86400")},
		"404":                      {"/": http.NotFound},
		"--basic-auth":             {"/": reply(401, "")},
		"503":                      {"/": reply(503, "")},
		"not an HTML page":         {"/": text("words")},
		"loop":                     {"/": redirect(302, "/a"), "/a": redirect(302, "/")},
		"login":                    {"/": redirect(302, "/users/sign_in")},
		"limit of 20": {"/": redirect(301, "/x"), "*": func(w http.ResponseWriter, r *http.Request) {
			redirect(301, r.RequestURI+"x")(w, r)
		}},
	} {
		_, _, err := crawler(t, serve(t, r).URL, Options{}).Locate(t.Context(), 100)
		fails(t, err, want, "; ")
	}

	s := serve(t, routes{"/": redirect(301, "/a")})
	_, _, err := crawler(t, s.URL, Options{}).Locate(t.Context(), 1)
	fails(t, err, "--budget")
	equal(t, "requests past the budget", len(s.visits("/a")), 0)

	_, _, err = crawler(t, strings.TrimPrefix(s.URL, "http://"), Options{}).Locate(t.Context(), 1)
	fails(t, err, "http://")

	s.Close()
	_, _, err = crawler(t, s.URL, Options{}).Locate(t.Context(), 1)
	fails(t, err, "cannot reach", "refused")
}

func TestScopeSurvivesJSON(t *testing.T) {
	other := serve(t, routes{"/robots.txt": text("User-agent: *\nDisallow: /no")})
	s := serve(t, routes{
		"/robots.txt": redirect(301, "/rules"),
		"/rules":      text("\ufeffUser-agent: *\nDisallow: /*.pdf$\nDisallow: /s?y=\nDisallow: /\xe4"),
	})
	c := located(t, s.URL, Options{
		BasicAuth: "u:secret", Hosts: []string{strings.TrimPrefix(other.URL, "http://")},
		Include: []string{"/a*", "/s", "/no", "/%E4"}, Exclude: []string{"/admin/*"}, DropParams: []string{"utm_*", "ref"},
	})
	data, err := json.Marshal(c.scope)
	check(t, err)
	equal(t, "credentials stored", strings.Contains(string(data), "secret"), false)
	var scope Scope
	check(t, json.Unmarshal(data, &scope))
	for url, want := range map[string]Placement{
		s.URL + "/": Inside, s.URL + "/a.pdf": Blocked, s.URL + "/a.pdf?x": Inside, s.URL + "/s?y=1&b=2": Blocked,
		s.URL + "/%E4": Blocked, s.URL + "/admin/a.pdf": Outside, s.URL + "/b": Outside, s.URL + "0/a": Outside,
		other.URL + "/a.pdf": Inside, other.URL + "/no": Blocked,
	} {
		equal(t, url, scope.Place(url), want)
	}
	for query, want := range map[string]string{"?utm_a=1&z=1&ref&a=2": "?z=1&a=2", "?ref=1": "", "?refs=1": "?refs=1", "?": "?"} {
		equal(t, query, scope.Vertex(s.URL+"/"+query), s.URL+"/"+want)
	}
}

func TestIgnoreRobots(t *testing.T) {
	for _, robots := range []http.HandlerFunc{reply(500, ""), text("User-agent: *\nCrawl-delay: 9999\nDisallow: /")} {
		s := serve(t, routes{"/robots.txt": robots})
		equal(t, "place", located(t, s.URL, Options{IgnoreRobots: true}).scope.Place(s.URL+"/a"), Inside)
	}
}

func TestVertex(t *testing.T) {
	c := crawler(t, "h.test/docs/", Options{DropParams: []string{"utm"}})
	for raw, want := range map[string]string{
		"/é?utm=1#x": "https://h.test/%C3%A9", "h.test/a": "https://h.test/a", "www.h.test/a": "https://www.h.test/a",
		"http://u:p@other.test": "http://other.test/", "mailto:a@h.test": "", "": "", "/" + strings.Repeat("a", 9000): "",
	} {
		got, err := c.Vertex(raw)
		equal(t, "vertex", got, want)
		equal(t, "error", err != nil, want == "")
	}
}
