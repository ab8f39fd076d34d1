package crawl

import (
	"context"
	"errors"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
)

func TestLinks(t *testing.T) {
	for name, c := range map[string]struct{ page, want string }{
		"base":               {`<!-- <base href="/c/"> --><base href="/d/"><base href="/e/"><a href="x">`, "/d/x"},
		"spaces":             {"<a href=' /b\r\nc '>", "/bc"},
		"one vertex":         {`<a href=/p#one><a href=/p#two><a href=/x/../p><a href=$SITE/p>`, "/p"},
		"host and port":      {`<a href=http://H.test:80/p><a href=http://h.test/p>`, "http://h.test/p"},
		"escapes":            {`<a href=/café><a href=/caf%C3%A9><a href=/caf%c3%a9><a href=/~u><a href=/%7Eu><a href=/a%2fb>`, "/caf%C3%A9 /~u /a%2Fb"},
		"hidden":             {`<noscript><a href=/yes></a></noscript><template><a href=/no></template><script>"<a href=/no>"</script><!-- <a href=/no> -->`, "/yes"},
		"windows-1251":       {"<meta charset=windows-1251><a href='/\xe4?\xe4'>", "/%D0%B4?%E4"},
		"unclosed":           {strings.Repeat("<font>", 600) + "<a href=/b>", "/b"},
		"past colly's limit": {strings.Repeat(" ", 11<<20) + "<a href=/b>", "/b"},
	} {
		s := serve(t, routes{"/a": html(c.page)})
		equal(t, name, targets(fetch(t, located(t, s.URL, Options{}), "/a"), s.URL), c.want)
	}
}

func TestPageFields(t *testing.T) {
	body := `<title>T</title><meta http-equiv=refresh content="0;url=/m"><nav><a href=b rel="external NoFollow">B</a></nav>`
	s := serve(t, routes{"*": reply(200, body, "Content-Type", "text/html", "X-Robots-Tag", "noindex", "ETag", `"1"`)})
	c := located(t, s.URL, Options{Selector: "nav a"})
	want := Page{
		URL: s.URL + "/a", Outcome: HTML, Status: 200, Location: s.URL + "/m", Title: "T", NoIndex: true, ETag: `"1"`, Size: int64(len(body)),
		Links: []Link{{URL: s.URL + "/b", Anchor: "B", Rel: "external nofollow", Region: RegionNav, Selected: true}},
		Details: &Details{
			Revision: Revision, LinkPositions: []Position{{1, 74}}, NoIndex: []Mark{{Text: "robots"}}, Headers: map[string]string{"x-robots-tag": ""},
			Digests: Digests{Title: xxhash.Sum64String("T")},
		},
	}
	if got := fetch(t, c, "/a"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	equal(t, "below a slash", targets(fetch(t, c, "/a/"), s.URL), "/a/b")

	rendered, err := ReadPage(want.URL, []byte(body), "nav a")
	want.Details.NoIndex, want.Details.Headers = nil, nil
	if want.NoIndex, want.ETag = false, ""; err != nil || !reflect.DeepEqual(rendered, want) {
		t.Errorf("ReadPage: %+v, %v", rendered, err)
	}
}

func TestElementsAndRegions(t *testing.T) {
	page, err := ReadPage("http://h/", []byte(`<a href=a></a><nav><area href=a></nav><header><frame src=a></header>`+
		`<footer><iframe src=a></iframe></footer><aside><link rel=next href=a></aside>`), "")
	check(t, err)
	elements := []Element{ElementA, ElementArea, ElementFrame, ElementIframe, ElementLink}
	for i, region := range []Region{RegionContent, RegionNav, RegionHeader, RegionFooter, RegionAside} {
		equal(t, "element", page.Links[i].Element, elements[i])
		equal(t, "region", page.Links[i].Region, region)
	}
}

func TestOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		handler  http.HandlerFunc
		want     Outcome
		requests int
	}{
		"gzip":                 {reply(200, zip("<p>"), "Content-Type", "TEXT/HTML; x", "Content-Encoding", "gzip"), HTML, 1},
		"bad gzip":             {reply(200, "this is not gzip", "Content-Type", "text/html", "Content-Encoding", "gzip"), Unknown, 1},
		"brotli":               {reply(200, "\x0b\x01\x80<p>\x03", "Content-Type", "text/html", "Content-Encoding", "br"), HTML, 1},
		"empty":                {html(""), HTML, 1},
		"no type":              {reply(200, "<!doctype html>", "Content-Type", ""), HTML, 1},
		"no type, binary":      {reply(200, "%PDF-", "Content-Type", ""), File, 1},
		"text":                 {text("words"), File, 1},
		"404":                  {http.NotFound, Broken, 1},
		"500":                  {reply(500, ""), Broken, 2},
		"502":                  {reply(502, ""), Broken, 4},
		"503":                  {reply(503, ""), Unknown, 4},
		"429":                  {reply(429, ""), Unknown, 4},
		"503 for an hour":      {reply(503, "", "Retry-After", "3600"), Unknown, 1},
		"passing failures":     {inTurn(drop, reply(502, ""), reply(429, ""), html("")), HTML, 4},
		"dropped":              {drop, Unknown, 4},
		"cut short":            {reply(200, "<a href=x>", "Content-Type", "text/html", "Content-Length", "99"), Unknown, 4},
		"unasked 304":          {reply(304, ""), Unknown, 1},
		"301":                  {redirect(301, "/gone"), Redirect, 1},
		"302":                  {redirect(302, "/"), Redirect, 1},
		"301 with a cookie":    {reply(301, "", "Location", "/", "Set-Cookie", "a=b"), Redirect, 1},
		"to a login":           {redirect(302, "/login?next=/a"), Redirect, 1},
		"to itself":            {redirect(302, "/a"), Redirect, 1},
		"to a malformed URL":   {redirect(302, "http://[::"), Broken, 1},
		"to nowhere":           {reply(302, ""), Broken, 1},
		"to mail":              {reply(302, "<html>", "Location", "mailto:a@h.test"), File, 1},
		"challenge":            {html("<title>Just a moment...</title>"), Unknown, 1},
		"challenge, by header": {reply(403, "", "Cf-Mitigated", "challenge"), Unknown, 1},
		"a page of that title": {html("<title>Just a moment</title><a href=/>"), HTML, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := serve(t, routes{"/a": c.handler})
			crawler := located(t, s.URL, Options{})
			page := fetch(t, crawler, "/a")
			equal(t, "outcome", page.Outcome, c.want)
			equal(t, "requests served", len(s.visits(""))-2, c.requests)
			equal(t, "requests counted", crawler.Requests()-2, c.requests)
			if page.Outcome == Unknown && (page.Problem == "" || page.Links != nil) {
				t.Errorf("got %+v", page)
			}
		})
	}
}

