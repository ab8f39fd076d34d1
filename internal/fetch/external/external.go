// Package external checks links to other sites. It calls one broken only on an
// answer that any visitor would get, and is unsure of all that may be aimed at
// robots or may pass.
//
// It reads no robots.txt. It asks once for a URL that a person has linked and
// follows no link from it, so that file would double what the host is asked.
package external

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxRedirects = 20
	// maxInFlight bounds the open files, whatever the number of hosts.
	maxInFlight    = 128
	defaultTimeout = 30 * time.Second
)

// A Checker checks the external links of one site.
type Checker struct {
	// Online is set once some other site is known to answer. Until then, a
	// host that cannot be found or reached may be our own network's fault.
	Online bool

	client   *web.Client
	rate     *float64
	exclude  weburl.Patterns
	site     string
	guard    weburl.Guard // the site's own
	resolver weburl.Resolver
	inFlight chan struct{}
	requests atomic.Int64
	answered atomic.Bool // by a host that is not on loopback

	mu      sync.Mutex
	hosts   map[string]*host
	answers map[hop]func() answer
}

// New returns a Checker for the site of a scope. Of the options it uses the
// rate, timeout, user agent, TLS settings and Exclude, and never a credential.
func New(o crawl.Options, scope *crawl.Scope) (*Checker, error) {
	return newChecker(o, scope.Root, scope.Guard(), nil)
}

func newChecker(o crawl.Options, site string, guard weburl.Guard, resolver weburl.Resolver) (_ *Checker, err error) {
	c := &Checker{
		rate: o.Rate, site: site, guard: guard, resolver: resolver,
		inFlight: make(chan struct{}, maxInFlight), hosts: map[string]*host{}, answers: map[hop]func() answer{},
	}
	if c.exclude, err = weburl.CompilePatterns(o.Exclude); err != nil {
		return nil, err
	}
	c.client, err = web.NewClient(web.Config{
		Timeout: cmp.Or(o.Timeout, defaultTimeout), UserAgent: cmp.Or(o.UserAgent, "linksonde"), Connections: perHost,
		CACert: o.CACert, Insecure: o.Insecure, Resolver: resolver,
	})
	return c, err
}

// Close closes the idle connections.
func (c *Checker) Close() { c.client.Close() }

// Requests returns the number of requests so far.
func (c *Checker) Requests() int { return int(c.requests.Load()) }

// Check returns a page for each URL: a File if the link is good, and else Broken
// or Unknown with its Problem. Location is where its redirects ended. The error
// is the context's, and the pages that it cut off are then zero.
func (c *Checker) Check(ctx context.Context, urls []string) ([]crawl.Page, error) {
	pages, dead := make([]crawl.Page, len(urls)), make([]bool, len(urls))
	var checks sync.WaitGroup
	for i, url := range urls {
		// Each waits only for the hosts on its own way.
		checks.Go(func() {
			if last := c.follow(ctx, url); ctx.Err() == nil {
				pages[i], dead[i] = last.page(url), last.dead
			}
		})
	}
	checks.Wait()
	c.Online = c.Online || c.answered.Load()
	for i := range pages {
		if page := &pages[i]; dead[i] && (c.Online || weburl.IsLoopback(cmp.Or(page.Location, page.URL))) {
			page.Outcome = crawl.Broken
		} else if dead[i] {
			page.Problem += ", and no other site answered, so this machine may be offline"
		}
	}
	return pages, ctx.Err()
}

// A hop is one request on a link's way.
type hop struct {
	url, cookie string
	guard       weburl.Guard
}

// follow returns the last answer on the way from url. Its cookies last until then.
func (c *Checker) follow(ctx context.Context, url string) answer {
	var seen []hop
	jar := web.NewJar()
	for next := (hop{url: url, guard: c.guardFor(url, min(c.guard, weburl.Private))}); ; {
		a := c.once(ctx, next)
		if a.outcome != crawl.Redirect {
			return a
		}
		seen = append(seen, next)
		jar.Keep(next.url, a.setCookies)
		// A public host may not lead inside, even where the site itself could.
		if next.guard > weburl.Public {
			next.guard = min(next.guard, weburl.GuardFor(ctx, c.resolver, next.url))
		}
		next = hop{url: a.location, cookie: jar.Header(a.location), guard: c.guardFor(a.location, next.guard)}
		switch {
		case weburl.IsLogin(next.url) && !weburl.IsLogin(url):
			return a.unknown("it redirects to a login")
		case c.exclude.Match(next.url):
			return a.unknown("it redirects to a URL that --exclude leaves out")
		case slices.Contains(seen, next) && next.cookie == "":
			a.outcome, a.problem = crawl.Broken, "it redirects in a loop"
			return a
		case slices.Contains(seen, next) || len(seen) > maxRedirects:
			return a.unknown("its redirects set cookies in a loop, or pass the limit of 20")
		}
	}
}

// guardFor narrows a guard for a site on loopback. That is mostly a preview of
// a public site, whose links have no business on the local network.
func (c *Checker) guardFor(url string, guard weburl.Guard) weburl.Guard {
	if weburl.IsLoopback(c.site) && !weburl.IsLoopback(url) {
		return weburl.Public
	}
	return guard
}

// once shares a hop's answer among all the links that lead to it.
func (c *Checker) once(ctx context.Context, h hop) answer {
	c.mu.Lock()
	if c.answers[h] == nil {
		c.answers[h] = sync.OnceValue(func() answer { return c.ask(ctx, h) })
	}
	get := c.answers[h]
	c.mu.Unlock()
	return get()
}
