package external

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A server answers /STATUS with that status, and with the query as headers.
type server struct {
	*httptest.Server
	mu  sync.Mutex
	log []*http.Request
}

func serve(t *testing.T, other http.HandlerFunc) *server {
	s := &server{}
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		s.log = append(s.log, r)
		s.mu.Unlock()
		status, err := strconv.Atoi(r.URL.Path[1:])
		if err != nil {
			other(w, r)
			return
		}
		for name, values := range r.URL.Query() {
			w.Header().Set(name, values[0])
		}
		w.WriteHeader(status)
	}))
	t.Cleanup(s.Close)
	return s
}

func (s *server) asked() []*http.Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.log
}

// names says that inside.invalid is private, and any other name public.
type names struct{}

func (names) LookupNetIP(_ context.Context, _, host string) ([]netip.Addr, error) {
	if host == "inside.invalid" {
		return []netip.Addr{netip.MustParseAddr("10.0.0.1")}, nil
	}
	return []netip.Addr{netip.MustParseAddr("203.0.113.1")}, nil
}

func checker(t *testing.T, o crawl.Options, site string) *Checker {
	c, err := newChecker(o, site, weburl.GuardFor(t.Context(), names{}, site), names{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

const local = "http://localhost/"

func check(t *testing.T, c *Checker, urls ...string) (verdicts []string) {
	pages, err := c.Check(t.Context(), urls)
	if err != nil {
		t.Error(err)
	}
	for _, p := range pages {
		verdicts = append(verdicts, map[crawl.Outcome]string{crawl.File: "good", crawl.Broken: "broken: ", crawl.Unknown: "unknown: "}[p.Outcome]+p.Problem)
	}
	return verdicts
}

func TestVerdicts(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/wall":
			_, _ = io.WriteString(w, "<html><title>Just a moment...</title>")
		case "/loop":
			http.Redirect(w, r, "/loop", http.StatusFound)
		case "/gate":
			if r.Header.Get("Cookie") == "" {
				w.Header().Set("Set-Cookie", "pass=1")
				http.Redirect(w, r, "/gate", http.StatusFound)
			}
		case "/endless":
			for r.Context().Err() == nil {
				_, _ = io.WriteString(w, "<html>")
			}
		default:
			<-r.Context().Done()
		}
	})
	closed := httptest.NewServer(nil)
	closed.Close()
	cases := [][2]string{
		{"/200", "good"}, {"/301?Location=/200", "good"}, {"/gate", "good"}, {"/endless", "good"}, {"/302?Location=app:open", "good"},
		{"/404", "broken: it answers 404"}, {"/410", "broken: it answers 410"}, {"/301?Location=/404", "broken: it answers 404"},
		{"/loop", "broken: it redirects in a loop"},
		{"/999", "unknown: it answers 999"}, {"/429", "unknown: it answers 429"}, {"/401", "unknown: it answers 401"},
		{"/403", "unknown: it answers 403"}, {"/405", "unknown: it answers 405"}, {"/500", "unknown: it answers 500"},
		{"/404?Cf-Mitigated=challenge", "unknown: it answers with a challenge"}, {"/wall", "unknown: it answers with a challenge"},
		{"/302?Location=/login", "unknown: it redirects to a login"}, {"/302?Location=/skipped", "unknown: it redirects to a URL that --exclude"},
		{"/stall", "unknown: it timed out"},
	}
	var urls []string
	for _, c := range cases {
		urls = append(urls, s.URL+c[0])
	}
	cases, urls = append(cases, [2]string{"a closed port", "broken: the connection was refused"}), append(urls, closed.URL+"/")
	o := crawl.Options{Timeout: 2 * time.Second, Exclude: []string{"/skipped"}, BasicAuth: "u:p", Header: http.Header{"X-Token": {"t"}, "Cookie": {"id=1"}}}
	for i, got := range check(t, checker(t, o, s.URL+"/site/"), urls...) {
		if !strings.HasPrefix(got, cases[i][1]) {
			t.Errorf("%s: got %q, want %q", cases[i][0], got, cases[i][1])
		}
	}
	seen := map[string]bool{}
	for _, r := range s.asked() {
		key := r.RequestURI + r.Header.Get("Cookie")
		if seen[key] || r.Method != http.MethodGet || r.Header.Get("Authorization")+r.Header.Get("X-Token") != "" || strings.Contains(key, "id=1") {
			t.Errorf("%s %s was repeated, or had credentials: %v", r.Method, r.RequestURI, r.Header)
		}
		seen[key] = true
	}
}

