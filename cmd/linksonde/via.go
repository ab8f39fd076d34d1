package main

import (
	"context"
	"slices"
	"sync"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/queue"
	"github.com/linksonde/linksonde/internal/fetch/queue/turns"
	"github.com/linksonde/linksonde/internal/fetch/render"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/internal/weburl"
)

// openVia returns the [session.Via] that brings in Chromium and NATS, which the library leaves out.
func openVia(notify func(string)) session.Via {
	return func(ctx context.Context, start string, settings configs.Settings, options crawl.Options) (crawl.Fetcher, error) {
		if err := render.CheckHosts(settings.RenderHosts); err != nil {
			return nil, err
		}
		hosts, desk := slices.Concat(settings.Hosts, settings.RenderHosts), turns.NewDesk(options.Rate)
		if settings.NATS == "" {
			return openBrowser(ctx, settings.Browser, options, hosts, &localRenderer{desk: desk, notify: notify})
		}
		terms := queue.Terms{
			Origin: weburl.Origin(start), Timeout: options.Timeout, UserAgent: options.UserAgent,
			LoggedIn: queue.HasCredentials(options), Render: settings.Render,
		}
		for _, host := range hosts {
			terms.RenderHosts = append(terms.RenderHosts, weburl.Redact(host))
		}
		coordinator, err := queue.NewCoordinator(ctx, natsServer(settings), terms, desk, notify)
		if err != nil {
			return nil, err
		}
		if !terms.LoggedIn && coordinator.LoggedIn() {
			notify("Warning: the workers log in to the site, but robots.txt and sitemaps are read from here. If those need credentials, give them to this command too.")
		}
		return workers{coordinator, desk}, nil
	}
}

// natsServer returns the settings that say how to reach NATS.
func natsServer(s configs.Settings) queue.Server {
	return queue.Server{URL: s.NATS, Creds: s.NATSCreds, CA: s.NATSCA, Cert: s.NATSCert, Key: s.NATSKey}
}

// workers is the fetcher for --nats.
type workers struct {
	*queue.Coordinator
	desk *turns.Desk
}

func (w workers) ExtraRequests() int { return w.desk.Extra() }

func (w workers) Close() error { //nolint:unparam // the library closes an io.Closer
	w.Coordinator.Close()
	return nil
}

func openBrowser(ctx context.Context, program string, options crawl.Options, hosts []string, l *localRenderer) (crawl.Fetcher, error) {
	path, err := render.Find(program)
	if err != nil {
		return nil, err
	}
	l.browser = render.NewBrowser(path)
	if l.renderer, err = l.browser.NewRenderer(options, hosts); err != nil {
		return nil, err
	}
	if err := l.browser.Start(ctx); err != nil {
		return nil, err
	}
	return l, nil
}

// A localRenderer is the fetcher for --render without workers.
type localRenderer struct {
	browser  *render.Browser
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

func (l *localRenderer) ExtraRequests() int { return l.desk.Extra() }

func (l *localRenderer) Close() error { //nolint:unparam // the library closes an io.Closer
	l.renderer.Close()
	l.browser.Close()
	return nil
}
