package main

import (
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/cache"
)

const secret = "hunter2-s3cret"

// stored returns all that a cache holds, as text: the file itself is compressed.
func stored(t *testing.T, path string) string {
	t.Helper()
	c, err := cache.OpenReadOnly(path)
	must(t, err)
	defer func() { must(t, c.Close()) }()
	run, err := c.Run(c.Runs())
	must(t, err)
	var all strings.Builder
	all.WriteString(c.Site() + string(run.Info()))
	must(t, run.Listed(func(url string) { all.WriteString(url) }))
	for url, err := range run.URLs() {
		must(t, err)
		page, _, err := run.Page(url)
		must(t, err)
		must(t, json.NewEncoder(&all).Encode(page))
	}
	return all.String()
}

func TestCredentialsReachOnlyTheirOrigin(t *testing.T) {
	t.Parallel()
	basic := base64.StdEncoding.EncodeToString([]byte("me:" + secret))
	leaks := func(text string) bool { return strings.Contains(text, secret) || strings.Contains(text, basic) }
	for name, c := range map[string]struct {
		userinfo string
		flags    []string
	}{
		"--header":     {flags: []string{"--header", "X-Token: " + secret}},
		"--basic-auth": {flags: []string{"--basic-auth", "me:" + secret}},
		"--cookies":    {flags: []string{"--cookies", writeFile(t, "cookies.txt", "127.0.0.1\tFALSE\t/\tFALSE\t0\tsession\t"+secret+"\n")}},
		"--config":     {flags: []string{"--config", writeFile(t, "staging.yaml", "header: ['X-Token: "+secret+"']\n")}},
		"in the URL":   {userinfo: "me:" + secret + "@"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			other := serve(t, routes{"/linked": linksTo(), "/moved": linksTo(), "/sitemap-other.xml": sitemapOf("/linked")})
			inner := newSite(t, routes{
				"/": linksTo("/a", "/away", other.URL+"/linked"), "/a": linksTo("/"), "/away": redirectTo(other.URL + "/moved"),
				"/robots.txt": plainText("Sitemap: {origin}/sitemap.xml\nSitemap: " + other.URL + "/sitemap-other.xml\n"), "/sitemap.xml": sitemapOf("/", "/a"),
			})
			s := serveHandler(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if leaks(fmt.Sprint(r.Header)) {
					inner.ServeHTTP(w, r)
				} else {
					w.WriteHeader(http.StatusUnauthorized)
				}
			}))
			start, cache := strings.Replace(s.URL, "//", "//"+c.userinfo, 1), newCache(t)
			flags := append([]string{"--host", other.URL}, c.flags...)
			crawlJSON(t, s.URL, cache).refuses("401")

			crawled := crawlJSON(t, start, cache, flags...).exits(0)
			expected{listed: 3, trapped: other.URL + "/linked"}.check(t, crawled.result(), s.URL)
			if len(other.hits()) < 4 {
				t.Errorf("the other origin had only %d requests", len(other.hits()))
			}
			for _, h := range other.hits() {
				if leaks(fmt.Sprint(h.header)) {
					t.Errorf("the other origin got %v with %s", h.header, h.target)
				}
			}
			outputs := []outcome{
				crawled, invoke(t, "replay", cache).exits(0), crawlJSON(t, start, cache, append(flags, "--continue")...).exits(0),
				crawlJSON(t, start+"/gone", cache, flags...).exits(exitCannotRun), crawlJSON(t, start+":x/", cache, flags...).exits(exitCannotRun),
				invoke(t, append([]string{"test", "connected", start, "--cache", newCache(t)}, flags...)...),
			}
			for _, format := range []string{"html", "markdown", "json", "csv"} {
				outputs = append(outputs, invoke(t, "report", cache, "--format", format).exits(0))
			}
			for _, o := range outputs {
				if leaks(o.stdout + o.stderr) {
					t.Errorf("%q printed the secret:\n%s%s", o.args, o.stdout, o.stderr)
				}
			}
			if leaks(stored(t, cache) + readFile(t, cache)) {
				t.Error("the cache holds the secret")
			}
		})
	}
}

