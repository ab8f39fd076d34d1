package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

func TestAPagePastALimitIsUnknownAndTheLimitIsNamed(t *testing.T) {
	t.Parallel()
	mebibyte := deflate(strings.Repeat(" ", 1<<20))
	for limit, c := range map[string]struct {
		page    http.Handler
		timeout string
	}{
		"32 MiB":             {respond(http.StatusOK, strings.Repeat(mebibyte, 33), "Content-Type", "text/html", "Content-Encoding", "gzip"), "1m"},
		"200,000":            {htmlPage(strings.Repeat("<a href=x>", 200_001)), "1m"},
		"8 KiB":              {linksTo("/" + strings.Repeat("a", 8<<10)), "1m"},
		"timed out after 1s": {stalls, "1s"},
	} {
		t.Run(limit, func(t *testing.T) {
			t.Parallel()
			s, cache := siteCase{routes: routes{"/": linksTo("/page"), "/page": c.page}, list: "/ /page"}.serve(t), newCache(t)
			unknown := crawlJSON(t, s.URL, cache, "--timeout", c.timeout).exits(0).result().Unknown
			if unknown.Count != 1 || !strings.Contains(unknown.Reasons[unknown.URLs[0]], limit) {
				t.Errorf("unknown: %.500s", fmt.Sprint(unknown))
			}
			if text := invoke(t, "replay", cache).exits(0).stdout; !strings.Contains(text, limit) || len(text) > 4<<10 {
				t.Errorf("%d bytes of text: %.2000s", len(text), text)
			}
		})
	}
}

func TestEndlessRedirectsStopAtTheLimit(t *testing.T) {
	t.Parallel()
	s := siteCase{list: "/", routes: routes{"/": linksTo("/r?"), "/r": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		redirectTo(r.RequestURI+"x").ServeHTTP(w, r)
	})}}.serve(t)
	r := crawlJSON(t, s.URL, newCache(t), "--budget", "all").exits(0).result()
	if r.Complete || r.Consulted > 24 || !strings.Contains(strings.Join(r.Warnings, " "), "20 redirects") {
		t.Errorf("complete %v, consulted %d, warnings %q", r.Complete, r.Consulted, r.Warnings)
	}
	crawlJSON(t, s.URL+"/r?", newCache(t)).refuses("limit of 20")
}
