package crawl

import (
	"context"
	"errors"
	"io"
	"net/http"
	"slices"

	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A faultyFile is an error of download's callback that is no failure of the network.
type faultyFile struct{ error }

// download hands read the body of a file that is no page, through redirects
// and retries. It returns the last answer, which is a File if read succeeded.
// The cookies that its redirects set last until it ends.
func (c *Crawler) download(ctx context.Context, url string, guard Guard, read func(io.Reader) error) (Page, error) {
	var seen []string
	jar := web.NewJar()
	for request := (web.Request{URL: url, Origin: weburl.Origin(c.start), Guard: guard}); ; {
		r, err := c.retry(ctx, request.URL, func() (Response, error) { return c.downloadOnce(ctx, request, read) })
		if err != nil || r.Page.Outcome != Redirect {
			return r.Page, err
		}
		jar.Keep(request.URL, r.SetCookies)
		seen = append(seen, request.URL+" "+request.Cookie)
		request.URL, request.Cookie = r.Page.Location, jar.Header(r.Page.Location)
		if len(seen) > maxRedirects || slices.Contains(seen, request.URL+" "+request.Cookie) {
			return Page{URL: request.URL, Outcome: Broken, Status: r.Page.Status, Problem: "its redirects loop, or pass the limit of 20"}, nil
		}
	}
}

func (c *Crawler) downloadOnce(ctx context.Context, request web.Request, read func(io.Reader) error) (Response, error) {
	var r Response
	err := c.client.Get(ctx, request, func(answer *web.Response) error {
		if r = classify(request.URL, answer); r.Page.Outcome != File {
			return nil
		}
		if answer.Status >= http.StatusMultipleChoices {
			r.Page.Outcome, r.Page.Problem = Broken, "it redirects to something that is "+weburl.ErrScheme.Error()
			return nil
		}
		body, err := answer.Body()
		if err != nil {
			return err
		}
		return read(body)
	})
	if faulty, ok := errors.AsType[faultyFile](err); ok {
		r.Page.Outcome, r.Page.Problem = Unknown, faulty.Error()
	} else if err != nil {
		r = failure(request.URL, r.Page.Status, err)
	}
	return r, ctx.Err()
}