func TestMistakesDoNotShowCredentials(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo(), "/sitemap.xml": sitemapOf("/")})
	withSecret := strings.Replace(s.URL, "//", "//me:"+secret+"@", 1)
	for _, flags := range [][]string{
		{"--header", secret}, {"--header", "Bad Name: " + secret}, {"--header", "X-Token: a\n" + secret}, {"--basic-auth", secret},
		{"--cookies", writeFile(t, "cookies.txt", "session="+secret)},
		{"--config", writeFile(t, "a.yaml", "basic-auth: [me, "+secret+"]\n")},
		{"--sitemap", withSecret + "/sitemap.xml"}, {"--sitemap", withSecret + "/sitemap-gone.xml"},
		{"--urls", writeFile(t, "urls.txt", withSecret+"/\n"+withSecret+":x/\nhttp://me:"+secret+"@other.invalid/\n")},
		{"--host", withSecret}, {"--exclude", withSecret + "/a"}, {"--include", withSecret + "/*"}, {"--allow", withSecret + "/a"},
	} {
		cache := newCache(t)
		o := crawlJSON(t, s.URL, cache, flags...)
		if strings.Contains(o.stdout+o.stderr, secret) || o.code == 0 && strings.Contains(stored(t, cache), secret) {
			t.Errorf("%q: the secret is in the cache or the output:\n%s%s", flags, o.stderr, o.result().Warnings)
		}
	}
}

func TestOwnCertificateAuthority(t *testing.T) {
	t.Parallel()
	s := newSite(t, routes{"/": linksTo(), "/sitemap.xml": sitemapOf("/")})
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	s.StartTLS()
	authority := writeFile(t, "ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.Certificate().Raw})))
	bare := strings.TrimPrefix(s.URL, "https://")

	crawlJSON(t, bare, newCache(t)).refuses("--ca-cert", "--insecure")
	for _, flags := range [][]string{{"--ca-cert", authority}, {"--insecure"}} {
		expected{listed: 1}.check(t, crawlJSON(t, bare, newCache(t), flags...).exits(0).result(), s.URL)
	}
}

func TestProxy(t *testing.T) {
	t.Parallel()
	// The proxy answers for a name that cannot resolve, and sees whole URLs.
	const origin = "http://staging.invalid"
	proxy := serve(t, routes{origin + "/": linksTo("/a"), origin + "/a": linksTo("/"), origin + "/sitemap.xml": sitemapOf("/", "/a")})
	p := newProcess(t, "crawl", origin, "--rate", "0", "--format", "json")
	p.Env = append(p.Env, "HTTP_PROXY="+proxy.URL, "http_proxy="+proxy.URL, "NO_PROXY=", "no_proxy=")
	expected{listed: 2}.check(t, p.start().wait().exits(0).result(), origin)
	for _, h := range proxy.hits() {
		if agent := h.header.Get("User-Agent"); !strings.HasPrefix(agent, "linksonde/") {
			t.Errorf("%s was asked for by %q", h.target, agent)
		}
	}
}

func TestRefusalStopsTheCrawlAndIsNoBrokenSite(t *testing.T) {
	t.Parallel()
	for name, refusal := range map[string]http.Handler{
		"403":                           respond(http.StatusForbidden, ""),
		"a challenge":                   htmlPage("<title>Just a moment...</title>"),
		"a login":                       respond(http.StatusFound, "", "Location", "/login"),
		"406":                           respond(http.StatusNotAcceptable, ""),
		"a server that has fallen over": respond(http.StatusInternalServerError, ""),
		"a gate of an unknown name":     respond(http.StatusFound, "", "Location", "/anmeldung"),
	} {
		for _, c := range []struct {
			served int64
			flags  []string
		}{{60, nil}, {195, nil}, {60, []string{"--fail-on", "broken>4%,redirected>2%"}}} {
			if c.served == 195 && strings.Contains(name, "unknown") || c.flags != nil && name != "403" && name != "a login" {
				continue // a few temporary redirects are no sign, and the gates need only one case of each measure
			}
			t.Run(fmt.Sprint(name, " after ", c.served, c.flags), func(t *testing.T) {
				t.Parallel()
				var count atomic.Int64
				generated, cache := shop(2000), newCache(t)
				s := serve(t, routes{"/login": htmlPage("<title>Log in</title>"), "/anmeldung": linksTo("/"), "*": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if count.Add(1) > c.served {
						refusal.ServeHTTP(w, r)
					} else {
						generated.ServeHTTP(w, r)
					}
				})})
				flags := append([]string{"--budget", "200", "--seed", "1"}, c.flags...)
				stopped := crawlJSON(t, s.URL, cache, flags...).exits(exitCannotRun)
				if !strings.Contains(stopped.stderr, "refus") || count.Load() > c.served+60 {
					t.Errorf("after %d requests it said %q", count.Load(), stopped.stderr)
				}
				for _, r := range []linksonde.Result{stopped.result(), replayJSON(t, cache).result()} {
					holdsTruth(t, r, truthOf(generated))
					for name, status := range map[string]int{"broken": 404, "redirected": 301, "trapped": 200} {
						for _, url := range r.Measures[name].URLs {
							if page := generated.Page(strings.TrimPrefix(url, s.URL)); page.Status != status || len(page.Links) > 0 {
								t.Errorf("%s is counted as %s", url, name)
							}
						}
					}
				}

				s.set("*", generated)
				resumed := crawlJSON(t, s.URL, cache, flags...)
				if r := resumed.result(); r.Run.Number != 1 || r.Unknown.Count > 0 {
					t.Errorf("run %d has %d unknown pages", r.Run.Number, r.Unknown.Count)
				}
			})
		}
	}
}