func numbered(prefix string, n int) (urls []string) {
	for i := range n {
		urls = append(urls, fmt.Sprint(prefix, i))
	}
	return urls
}

func TestASlowHostHoldsUpNoOther(t *testing.T) {
	const each = 2 * maxInFlight
	var quickOnes sync.WaitGroup
	quickOnes.Add(each)
	slow := serve(t, func(http.ResponseWriter, *http.Request) { quickOnes.Wait() })
	quick := serve(t, func(http.ResponseWriter, *http.Request) { quickOnes.Done() })
	for _, got := range check(t, checker(t, crawl.Options{}, local), append(numbered(slow.URL+"/p", each), numbered(quick.URL+"/p", each)...)...) {
		if got != "good" {
			t.Fatal(got)
		}
	}
}

func TestAHostThatRebuffsUsIsLeft(t *testing.T) {
	for query, most := range map[string]int{"": maxRebuffs + perHost, "Retry-After=3600&": perHost} {
		s := serve(t, nil)
		for _, got := range check(t, checker(t, crawl.Options{}, local), numbered(s.URL+"/429?"+query+"N=", 50)...) {
			if !strings.HasPrefix(got, "unknown: it") {
				t.Error(got)
			}
		}
		if n := len(s.asked()); n > most {
			t.Errorf("%q: %d requests", query, n)
		}
	}
}

func TestTheRateHoldsForEachHost(t *testing.T) {
	s, start := serve(t, nil), time.Now()
	check(t, checker(t, crawl.Options{Rate: new(50.0)}, local), numbered(s.URL+"/200?N=", 6)...)
	if took := time.Since(start); took < 5*time.Second/50 {
		t.Errorf("6 requests took %v", took)
	}
}

// A proxy on loopback plays every host that has a name, so nothing else is ever dialled.
func TestNoLinkLeadsInside(t *testing.T) {
	proxy, inside := serve(t, nil), serve(t, nil)
	for name, value := range map[string]string{"HTTP_PROXY": proxy.URL, "http_proxy": proxy.URL, "NO_PROXY": "", "no_proxy": ""} {
		t.Setenv(name, value)
	}
	const guarded, via = "unknown: it leads to a private", "http://other.invalid/302?Location="
	for site, wants := range map[string]map[string]string{
		"http://public.invalid/": {
			"http://other.invalid/200": "good", inside.URL + "/200": guarded, "http://inside.invalid/200": guarded,
			via + inside.URL + "/200": guarded, via + "http://inside.invalid/200": guarded,
		},
		local:                    {"http://inside.invalid/200": guarded, via + inside.URL + "/200": guarded},
		"http://inside.invalid/": {"http://inside.invalid/204": "good", via + "http://inside.invalid/200": guarded},
	} {
		for url, want := range wants {
			if got := check(t, checker(t, crawl.Options{}, site), url)[0]; !strings.HasPrefix(got, want) {
				t.Errorf("%s on %s: got %q, want %q", url, site, got, want)
			}
		}
	}
	for _, r := range append(proxy.asked(), inside.asked()...) {
		if r.Host != "other.invalid" && r.URL.Path != "/204" {
			t.Errorf("%s was asked", r.URL)
		}
	}
}
