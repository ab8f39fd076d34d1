package crawl

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const maxRedirects = 20

// mayLoopForCookie reports whether a redirect is worth following at once, to
// see if it is a loop that a cookie ends. The answer alone decides, so that no
// page depends on which others were fetched.
func mayLoopForCookie(r Response) bool {
	page := r.Page
	switch {
	case page.Outcome != Redirect:
		return false
	case page.Location == page.URL:
		return len(r.SetCookies) > 0
	case page.Status == http.StatusMovedPermanently || page.Status == http.StatusPermanentRedirect:
		return false
	}
	return len(r.SetCookies) > 0 || promisesReturn(page) && !isLogin(page.Location)
}

// promisesReturn reports whether a redirect names its own URL in its target's query.
func promisesReturn(page Page) bool {
	_, query, _ := strings.Cut(page.Location, "?")
	for param := range strings.SplitSeq(query, "&") {
		_, value, _ := strings.Cut(param, "=")
		decoded, _ := url.QueryUnescape(value)
		for _, v := range []string{value, decoded} {
			if v == page.URL || v == weburl.Target(page.URL) {
				return true
			}
		}
	}
	return false
}

// passCookieLoop follows a redirect. If that leads back to it and cookies were
// set on the way, it goes round once more with them, and returns where that
// ends as the page. Otherwise the page is the redirect. No cookie outlives the call.
func (c *Crawler) passCookieLoop(ctx context.Context, first Response) (Page, error) {
	origin := first.Page.URL
	jar := web.NewJar()
	last, err := c.follow(ctx, first, jar, false)
	if err != nil || last.Page.Location != origin || last.Page.Outcome != Redirect {
		return first.Page, err
	}
	request := c.request(origin)
	if request.Cookie = jar.Header(origin); request.Cookie == "" {
		return first.Page, nil
	}
	again, err := c.send(ctx, request)
	if err == nil {
		last, err = c.follow(ctx, again, jar, true)
	}
	if err != nil || last.Page.Outcome == Redirect {
		return first.Page, err
	}
	page := last.Page
	if page.URL != origin && page.Outcome == HTML {
		page.Links = append([]Link{{URL: page.URL}}, page.Links...)
	}
	return page.standingFor(origin), nil
}

// follow follows redirects on the site until one repeats or they end, and
// returns the last answer. It fills jar, and may send from it.
func (c *Crawler) follow(ctx context.Context, r Response, jar web.Jar, sendCookies bool) (Response, error) {
	var seen []string
	for r.Page.Outcome == Redirect && len(seen) < maxRedirects {
		jar.Keep(r.Page.URL, r.SetCookies)
		seen = append(seen, r.Page.URL)
		next := r.Page.Location
		onSite := weburl.Origin(next) == weburl.Origin(seen[0]) || c.scope.Place(next) == Inside
		if slices.Contains(seen, next) || !onSite || !c.scope.allows(next) || c.scope.excludes(next) {
			break
		}
		var err error
		switch request := c.request(next); {
		case sendCookies:
			request.Cookie = jar.Header(next)
			r, err = c.send(ctx, request)
		case c.detours.isSettled(next):
			return r, nil
		default:
			r, err = c.recallOrSend(ctx, request)
			c.detours.keep(r)
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}