func TestMessagesNameTheProxyAndWrongCredentials(t *testing.T) {
	t.Parallel()
	private := serve(t, routes{"/": respond(http.StatusUnauthorized, "")})
	crawlJSON(t, private.URL, newCache(t), "--basic-auth", "me:wrong").refuses("401", "credentials that you gave")

	proxy := serveHandler(t, respond(http.StatusProxyAuthRequired, ""))
	p := newProcess(t, "crawl", "http://staging.invalid")
	p.Env = append(p.Env, "HTTP_PROXY="+proxy.URL, "http_proxy="+proxy.URL, "NO_PROXY=", "no_proxy=")
	p.start().wait().refuses("proxy", "password", "HTTP_PROXY")
}

func TestAPrivateSectionIsNoRefusal(t *testing.T) {
	t.Parallel()
	var private []string
	for i := range 20 {
		private = append(private, fmt.Sprint("/private?", i))
	}
	checkSites(t, []siteCase{{
		name:   "of twenty 403s",
		routes: routes{"/": linksTo(private...), "/private": respond(http.StatusForbidden, "")},
		list:   "/",
		want:   expected{listed: 1, brokenLinks: strings.Join(private, " ")},
	}})
}

// keepsRate checks that no stretch of the log holds more requests than a rate allows.
// A busy machine may deliver a few late, and so together.
func keepsRate(t *testing.T, hits []hit, rate float64) {
	t.Helper()
	const lateness = 250 * time.Millisecond
	for i, first := range hits {
		for n, last := range hits[i:] {
			if span := last.at.Sub(first.at); float64(n) > rate*(span+lateness).Seconds() {
				t.Fatalf("%d requests came in %v, at a rate of %v", n+1, span, rate)
			}
		}
	}
}

func TestCrawlDelay(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/robots.txt": plainText("User-agent: *\nCrawl-delay: 0.1\n"), "*": shop(100)})
	crawlJSON(t, s.URL, newCache(t), "--budget", "12").exits(0)
	keepsRate(t, slices.Delete(s.hits(), 0, 1), 10)
}
