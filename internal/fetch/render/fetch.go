package render

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
)

// A failure makes a page unknown, and lets the crawl go on.
type failure struct {
	problem string
	// transient is set if another attempt may go better.
	transient bool
	// busy is the status by which the site asked for a slower pace, if it did.
	busy       int
	retryAfter time.Duration
}

func (f failure) Error() string { return f.problem }

// fetch gets something that a page has asked for, with the crawl's credentials
// and guard. An error is a failure.
func (r *Renderer) fetch(ctx context.Context, page crawl.Request, request web.Request) (web.Resource, error) {
	request.Origin, request.Guard = page.Origin, page.Guard
	request = r.withCookies(page, request)
	var resource web.Resource
	var refusal error
	err := r.client.Get(web.Keeping(ctx, &resource), request, func(answer *web.Response) (err error) {
		if refusal = refusalIn(answer); refusal == nil {
			_, err = answer.ReadAll(nil)
		}
		return err
	})
	if err != nil {
		problem, transient := web.Describe(err)
		return resource, failure{problem: problem, transient: transient}
	}
	return resource, refusal
}

// refusalIn tells an answer that any visitor would get, a 404 too, from one that
// leaves the page short of what it normally has.
func refusalIn(answer *web.Response) error {
	f := failure{problem: fmt.Sprint("it answers ", answer.Status), transient: true, retryAfter: answer.RetryAfter()}
	switch status := answer.Status; {
	case answer.IsChallenge():
		return failure{problem: web.Challenge}
	case status == http.StatusTooManyRequests, status == http.StatusServiceUnavailable:
		f.busy = status
	case status < http.StatusInternalServerError && status != http.StatusRequestTimeout && status != http.StatusProxyAuthRequired:
		return nil
	}
	return f
}
