package session

import (
	"context"
	"errors"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

// A Via opens the fetcher that stands in for plain HTTP: a browser, or a queue of
// workers. The session closes it, if it is an [io.Closer].
type Via func(ctx context.Context, start string, settings configs.Settings, options crawl.Options) (crawl.Fetcher, error)

// borrowed hides the Close method of a fetcher that belongs to the caller.
type borrowed struct{ crawl.Fetcher }

// An extraRequester makes requests that the crawler knows nothing of: fetches
// that workers repeated, and what rendered pages loaded.
type extraRequester interface{ ExtraRequests() int }

// An admitter says how many fetches may be under way, as its workers come and go.
type admitter interface {
	Admit(ctx context.Context) (leave func(), err error)
}

// openVia returns the fetcher that stands in for plain HTTP, or nil for none.
func (s *Session) openVia(ctx context.Context, options crawl.Options) (crawl.Fetcher, error) {
	switch settings := s.Settings; {
	case !settings.Render && len(settings.RenderHosts) > 0:
		return nil, errors.New("--render-host is for rendered pages: add --render, or leave it out")
	case s.request.Fetcher != nil && (settings.Render || settings.NATS != "" || s.info.Directory):
		return nil, errors.New("Options.Fetcher fetches the pages of a live site: leave it out for a directory, and for the settings render and nats")
	case s.request.Fetcher != nil:
		return borrowed{s.request.Fetcher}, nil
	case !settings.Render && settings.NATS == "":
		return nil, nil
	case s.info.Directory:
		return nil, errors.New("--render and --nats need a URL, not a directory: serve it, as with python3 -m http.server, and crawl that")
	case s.request.Via == nil:
		return nil, errors.New("the settings render and nats need the linksonde command: for a fetcher of your own, leave them out and set Options.Fetcher")
	}
	return s.request.Via(ctx, s.info.Start, s.Settings, options)
}

// followWorkers makes the number of fetches under way follow the workers,
// unless the user has set it.
func (s *Session) followWorkers(source *feed.Source) {
	workers, ok := s.via.(admitter)
	if !ok || s.concurrencyGiven() {
		return
	}
	source.Concurrency = feed.MaxWindow
	source.Fetch = func(ctx context.Context, url string) (crawl.Page, error) {
		leave, err := workers.Admit(ctx)
		if err != nil {
			return crawl.Page{}, err
		}
		defer leave()
		return s.fetch(ctx, url)
	}
}

// concurrencyGiven reports whether a flag, a file or a preset sets the concurrency.
func (s *Session) concurrencyGiven() bool {
	other := s.Settings
	other.Concurrency = 1 + s.Settings.Concurrency%2
	laid, err := s.request.Settings(other)
	return err != nil || laid.Concurrency != other.Concurrency
}
