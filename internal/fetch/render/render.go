package render

import (
	"cmp"
	"context"
	"errors"
	"html"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// An Escort is the crawl on whose behalf a page is rendered.
type Escort interface {
	// AwaitTurn returns when a request may start: for the page itself, or for
	// something that it loads.
	AwaitTurn(ctx context.Context, url string, isPage bool) error
	// Notify tells the user how to mend an unknown page. The same message may
	// come many times.
	Notify(message string)
}

// A Renderer renders the pages of one crawl. It is safe for concurrent use.
type Renderer struct {
	browser *Browser
	// pages fetches the documents, and client what they ask for.
	pages     crawl.Fetcher
	client    *web.Client
	timeout   time.Duration
	userAgent string
	hosts     hosts
	assets    assets
}

// NewRenderer uses the options that concern HTTP, whose Timeout and UserAgent
// must be set. Pages may load from their own host, the crawl's, and those given
// in the syntax of --render-host.
func (b *Browser) NewRenderer(o crawl.Options, renderHosts []string) (_ *Renderer, err error) {
	const connections = 64
	r := &Renderer{browser: b, timeout: o.Timeout, userAgent: o.UserAgent}
	if r.hosts, err = parseHosts(renderHosts); err != nil {
		return nil, err
	}
	if r.pages, err = crawl.NewFetcher(o); err != nil {
		return nil, err
	}
	r.client, err = web.NewClient(web.Config{
		Timeout: o.Timeout, UserAgent: o.UserAgent, Connections: connections,
		Header: o.Header, BasicAuth: o.BasicAuth, CookieFile: o.CookieFile, CACert: o.CACert, Insecure: o.Insecure,
	})
	return r, err
}

// Close closes the idle connections, and leaves the browser running.
func (r *Renderer) Close() {
	_ = r.pages.(io.Closer).Close() // it never fails
	r.client.Close()
}

// Render is a [crawl.Fetcher]'s one attempt. The page is fetched as in a plain
// crawl, and only live HTML goes on to the browser.
func (r *Renderer) Render(ctx context.Context, request crawl.Request, escort Escort) (crawl.Response, error) {
	if err := escort.AwaitTurn(ctx, request.URL, true); err != nil {
		return crawl.Response{}, err
	}
	request.ETag, request.LastModified = "", "" // the same HTML may run other scripts
	var document web.Resource
	response, err := r.pages.Fetch(web.Keeping(ctx, &document), request)
	if err != nil || response.Page.Outcome != crawl.HTML {
		return response, err
	}
	t, err := r.browser.borrow(ctx)
	if err != nil {
		return crawl.Response{}, err
	}
	dom, err := r.visit(ctx, t, request, escort, forBrowser(document))
	r.browser.giveBack(t, err == nil && t.wash(weburl.Origin(request.URL)) == nil)

	if f, ok := errors.AsType[failure](err); ok {
		// A busy status makes the crawler back off.
		response.Page = crawl.Page{URL: request.URL, Status: cmp.Or(f.busy, response.Page.Status), Problem: f.problem}
		response.Transient, response.RetryAfter = f.transient, f.retryAfter
		return response, ctx.Err()
	} else if err != nil {
		return crawl.Response{}, err
	}
	response.Page, err = readPage(request, response.Page, document.Header, dom)
	return response, err
}

var declaresCharset = regexp.MustCompile(`(?i)<meta[^>]+charset|<\?xml[^>]+encoding`)

// forBrowser makes the browser see the type and the encoding that a plain crawl does.
func forBrowser(d web.Resource) web.Resource {
	header := d.Header.Clone()
	contentType := header.Get("Content-Type")
	if !strings.Contains(strings.ToLower(contentType), "html") {
		contentType = "text/html"
	}
	if !strings.Contains(strings.ToLower(contentType), "charset") && utf8.Valid(d.Body) && !declaresCharset.Match(d.Body) {
		contentType += "; charset=utf-8"
	}
	header.Set("Content-Type", contentType)
	return web.Resource{Status: http.StatusOK, Header: header, Body: slices.Concat(d.Body, []byte("\n"))} // an empty body counts as none
}

// readPage joins what the DOM says and what the server said.
func readPage(r crawl.Request, served crawl.Page, header http.Header, dom snapshot) (crawl.Page, error) {
	unmoved := dom.HTML
	if dom.Base != r.URL {
		dom.HTML = `<base href="` + html.EscapeString(dom.Base) + `">` + dom.HTML // pushState moves it
	}
	page, err := r.ReadRendered([]byte("<!doctype html>"+dom.HTML), header)
	if page.Status = served.Status; err != nil || page.Outcome != crawl.HTML {
		return page, err
	}
	if served.Details != nil && dom.Base != cmp.Or(served.Details.Base, r.URL) {
		before, _ := r.ReadRendered([]byte("<!doctype html>"+unmoved), header) // its selectors have just compiled
		keepAddresses(page.Details, before.Details, served.Details)
	}
	page.NoIndex, page.NoFollow = page.NoIndex || served.NoIndex, page.NoFollow || served.NoFollow
	page.ETag, page.LastModified, page.Size, page.Shell = served.ETag, served.LastModified, served.Size, false

	refresh := header.Get("Refresh")
	if dom.leftFor != "" {
		refresh = "0;url=" + dom.leftFor
	}
	redirect, err := crawl.ReadPage(r.URL, []byte(`<meta http-equiv="refresh" content="`+html.EscapeString(refresh)+`">`), "")
	if redirect.Location != "" {
		page.Location = redirect.Location
	}
	return page, err
}

// keepAddresses gives the assets that were served with a page the URLs that they were loaded from.
// The DOM has been read twice: at the address that a script moved it to, and at its own.
func keepAddresses(moved, unmoved, served *crawl.Details) {
	if unmoved == nil || len(unmoved.Assets) != len(moved.Assets) {
		return
	}
	loaded := map[string]bool{}
	for _, asset := range served.Assets {
		loaded[asset.URL] = true
	}
	for i, asset := range unmoved.Assets {
		if loaded[asset.URL] {
			moved.Assets[i].URL = asset.URL
		}
	}
}
