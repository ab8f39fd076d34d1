package crawl

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/andybalholm/cascadia"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

type httpFetcher struct {
	client *web.Client
}

// NewFetcher returns the Fetcher that a Crawler uses by default, for a process
// that fetches on a Crawler's behalf. Of the Options it uses those for HTTP:
// the timeout, user agent, credentials and TLS. It is also an [io.Closer].
func NewFetcher(o Options) (Fetcher, error) {
	client, err := o.client(nil)
	if err != nil {
		return nil, err
	}
	return httpFetcher{client}, nil
}

func (f httpFetcher) Close() error {
	f.client.Close()
	return nil
}

func (f httpFetcher) Fetch(ctx context.Context, r Request) (Response, error) {
	selector, err := compileSelector(r.Selector)
	if err != nil {
		return Response{}, err
	}
	var response Response
	request := web.Request{URL: r.URL, Origin: r.Origin, Guard: r.Guard, ETag: r.ETag, LastModified: r.LastModified, Cookie: r.Cookie}
	err = f.client.Get(ctx, request, func(answer *web.Response) (err error) {
		if answer.Status == http.StatusNotModified && r.ETag+r.LastModified != "" {
			response = Response{Page: Page{Status: answer.Status}, Latency: answer.Latency}
			return nil
		}
		if response = classify(r.URL, answer); answer.Status < http.StatusMultipleChoices && response.Page.Outcome == File {
			err = readContent(&response.Page, answer, selector)
		}
		return err
	})
	if err != nil {
		return failure(r.URL, response.Page.Status, err), ctx.Err()
	}
	return response, nil
}

func failure(url string, status int, err error) Response {
	problem, transient := web.Describe(err)
	return Response{Page: Page{URL: url, Status: status, Problem: problem}, Transient: transient}
}

// classify judges an answer by its status and headers. Any success is a File so far.
func classify(url string, answer *web.Response) Response {
	r := Response{Page: Page{URL: url, Status: answer.Status}, Latency: answer.Latency}
	page := &r.Page
	switch status := answer.Status; {
	case answer.IsChallenge():
		page.Problem = problemChallenge
	case status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable || status == http.StatusRequestTimeout:
		page.Problem, r.Transient, r.RetryAfter = answered(status), true, answer.RetryAfter()
	case status == http.StatusProxyAuthRequired:
		page.Problem = "the proxy asks for a password"
	case status < 200 || status >= 600 || status == http.StatusPartialContent || status == http.StatusNotModified:
		page.Problem = answered(status)
	case status >= 400:
		page.Outcome = Broken
		r.Transient = status == http.StatusInternalServerError || status == http.StatusBadGateway || status == http.StatusGatewayTimeout
	case status >= 300:
		readRedirect(page, answer.Header.Get("Location"))
		r.SetCookies = answer.Header.Values("Set-Cookie")
	default:
		page.Outcome = File
	}
	return r
}

func readRedirect(page *Page, location string) {
	if !utf8.ValidString(location) { // a legacy encoding, whose bytes browsers keep
		location, _, _ = strings.Cut(location, "#")
		location = weburl.Escape(location)
	}
	target, err := weburl.NewBase(page.URL).Resolve(location)
	switch {
	case location == "":
		page.Outcome, page.Problem = Broken, "it redirects without a Location"
	case errors.Is(err, weburl.ErrScheme):
		page.Outcome = File // a leaf, as is a redirect to mailto: or to an app
	case err != nil:
		page.Outcome, page.Problem = Broken, "it redirects to a malformed URL"
	default:
		page.Outcome, page.Location = Redirect, markup.Clip(target)
	}
}

// readContent turns a File into HTML, if that is what it is.
func readContent(page *Page, answer *web.Response, selector cascadia.Selector) error {
	media, parameters := contentTypeOf(answer.Header)
	var body []byte
	var err error
	switch media {
	case "text/html", markup.XHTML:
		body, err = answer.ReadAll(nil)
	case "":
		body, err = answer.ReadAll(looksLikeHTML)
	}
	if err != nil {
		return err
	}
	if body != nil && answer.Status != http.StatusNoContent {
		*page = readPage(markup.Source{URL: page.URL, Body: body, ContentType: media + parameters, Refresh: answer.Header.Get("Refresh"), Selector: selector})
		page.Status = answer.Status
	}
	if page.Outcome == Unknown {
		return nil
	}
	directives := markup.Directives{NoIndex: page.NoIndex, NoFollow: page.NoFollow}
	for _, value := range answer.Header.Values("X-Robots-Tag") {
		directives.AddHeader(value)
	}
	page.NoIndex, page.NoFollow = directives.NoIndex, directives.NoFollow
	page.ETag, page.LastModified = validatorsOf(answer.Header)
	return nil
}

func looksLikeHTML(start []byte) bool {
	start = bytes.TrimPrefix(start, []byte("\xef\xbb\xbf"))
	return strings.HasPrefix(http.DetectContentType(start), "text/html") || bytes.Contains(start[:min(len(start), 512)], []byte("<html"))
}

// ReadPage returns the Page, with status 200, for HTML in UTF-8 that was got
// some other way, such as from a browser. The url is in normal form. A page
// past a limit is Unknown; the only error is a selector that does not compile.
func ReadPage(url string, html []byte, selector string) (Page, error) {
	compiled, err := compileSelector(selector)
	if err != nil {
		return Page{}, err
	}
	page := Page{URL: url, Problem: web.ErrLargeBody.Error()}
	if len(html) <= web.MaxBody {
		page = readPage(markup.Source{URL: url, Body: html, ContentType: "text/html; charset=utf-8", Selector: compiled})
	}
	page.Status = http.StatusOK
	return page, nil
}

// ReadRendered is [ReadPage] for a browser's DOM, with the selectors of r and the
// header that the page was served with. A DOM has no lines, so all positions are zero.
func (r Request) ReadRendered(html []byte, header http.Header) (Page, error) {
	return ReadPage(r.URL, html, r.Selector)
}

func readPage(s markup.Source) Page {
	d, err := markup.Read(s)
	if err != nil {
		return Page{URL: s.URL, Problem: err.Error()}
	}
	page := Page{
		URL: s.URL, Outcome: HTML, Location: d.Refresh, Title: d.Title, Canonical: d.Canonical,
		NoIndex: d.NoIndex, NoFollow: d.NoFollow, Shell: d.Shell, Size: int64(len(s.Body)),
	}
	if len(d.Links) > 0 {
		page.Links = make([]Link, len(d.Links))
	}
	for i, l := range d.Links {
		page.Links[i] = Link{l.URL, l.Anchor, l.Rel, Element(l.Element), Region(l.Region), l.Selected}
	}
	if isChallenge(page) {
		return Page{URL: s.URL, Problem: problemChallenge}
	}
	return page
}
