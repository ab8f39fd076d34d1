package session

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/queue"
	"github.com/linksonde/linksonde/internal/fetch/queue/turns"
	"github.com/linksonde/linksonde/internal/fetch/render"
	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A detour is a browser or a queue that is open.
type detour struct {
	desk    *turns.Desk
	close   func()
	workers *queue.Coordinator // nil for a local browser
}

func (d detour) Close() error {
	d.close()
	return nil
}

// extraRequests counts those that the crawler knows nothing of: fetches that
// workers repeated, and what rendered pages loaded.
func (s *Session) extraRequests() int {
	if d, ok := s.via.(detour); ok {
		return d.desk.Extra()
	}
	return 0
}

// openVia returns the fetcher that stands in for plain HTTP, or nil for none.
func (s *Session) openVia(ctx context.Context, options crawl.Options) (crawl.Fetcher, io.Closer, error) {
	switch settings := s.Settings; {
	case !settings.Render && len(settings.RenderHosts) > 0:
		return nil, nil, errors.New("--render-host is for rendered pages: add --render, or leave it out")
	case !settings.Render && settings.NATS == "":
		return nil, nil, nil
	case s.info.Directory:
		return nil, nil, errors.New("--render and --nats need a URL, not a directory: serve it, as with python3 -m http.server, and crawl that")
	}
	if err := render.CheckHosts(s.Settings.RenderHosts); err != nil {
		return nil, nil, err
	}
	hosts, desk := slices.Concat(s.Settings.Hosts, s.Settings.RenderHosts), turns.NewDesk(options.Rate)
	if s.Settings.NATS != "" {
		return s.openQueue(ctx, options, hosts, desk)
	}
	path, err := render.Find(s.Settings.Browser)
	if err != nil {
		return nil, nil, err
	}
	browser := render.NewBrowser(path)
	renderer, err := browser.NewRenderer(options, hosts)
	if err == nil {
		err = browser.Start(ctx)
	}
	if err != nil {
		return nil, nil, err
	}
	return &localRenderer{renderer: renderer, desk: desk, notify: s.request.Notify}, detour{desk: desk, close: func() {
		renderer.Close()
		browser.Close()
	}}, nil
}

// NATSServer returns the settings that say how to reach NATS.
func NATSServer(s configs.Settings) queue.Server {
	return queue.Server{URL: s.NATS, Creds: s.NATSCreds, CA: s.NATSCA, Cert: s.NATSCert, Key: s.NATSKey}
}

func (s *Session) openQueue(ctx context.Context, options crawl.Options, hosts []string, desk *turns.Desk) (crawl.Fetcher, io.Closer, error) {
	terms := queue.Terms{
		Origin: weburl.Origin(s.info.Start), Timeout: options.Timeout, UserAgent: options.UserAgent,
		LoggedIn: queue.HasCredentials(options), Render: s.Settings.Render,
	}
	for _, host := range hosts {
		terms.RenderHosts = append(terms.RenderHosts, weburl.Redact(host))
	}
	coordinator, err := queue.NewCoordinator(ctx, NATSServer(s.Settings), terms, desk, s.request.Notify)
	if err != nil {
		return nil, nil, err
	}
	if !terms.LoggedIn && coordinator.LoggedIn() {
		s.request.Notify("Warning: the workers log in to the site, but robots.txt and sitemaps are read from here. If those need credentials, give them to this command too.")
	}
	return coordinator, detour{desk: desk, close: coordinator.Close, workers: coordinator}, nil
}

// followWorkers makes the number of fetches under way follow the workers as
// they come and go, unless the user has set it.
func (s *Session) followWorkers(source *sitegraph.Source) {
	d, _ := s.via.(detour)
	if d.workers == nil || s.concurrencyGiven() {
		return
	}
	source.Concurrency = sitegraph.MaxWindow
	source.Fetch = func(ctx context.Context, url string) (crawl.Page, error) {
		leave, err := d.workers.Admit(ctx)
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

// A localRenderer is the fetcher for --render without workers.
type localRenderer struct {
	renderer *render.Renderer
	desk     *turns.Desk
	notify   func(string)

	mu   sync.Mutex
	told []string
}

func (l *localRenderer) Fetch(ctx context.Context, r crawl.Request) (crawl.Response, error) {
	return l.desk.Attempt(ctx, r.URL, func() (crawl.Response, error) { return l.renderer.Render(ctx, r, l) })
}

func (l *localRenderer) AwaitTurn(ctx context.Context, url string, isPage bool) error {
	return turns.Await(ctx, turns.Ask{URL: url, IsPage: isPage}, 0, func(ask turns.Ask) (turns.Turn, error) {
		return l.desk.Answer(ask), nil
	})
}

func (l *localRenderer) Notify(message string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !slices.Contains(l.told, message) {
		l.told = append(l.told, message)
		l.notify(message)
	}
}
