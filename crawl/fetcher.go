package crawl

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const styleSheetType = "text/css"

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
	reader, err := r.reader()
	if err != nil {
		return Response{}, err
	}
	var response Response
	err = f.client.Get(ctx, r.forClient(), func(answer *web.Response) (err error) {
		if answer.Unchanged {
			response = notModified(answer)
			return nil
		}
		if response = classify(r.URL, answer); answer.Status < http.StatusMultipleChoices && response.Page.Outcome == File {
			err = readContent(&response.Page, answer, reader)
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
		page.Problem, r.Transient = answered(status), true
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
	r.heedRetryAfter(answer)
	return r
}

func readRedirect(page *Page, location string) {
	target, err := web.ResolveLocation(page.URL, location)
	switch {
	case location == "":
		page.Outcome, page.Problem = Broken, "it redirects without a Location"
	case errors.Is(err, weburl.ErrScheme):
		page.Outcome = File // a leaf, as is a redirect to mailto: or to an app
	case err != nil:
		page.Outcome, page.Problem = Broken, "it redirects to a malformed URL"
	default:
		page.Outcome, page.Location = Redirect, markup.Clip(target)
		page.Details = redirectDetails(page.Location, location)
	}
}

// readContent turns a File into HTML, if that is what it is, and reads the assets of a style sheet.
func readContent(page *Page, answer *web.Response, reader reader) error {
	media, parameters := contentTypeOf(answer.Header)
	var body []byte
	var err error
	switch media {
	case "text/html", markup.XHTML, styleSheetType:
		body, err = answer.ReadAll(nil)
	case "":
		body, err = answer.ReadAll(looksLikeHTML)
	}
	if err != nil {
		return err
	}
	switch {
	case body == nil || answer.Status == http.StatusNoContent:
	case media == styleSheetType:
		*page = reader.styleSheet(body, media+parameters)
	default:
		*page = reader.page(body, media+parameters, answer.Header)
	}
	if page.Status = answer.Status; page.Outcome == Unknown {
		return nil
	}
	directives := markup.Directives{NoIndex: page.NoIndex, NoFollow: page.NoFollow}
	for _, value := range answer.Header.Values("X-Robots-Tag") {
		directives.AddHeader(value)
	}
	page.NoIndex, page.NoFollow = directives.NoIndex, directives.NoFollow
	page.ETag, page.LastModified = validatorsOf(answer.Header)
	page.Vary = answer.Variant()
	return nil
}

func looksLikeHTML(start []byte) bool {
	start = bytes.TrimPrefix(start, []byte("\xef\xbb\xbf"))
	return strings.HasPrefix(http.DetectContentType(start), "text/html") || bytes.Contains(start[:min(len(start), 512)], []byte("<html"))
}