func TestTheRequestIsTheVertex(t *testing.T) {
	s := serve(t, routes{"*": html("")})
	c := located(t, s.URL, Options{})
	for _, target := range []string{"/a%2Fb|c", "/a?", "/a?z=1&a=[2]+%20", "//a", "/a[1]^", "/a.xml.gz", "/(a)*!'"} {
		equal(t, target, fetch(t, c, s.URL+target).Outcome, HTML)
		equal(t, target, len(s.visits(target)), 1)
	}
}

func TestCollyVariablesChangeNothing(t *testing.T) {
	t.Setenv("COLLY_ALLOWED_DOMAINS", "other.test")
	t.Setenv("COLLY_USER_AGENT", "other")
	s := serve(t, nil)
	located(t, s.URL, Options{})
	equal(t, "user agent", s.visits("/")[0].header.Get("User-Agent"), "linksonde")
}

func TestRevalidation(t *testing.T) {
	const date = "Mon, 02 Jan 2006 15:04:05 GMT"
	s := serve(t, routes{"/a": inTurn(
		reply(200, "<a href=/old>", "ETag", `"1"`, "Last-Modified", date), reply(304, ""), html("<a href=/new>"))})
	c := located(t, s.URL, Options{})
	earlier := fetch(t, c, "/a")
	same, err := c.Fetch(t.Context(), earlier.URL, &earlier)
	if err != nil || !reflect.DeepEqual(same, earlier) {
		t.Errorf("got %+v, %v", same, err)
	}
	asked := s.visits("/a")[1].header
	equal(t, "validators", asked.Get("If-None-Match")+asked.Get("If-Modified-Since"), `"1"`+date)
	edited, err := c.Fetch(t.Context(), earlier.URL, &earlier)
	check(t, err)
	equal(t, "edited", targets(edited, s.URL), "/new")
}

