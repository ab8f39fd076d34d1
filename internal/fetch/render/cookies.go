package render

import (
	"net/http"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/network"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// cookiesOf returns those that the plain fetch of a page carries.
func (r *Renderer) cookiesOf(page crawl.Request) []http.Cookie {
	return r.client.Cookies(web.Request{URL: page.URL, Origin: page.Origin, Cookie: page.Cookie})
}

// giveCookies lets the page's scripts read them. One that the browser refuses still goes with each request.
func (v *visit) giveCookies() {
	for _, c := range v.cookiesOf(v.request) {
		if !c.HttpOnly {
			v.tab.tell(command(network.SetCookies, network.SetCookiesParams{Cookies: []*network.CookieParam{{
				Name: c.Name, Value: c.Value, URL: v.request.URL, Path: c.Path, Secure: strings.HasPrefix(v.request.URL, "https:"),
			}}}))
		}
	}
}

// withCookies gives a request the cookies that it would have in a plain crawl.
// The browser would also send the page's to any other port of their host.
func (r *Renderer) withCookies(page crawl.Request, request web.Request) web.Request {
	if weburl.Origin(request.URL) == weburl.Origin(page.URL) {
		request.Cookie = page.Cookie
		return request
	}
	given := r.cookiesOf(page)
	kept := slices.DeleteFunc(strings.Split(request.Header.Get("Cookie"), "; "), func(pair string) bool {
		return slices.ContainsFunc(given, func(c http.Cookie) bool { return pair == c.Name+"="+c.Value })
	})
	request.Header = request.Header.Clone()
	request.Header.Set("Cookie", strings.Join(kept, "; "))
	return request
}
