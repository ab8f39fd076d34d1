package crawl

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxAttempts = 4
	// The first wait before a retry. Each later one is twice as long.
	remoteBackoff = 500 * time.Millisecond
	localBackoff  = 20 * time.Millisecond
)

// Fetch returns the page at a vertex URL. It keeps to the host's pace, and
// tries again after a passing failure. If earlier is not nil and has
// validators, the request is conditional, and an unchanged page is *earlier,
// with the validators that the server now gives.
//
// A page that cannot be read is Unknown, and so is one that robots.txt forbids,
// which is not asked for. An error is the context's, Via's, or a
// [*RefusedError], which every later call returns too.
func (c *Crawler) Fetch(ctx context.Context, url string, earlier *Page) (Page, error) {
	began, err := c.refusals.begin()
	if err != nil {
		return Page{}, err
	}
	if page, ok := c.scope.withoutRequest(url); ok {
		return page, nil
	}
	if problem, err := c.forbids(ctx, url); err != nil || problem != "" {
		return Page{URL: url, Problem: problem}, err
	}
	page, err := c.page(ctx, url, earlier)
	if err != nil {
		return Page{}, err
	}
	if c.folder != nil {
		return page, nil
	}
	if c.refusals.note(page, began) {
		if err := c.confirm(ctx, url, firstStreak); err != nil {
			return Page{}, err
		}
	}
	return page, nil
}

// page is Fetch without the watch for a refusal.
func (c *Crawler) page(ctx context.Context, url string, earlier *Page) (Page, error) {
	if allowed, err := c.stillAllows(ctx, url); err != nil || !allowed {
		return Page{URL: url, Problem: problemForbiddenSince}, err
	}
	response, err := c.revalidate(ctx, c.request(url), earlier)
	response.Page = c.interpret(response.Page)
	switch {
	case err != nil:
		return Page{}, err
	case c.folder != nil:
		return c.asFiles(response.Page), nil
	case mayLoopForCookie(response):
		if response.Page, err = c.passCookieLoop(ctx, response); err != nil {
			return Page{}, err
		}
		return c.passDroppedParams(ctx, response.Page)
	}
	if response.Page.Outcome == HTML || response.Page.Outcome == File {
		c.detours.settle(url)
	}
	return c.passDroppedParams(ctx, response.Page)
}

// passDroppedParams follows a redirect to another spelling, such as one with
// a session's id. Between vertices it would look like a loop.
func (c *Crawler) passDroppedParams(ctx context.Context, first Page) (Page, error) {
	page, seen := first, []string{first.URL}
	for page.Outcome == Redirect && c.scope.isSpellingOf(page.Location, first.URL) {
		switch {
		case slices.Contains(seen, page.Location) || len(seen) > maxRedirects:
			return first, nil
		case !c.scope.allows(page.Location):
			return Page{URL: first.URL, Status: page.Status, Problem: "it redirects to a spelling of itself that robots.txt forbids"}, nil
		}
		seen = append(seen, page.Location)
		response, err := c.recallOrSend(ctx, c.request(page.Location))
		if err != nil {
			return Page{}, err
		}
		page = response.Page.standingFor(first.URL)
	}
	return page, nil
}

// standingFor returns p as the page of a URL that led to it. It has no
// validators, as a conditional request would not take the same way.
func (p Page) standingFor(url string) Page {
	p.URL, p.ETag, p.LastModified = url, "", ""
	return p.withLinksMerged()
}

func (c *Crawler) recallOrSend(ctx context.Context, r Request) (Response, error) {
	if response, ok := c.detours.take(r.URL); ok {
		return response, nil
	}
	return c.send(ctx, r)
}

func (c *Crawler) request(url string) Request {
	return Request{
		URL: url, Selector: c.options.Selector, Selectors: strings.Join(c.options.Selectors, "\x00"),
		Origin: weburl.Origin(c.start), Guard: c.scope.stored.Guard,
	}
}

func (c *Crawler) send(ctx context.Context, r Request) (Response, error) {
	if len(r.URL) > weburl.MaxLength {
		return Response{Page: Page{URL: r.URL, Problem: "its URL is " + errLongURL.Error()}}, nil
	}
	if page, ok := c.scope.withoutRequest(r.URL); ok { // a redirect may lead there
		return Response{Page: page}, nil
	}
	if page, ok := c.withoutFile(r.URL); ok {
		return Response{Page: page}, nil
	}
	return c.retry(ctx, r.URL, func() (Response, error) { return c.fetcher.Fetch(ctx, r) })
}

// retry makes attempts at url, at its host's pace, until one has a lasting result.
func (c *Crawler) retry(ctx context.Context, url string, attempt func() (Response, error)) (Response, error) {
	host, local := c.host(url), c.isLocal(url)
	backoff := remoteBackoff
	if local {
		backoff = localBackoff
	}
	for spent := 0; ; backoff *= 2 {
		if err := host.Wait(ctx); err != nil {
			return Response{}, err
		}
		if err := c.refusals.err(); err != nil {
			return Response{}, err
		}
		c.requests.Add(1)
		started := time.Now()
		r, err := attempt()
		if err != nil {
			return Response{}, err
		}
		status := r.Page.Status
		// On loopback, a 503 is far more often a page that is down than a load too great.
		sign := pace.Sign{URL: url, Started: started, Retry: spent > 0, Weak: local && status != http.StatusTooManyRequests}
		switch {
		case status == http.StatusTooManyRequests && r.RetryAfter > pace.MaxPause:
			return Response{}, c.refusals.stop(fmt.Sprintf("it asks us to stay away for %v", r.RetryAfter.Round(time.Second)), url)
		case r.RetryAfter > pace.MaxPause:
			host.Strained(sign)
			return r, nil
		case status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable:
			host.Strained(sign)
		case !r.Transient:
			host.Answered(started, r.Latency)
		}
		if r.RetryAfter > 0 {
			host.Pause(r.RetryAfter)
		}
		if spent += cost(r.Page); !r.Transient || spent >= maxAttempts {
			return r, nil
		}
		if err := pace.Sleep(ctx, backoff); err != nil {
			return Response{}, err
		}
	}
}

// cost is how many attempts a failure uses up. A timeout is slow to repeat,
// and a 500 seldom passes.
func cost(p Page) int {
	if p.Status == http.StatusInternalServerError || strings.HasPrefix(p.Problem, web.TimedOut) {
		return 2
	}
	return 1
}

func (c *Crawler) isLocal(url string) bool {
	return c.inFolder(url) || weburl.IsLoopback(url)
}

func (c *Crawler) inFolder(url string) bool {
	return c.folder != nil && c.folder.Holds(url)
}

// host returns the pace of url's host, which both schemes share.
func (c *Crawler) host(url string) *pace.Host {
	name := weburl.Host(url)
	if c.inFolder(url) {
		name = ""
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if host, ok := c.hosts[name]; ok {
		return host
	}
	host := pace.NewHost(pace.Interval(c.options.Rate, c.isLocal(url)))
	c.hosts[strings.Clone(name)] = host
	return host
}

func answered(status int) string { return web.Answered(status) }

// problemOf says why a page is neither HTML nor a redirect.
func problemOf(p Page) string {
	switch {
	case p.Problem != "":
		return p.Problem
	case p.Outcome == File:
		return "it is not an HTML page"
	}
	return answered(p.Status)
}