// gated serves a page to those who have the cookie.
func gated(otherwise http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Cookie") == "pass=1" {
			html("<a href=/behind>")(w, r)
		} else {
			otherwise(w, r)
		}
	}
}

func TestCookieLoops(t *testing.T) {
	setCookie := func(to string) http.HandlerFunc {
		return reply(302, "", "Location", to, "Set-Cookie", "pass=1; Path=/")
	}
	s := serve(t, routes{
		"/self":  gated(setCookie("/self")),
		"/first": gated(setCookie("/check")), "/check": redirect(302, "/first"),
		"/named": gated(redirect(302, "/gate?back=%2Fnamed")), "/gate?back=%2Fnamed": setCookie("/named"),
		"/bare": gated(redirect(302, "/set")), "/set": setCookie("/bare"),
		"/endless": setCookie("/endless"),
		"/no-loop": setCookie("/"),
		"/away":    setCookie("/private"), "/robots.txt": text("User-agent: *\nDisallow: /private"),
		"/plain": gated(html("<a href=/no-cookie>")),
	})
	c := located(t, s.URL, Options{})
	// The second round shows that no fetch leaves anything behind.
	for range 2 {
		for _, want := range [][2]string{
			{"/self", "/behind"}, {"/first", "/behind"}, {"/named", "/behind"},
			{"/bare", "-> /set"}, {"/set", "/bare /behind"},
			{"/endless", "-> /endless"}, {"/no-loop", "-> /"}, {"/away", "-> /private"}, {"/plain", "/no-cookie"},
		} {
			page := fetch(t, c, want[0])
			got := targets(page, s.URL)
			if page.Outcome == Redirect {
				got = "-> " + strings.TrimPrefix(page.Location, s.URL)
			}
			equal(t, want[0], got, want[1])
			equal(t, "URL", page.URL, s.URL+want[0])
		}
	}
	equal(t, "requests against robots.txt", len(s.visits("/private")), 0)
}

func TestARedirectThatSetsACookieRepeatsNoRequest(t *testing.T) {
	to := func(target string) http.HandlerFunc { return reply(302, "", "Location", target, "Set-Cookie", "id=1") }
	s := serve(t, routes{"/": to("/1"), "/1": to("/2"), "/2": html(""), "/old": to("/2"), "/a": to("/b"), "/b": html("")})
	c := located(t, s.URL, Options{})
	equal(t, "/old", fetch(t, c, "/old").Outcome, Redirect)
	equal(t, "/a", fetch(t, c, "/a").Outcome, Redirect)
	equal(t, "/b", fetch(t, c, "/b").Outcome, HTML)
	equal(t, "requests", len(s.visits("")), 1+6)
}

type fetcherFunc func(context.Context, Request) (Response, error)

func (f fetcherFunc) Fetch(ctx context.Context, r Request) (Response, error) { return f(ctx, r) }

func TestVia(t *testing.T) {
	s := serve(t, routes{"/a": inTurn(reply(503, ""), html(""))})
	worker, err := NewFetcher(Options{UserAgent: "worker", BasicAuth: "u:p"})
	check(t, err)
	defer func() { check(t, worker.(httpFetcher).Close()) }()
	gone := errors.New("the workers are gone")
	c := located(t, s.URL, Options{Via: fetcherFunc(func(ctx context.Context, r Request) (Response, error) {
		if strings.HasSuffix(r.URL, "/b") {
			return Response{}, gone
		}
		return worker.Fetch(ctx, r)
	})})
	equal(t, "outcome", fetch(t, c, "/a").Outcome, HTML)
	equal(t, "requests", c.Requests(), 4)
	equal(t, "robots.txt", s.visits("/robots.txt")[0].header.Get("User-Agent"), "linksonde")
	equal(t, "credentials", s.visits("/a")[1].header.Get("Authorization"), "Basic dTpw")
	if _, err := c.Fetch(t.Context(), s.URL+"/b", nil); !errors.Is(err, gone) {
		t.Errorf("got %v", err)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := serve(t, routes{"/a": func(w http.ResponseWriter, r *http.Request) {
		cancel()
		stall(w, r)
	}})
	if _, err := located(t, s.URL, Options{}).Fetch(ctx, s.URL+"/a", nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
