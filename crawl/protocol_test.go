package crawl

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const lastYear = "Mon, 02 Jan 2006 15:04:05 GMT"

// unlessUnchanged answers any conditional request with a 304 that has these headers.
func unlessUnchanged(full http.HandlerFunc, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("If-None-Match")+r.Header.Get("If-Modified-Since") != "" {
			reply(304, "", headers...)(w, r)
		} else {
			full(w, r)
		}
	}
}

func TestValidatorsKeepToTheirVariant(t *testing.T) {
	cookie := func(value string) Options { return Options{Header: http.Header{"Cookie": {value}}} }
	password := Options{BasicAuth: "u:p"}
	for _, c := range []struct {
		vary          string
		first, second Options
		reused        bool
	}{
		{"", Options{}, Options{UserAgent: "other"}, true},
		{"Accept-Encoding", Options{}, Options{}, true},
		{"Cookie, User-Agent", Options{}, Options{}, true},
		{"user-agent", Options{}, Options{UserAgent: "other"}, false},
		{"*", Options{}, Options{}, false},
		{"Cookie", Options{}, cookie("s=1"), false},
		{"Cookie", cookie("s=1"), Options{}, false},
		{"Cookie", cookie("s=1"), cookie("s=2"), false},
		{"Authorization", password, Options{BasicAuth: "v:q"}, false},
		{"Accept-Language", password, Options{Header: http.Header{"Accept-Language": {"fr"}}}, false},
		{"", password, password, true},
		{"", Options{}, password, false},
	} {
		s := serve(t, routes{"/a": unlessUnchanged(reply(200, "<p>", "Last-Modified", lastYear, "Vary", c.vary))})
		earlier := fetch(t, located(t, s.URL, c.first), "/a")
		page, err := located(t, s.URL, c.second).Fetch(t.Context(), earlier.URL, &earlier)
		check(t, err)
		equal(t, fmt.Sprint(c), s.visits("/a")[1].header.Get("If-Modified-Since") != "", c.reused)
		equal(t, fmt.Sprint(c), page.Outcome, HTML)
	}
}

func TestWhatA304Updates(t *testing.T) {
	const later = "Tue, 03 Jan 2006 15:04:05 GMT"
	for name, c := range map[string]struct {
		headers []string
		want    string
	}{
		"nothing":             {nil, "/old " + lastYear},
		"the tag, weakened":   {[]string{"ETag", `W/"1"`}, "/old " + lastYear},
		"the date":            {[]string{"Last-Modified", later}, "/old " + later},
		"the same directives": {[]string{"X-Robots-Tag", "noindex"}, "/old " + lastYear},
		"Vary":                {[]string{"Vary", "*"}, "/old " + lastYear + "*"},
		"another version":     {[]string{"ETag", `"2"`}, "/new "},
		"other directives":    {[]string{"X-Robots-Tag", "all"}, "/new "},
		"a refresh":           {[]string{"Refresh", "0;url=/b"}, "/new "},
	} {
		first := reply(200, "<a href=/old>", "ETag", `"1"`, "Last-Modified", lastYear, "X-Robots-Tag", "noindex")
		s := serve(t, routes{"/a": unlessUnchanged(inTurn(first, html("<a href=/new>")), c.headers...)})
		crawler := located(t, s.URL, Options{})
		earlier := fetch(t, crawler, "/a")
		page, err := crawler.Fetch(t.Context(), earlier.URL, &earlier)
		check(t, err)
		equal(t, name, targets(page, s.URL)+" "+page.LastModified+page.Vary, c.want)
	}
}

func TestRetryAfterWithOtherStatuses(t *testing.T) {
	t.Parallel()
	for _, status := range []int{302, 403, 408, 502} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			t.Parallel()
			s := serve(t, routes{
				"/a":    inTurn(reply(status, "", "Retry-After", "0.3", "Location", "/"), html("")),
				"/long": reply(status, "", "Retry-After", "3600", "Location", "/"),
			})
			c := located(t, s.URL, Options{})
			equal(t, "it is tried again", fetch(t, c, "/a").Outcome == HTML, status != 302)
			equal(t, "after a long wait", fetch(t, c, "/long").Outcome, Unknown)
			visits := s.visits("")[2:4]
			keptPace(t, visits, visits[0].at, 300*time.Millisecond)
		})
	}
}

func TestFilesPassACookieGate(t *testing.T) {
	const cookie = `pass={"a":"é"}` // net/http would refuse it
	gate := func(behind http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Cookie") == "id=1; "+cookie {
				behind(w, r)
			} else {
				reply(302, "", "Location", r.RequestURI, "Set-Cookie", cookie+"; Path=/; Secure", "Set-Cookie", "other=1; Path=/other")(w, r)
			}
		}
	}
	s := serve(t, routes{"/": gate(html("")), "/robots.txt": gate(text("User-agent: *\nDisallow: /private")), "/sitemap.xml": gate(text(urlset("/a")))})
	c := located(t, s.URL, Options{Header: http.Header{"Cookie": {"pass=stale; id=1"}}})
	equal(t, "/private", c.scope.Place(s.URL+"/private"), Blocked)
	listed, warned := list(t, c, s.URL)
	equal(t, "the list", listed+warned, "/a")
}

func TestASiteThatTurnsTo404(t *testing.T) {
	for _, pages := range []int{24, 200} {
		var served atomic.Int32
		turning := func(w http.ResponseWriter, r *http.Request) {
			if served.Add(1) > 20 {
				http.NotFound(w, r)
			} else {
				html("")(w, r)
			}
		}
		s := serve(t, routes{"/": turning, "*": turning})
		c := located(t, s.URL, Options{})
		got, err := fetchMany(t, c, pages, 1)
		if err == nil {
			err = c.Confirm(t.Context())
		}
		fails(t, err, "refusing", "404")
		refused, _ := errors.AsType[*RefusedError](err)
		for _, p := range got {
			equal(t, p.URL+" is named", p.URL != "" && strings.Contains(strings.Join(refused.URLs, " ")+" ", p.URL+" "), p.Outcome == Broken)
		}
	}
}

func TestManyMissingPagesAreNoRefusal(t *testing.T) {
	s := serve(t, nil)
	c := located(t, s.URL, Options{})
	pages, err := fetchMany(t, c, 100, 1)
	check(t, errors.Join(err, c.Confirm(t.Context())))
	equal(t, "outcome", pages[99].Outcome, Broken)
}

// A check would be one request more than the budget, on many a healthy site.
func TestMissingPagesAmongTheLastInFlightCostNoCheck(t *testing.T) {
	var r refusals
	began, _ := r.begin()
	for _, name := range "abcd" {
		later, _ := r.begin()
		r.note(Page{URL: "http://site.invalid/" + string(name), Outcome: Broken, Status: http.StatusNotFound}, later)
	}
	equal(t, "pending while they are last", r.pending(), 2)
	r.note(Page{URL: "http://site.invalid/", Outcome: HTML, Status: http.StatusOK}, began)
	equal(t, "pending after a good page", r.pending(), 0)
}
