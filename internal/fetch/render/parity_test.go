package render

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// agree checks that rendering gives what a plain fetch does.
func agree(t *testing.T, v *visitor, r crawl.Request, name string) {
	plain, err := crawl.NewFetcher(crawl.Options{})
	if err != nil {
		t.Error(err)
		return
	}
	defer plain.(io.Closer).Close()
	want, err := plain.Fetch(t.Context(), r)
	got := v.get(r)
	if got.Page.Details != nil && want.Page.Details != nil && slices.Equal(got.Page.Details.Targets, want.Page.Details.Targets) {
		got.Page.Details = want.Page.Details // a DOM has no positions
	}
	if got.Latency = want.Latency; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%.80q:\nrendered %+v\nplain    %+v, %v", name, got, want, err)
	}
}

func TestAnswersAsInAPlainCrawl(t *testing.T) {
	const html = "200 OK\nContent-Type: text/html"
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, `<a href=a></a>`)
	_ = w.Close() // a Builder never fails
	answers := [][2]string{
		{html + "\nEtag: \"1\"\nX-Robots-Tag: otherbot: noindex, linksonde: nofollow", `<title>é</title><nav><a href="é">x</a></nav><main><a href=b rel=Next>y</a></main><noscript><a href=c></a></noscript>`},
		{html, `<meta charset=windows-1251><base href=/d/><a href="` + "\xe4?\xe4" + `"></a>`},
		{html, `<meta http-equiv=refresh content="0;url=/new"><a href=a></a>`},
		{html, `<meta http-equiv=refresh content=0><a href=a></a>`},
		{html + "\nRefresh: 0; url=/new\nContent-Disposition: attachment", `<a href=a></a>`},
		{html + "\nContent-Encoding: gzip\nContent-Security-Policy: sandbox; default-src 'none'", packed.String()},
		{html, ""},
		{html, "<title>Just a moment...</title>"},
		{"200 OK\nContent-Type: application/xhtml+xml", `<html xmlns="http://www.w3.org/1999/xhtml"><body><a href="a">x</a></body></html>`},
		{"203 Untyped", `<html><a href=a></a>`},
		{"200 OK\nContent-Type: application/pdf", "%PDF"},
		{html + "\nContent-Length: 99", "short"},
		{"301 Moved\nLocation: /new\nSet-Cookie: a=1", ""},
		{"404 Gone\nContent-Type: text/html", "<a href=a></a>"},
	}
	v := newVisitor(t, crawl.Options{})
	var group sync.WaitGroup
	for _, answer := range answers {
		s := newSite(t, nil, func(w http.ResponseWriter, _ *http.Request) {
			connection, _, _ := http.NewResponseController(w).Hijack()
			defer connection.Close()
			fmt.Fprint(connection, "HTTP/1.1 ", strings.ReplaceAll(answer[0], "\n", "\r\n"), "\r\nConnection: close\r\n\r\n", answer[1])
		})
		group.Go(func() {
			r := s.request("/x/a%2Fb|c?q")
			r.Selector = "main a"
			agree(t, v, r, answer[0]+answer[1])
			if asked := s.asked(); len(asked) != 2 || asked[0].RequestURI != asked[1].RequestURI {
				t.Errorf("%q: the two fetches asked for %s", answer[0], s.paths())
			}
		})
	}
	group.Wait()
}

func TestScriptsGetTheCrawlsCredentials(t *testing.T) {
	s := newSite(t, map[string]string{"/": script(`document.cookie = "page=3"; fetch("/api", {headers: {"X-Own": "4", "X-Key": "page"}})`)}, nil)
	r := s.request("/")
	r.Cookie = "loop=2"
	newVisitor(t, crawl.Options{BasicAuth: "u:p", Header: http.Header{"X-Key": {"user"}, "Cookie": {"user=1"}}, UserAgent: "tester"}).get(r)
	if s.paths() != "/ /api" {
		t.Fatalf("the site was asked for %q", s.paths())
	}
	for name, want := range map[string]string{
		"Authorization": "Basic dTpw", "X-Key": "user", "X-Own": "4", "Cookie": "user=1; loop=2; page=3", "User-Agent": "tester",
	} {
		if got := s.asked()[1].Header.Get(name); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

// The guard refuses before a connection is made, so no browser is needed to see it.
func TestScriptsKeepToTheGuard(t *testing.T) {
	s := newSite(t, nil, nil)
	r, err := NewBrowser("unused").NewRenderer(crawl.Options{Timeout: time.Minute}, []string{s.URL})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	_, err = r.fetch(t.Context(), crawl.Request{URL: s.URL + "/", Guard: weburl.Public}, web.Request{URL: s.URL + "/api"})
	if want := (failure{problem: weburl.ErrGuarded.Error()}); !errors.Is(err, want) || s.paths() != "" {
		t.Errorf("got %v, and requests for %q", err, s.paths())
	}
}
