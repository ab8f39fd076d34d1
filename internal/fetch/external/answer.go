package external

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// startSize is how much of a page is read, to tell a challenge that has status 200.
const startSize = 16 << 10

// An answer is what one hop gave.
type answer struct {
	url        string
	outcome    crawl.Outcome
	status     int
	problem    string
	location   string
	setCookies []string
	retryAfter time.Duration
	// dead is set if the host does not exist or takes no connection.
	dead      bool
	transient bool
}

func (a answer) unknown(problem string) answer {
	a.outcome, a.problem = crawl.Unknown, problem
	return a
}

// page returns the answer as that of the link that led to it.
func (a answer) page(link string) crawl.Page {
	page := crawl.Page{URL: link, Outcome: a.outcome, Status: a.status, Problem: a.problem}
	if a.url != link {
		page.Location = a.url[:min(len(a.url), weburl.MaxLength+1)]
	}
	return page
}

// get never uses HEAD, which many servers answer wrongly.
func (c *Checker) get(ctx context.Context, to hop) (a answer) {
	err := c.client.Get(ctx, web.Request{URL: to.url, Guard: to.guard, Cookie: to.cookie}, func(r *web.Response) error {
		a = judge(to.url, r)
		return nil
	})
	if !errors.Is(err, weburl.ErrGuarded) {
		c.requests.Add(1)
	}
	if err == nil {
		if !weburl.IsLoopback(to.url) {
			c.answered.Store(true)
		}
		return a
	}
	a = answer{url: to.url}
	a.problem, a.transient = web.Describe(err)
	a.transient = a.transient && !strings.HasPrefix(a.problem, web.TimedOut)
	lookup, _ := errors.AsType[*net.DNSError](err)
	a.dead = a.problem == web.Refused || a.problem == web.NoSuchHost && lookup.IsNotFound
	return a
}

func judge(url string, r *web.Response) answer {
	a := answer{url: url, status: r.Status}
	if r.Status >= http.StatusMultipleChoices {
		a.retryAfter = r.RetryAfter()
	}
	switch status := r.Status; {
	case r.IsChallenge(), status == http.StatusOK && showsChallenge(url, r):
		a.problem = web.Challenge
	case status >= http.StatusOK && status < http.StatusMultipleChoices:
		a.outcome = crawl.File
	case status == http.StatusNotFound || status == http.StatusGone:
		a.outcome, a.problem = crawl.Broken, web.Answered(status)
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest && r.Header.Get("Location") != "":
		var err error
		a.outcome, a.setCookies = crawl.Redirect, r.Header.Values("Set-Cookie")
		if a.location, err = web.ResolveLocation(url, r.Header.Get("Location")); errors.Is(err, weburl.ErrScheme) {
			a.outcome = crawl.File // as to an app
		} else if err != nil {
			a.outcome, a.problem = crawl.Broken, "it redirects to a malformed URL"
		}
	default:
		a.problem = web.Answered(status)
	}
	return a
}

// showsChallenge takes a body that fails for none: the status has shown that the URL exists.
func showsChallenge(url string, r *web.Response) bool {
	if !strings.Contains(strings.ToLower(r.Header.Get("Content-Type")), "html") {
		return false
	}
	body, err := r.Body()
	if err != nil {
		return false
	}
	start, _ := io.ReadAll(io.LimitReader(body, startSize))
	page, err := crawl.ReadPage(url, start, "")
	return err == nil && page.Problem == web.Challenge
}
