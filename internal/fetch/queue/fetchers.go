package queue

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/render"
)

// fetchers gives each crawl on a worker its own connections, kept scripts and credentials.
type fetchers struct {
	options WorkerOptions

	mu      sync.Mutex
	byCrawl map[string]*fetcher
}

// A fetcher makes the attempts of one crawl.
type fetcher struct {
	attempt func(context.Context, crawl.Request, render.Escort) (crawl.Response, error)
	close   func()
	seal    *seal // nil unless it is logged in

	users int
	used  time.Time
}

func (f *fetchers) fetch(ctx context.Context, e *task) (crawl.Response, error) {
	if e.job.Terms.Render && f.options.Browser == nil {
		// The coordinator says whether the job is to be dropped or passed on.
		if err := e.AwaitTurn(ctx, e.job.Request.URL, true); err != nil {
			return crawl.Response{}, err
		}
		return crawl.Response{}, errPassOn
	}
	own, err := f.acquire(e)
	if err != nil {
		return crawl.Response{}, err
	}
	defer f.release(own)
	request := e.job.Request
	if own.seal == nil {
		return own.attempt(ctx, request, e)
	}
	if request.Cookie, err = own.seal.open(request.Cookie); err != nil {
		return crawl.Response{}, err
	}
	response, err := own.attempt(ctx, request, e)
	if err != nil {
		return crawl.Response{}, err
	}
	response.SetCookies, err = own.seal.close(response.SetCookies)
	return response, err
}

func (f *fetchers) acquire(e *task) (own *fetcher, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	key := e.job.Crawl + " " + e.job.Terms.Origin
	if own = f.byCrawl[key]; own == nil {
		if own, err = f.open(e.job, e.profile.logsInTo(e.job.Terms.Origin)); err != nil {
			return nil, err
		}
		f.byCrawl[key] = own
	}
	own.users++
	return own, nil
}

func (f *fetchers) release(own *fetcher) {
	f.mu.Lock()
	defer f.mu.Unlock()
	own.users, own.used = own.users-1, time.Now()
}

func (f *fetchers) open(j job, logIn bool) (*fetcher, error) {
	own, o := &fetcher{}, f.options.Fetch
	o.Timeout, o.UserAgent = j.Terms.Timeout, j.Terms.UserAgent
	if logIn {
		seal, err := newSeal(o, j.Crawl)
		if err != nil {
			return nil, err
		}
		own.seal = &seal
	} else {
		o.Header, o.BasicAuth, o.CookieFile = nil, "", ""
	}
	if !j.Terms.Render {
		return own, own.usePlain(o)
	}
	renderer, err := f.options.Browser.NewRenderer(o, j.Terms.RenderHosts)
	if err != nil {
		return nil, err
	}
	own.attempt, own.close = renderer.Render, renderer.Close
	return own, nil
}

func (f *fetcher) usePlain(o crawl.Options) error {
	plain, err := crawl.NewFetcher(o)
	if err != nil {
		return err
	}
	f.attempt = func(ctx context.Context, r crawl.Request, escort render.Escort) (crawl.Response, error) {
		if err := escort.AwaitTurn(ctx, r.URL, true); err != nil {
			return crawl.Response{}, err
		}
		return plain.Fetch(ctx, r)
	}
	f.close = func() { _ = plain.(io.Closer).Close() } // it never fails
	return nil
}

func (f *fetchers) closeIdle(idle time.Duration) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for key, own := range f.byCrawl {
		if own.users == 0 && time.Since(own.used) >= idle {
			own.close()
			delete(f.byCrawl, key)
		}
	}
}
