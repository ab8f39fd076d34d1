package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/render"
	"github.com/linksonde/linksonde/internal/weburl"
)

// WorkerOptions are the settings that a worker has of its own.
type WorkerOptions struct {
	// Fetch gives the concurrency, the TLS settings and the credentials.
	Fetch crawl.Options
	// Site is the URL that the credentials are for.
	Site string
	// Browser is nil for a worker that cannot render.
	Browser *render.Browser
	Notify  func(message string)
}

type worker struct {
	link      *link
	consumer  jetstream.Consumer
	profile   profile
	fetchers  *fetchers
	crawls    attendance
	roundTrip atomic.Int64 // the quickest that a coordinator has answered
}

// Work serves every crawl on a server until ctx is done, and then hands back
// the jobs that it holds. It outlasts any outage of the server.
func Work(ctx context.Context, server Server, o WorkerOptions) error {
	site, err := o.check()
	if err != nil {
		return err
	}
	w := &worker{
		profile:  profile{ID: rand.Text(), Version: version, Slots: max(o.Fetch.Concurrency, 1), Renders: o.Browser != nil, Site: site},
		fetchers: &fetchers{options: o, byCrawl: map[string]*fetcher{}},
	}
	w.crawls.reset()
	if w.link, err = connect(ctx, server, o.Notify, w.crawls.reset); err != nil {
		return err
	}
	defer w.link.Close()
	defer w.fetchers.closeIdle(0)
	if w.consumer, err = w.link.makeQueue(ctx); err == nil {
		_, err = w.link.Subscribe(rollSubject, func(m *nats.Msg) {
			w.crawls.hear(m.Reply)
			_ = respond(m, w.profile)
		})
	}
	if err != nil {
		return fmt.Errorf("cannot join the work queue at %s (%w): see the server's log", w.link.name, err)
	}
	o.Notify(fmt.Sprintf("Ready for fetches from %s, %d at a time, %s.", w.link.name, w.profile.Slots,
		map[bool]string{true: "with or without --render", false: "but with no browser for --render"}[w.profile.Renders]))

	ctx, cancel := context.WithCancel(ctx)
	var slots sync.WaitGroup
	defer slots.Wait()
	defer cancel()
	for range w.profile.Slots {
		slots.Go(func() { w.takeJobs(ctx) })
	}
	return w.keepHouse(ctx)
}

// check returns the origin of the credentials, if there are any.
func (o WorkerOptions) check() (string, error) {
	var trial fetcher
	if err := trial.usePlain(o.Fetch); err != nil {
		return "", err
	}
	trial.close()
	switch hasCredentials := HasCredentials(o.Fetch); {
	case hasCredentials && o.Site == "":
		return "", errors.New("a worker serves any crawl, so it must know which site its credentials are for: add --site, as in --site https://example.com")
	case !hasCredentials && o.Site != "":
		return "", errors.New("--site says where credentials go, and there are none: add --header, --basic-auth or --cookies")
	case !hasCredentials:
		return "", nil
	}
	site, err := weburl.Normalize(o.Site)
	if err != nil {
		return "", fmt.Errorf("--site %q is %w: write one such as https://example.com", weburl.Redact(o.Site), err)
	}
	return weburl.Origin(site), nil
}

// HasCredentials reports whether the options hold any for the site.
func HasCredentials(o crawl.Options) bool {
	return len(o.Header) > 0 || o.BasicAuth != "" || o.CookieFile != ""
}

// keepHouse makes the queue again if the server has come back without it.
func (w *worker) keepHouse(ctx context.Context) error {
	for pace.Sleep(ctx, 2*heartbeat) == nil {
		if w.link.IsClosed() {
			return fmt.Errorf("the NATS server at %s has turned this worker away: check its credentials", w.link.name)
		}
		_, _ = w.link.makeQueue(ctx) // it is tried again soon
		w.fetchers.closeIdle(time.Minute)
		w.crawls.forget(time.Hour)
	}
	return nil
}

// takeJobs keeps one connection busy. It asks for one job at a time, so that
// none waits here while another worker is idle, but does not wait for the last
// one's result to be delivered.
func (w *worker) takeJobs(ctx context.Context) {
	var tasks sync.WaitGroup
	defer tasks.Wait()
	for ctx.Err() == nil {
		pull, cancel := context.WithTimeout(ctx, 2*heartbeat)
		began := time.Now()
		m, err := w.consumer.Next(jetstream.FetchContext(pull))
		cancel()
		if err != nil {
			_ = pace.Sleep(ctx, retryWait-time.Since(began))
			continue
		}
		busy, fetched := context.WithCancel(ctx)
		tasks.Go(func() {
			defer fetched()
			w.handle(ctx, m, fetched)
		})
		<-busy.Done()
	}
}

// handle ignores a failure to acknowledge, which only means that the job comes again.
func (w *worker) handle(ctx context.Context, m jetstream.Msg, fetched func()) {
	e := &task{worker: w}
	if json.Unmarshal(m.Data(), &e.job) != nil || !e.job.isValid() {
		_ = m.Term()
		return
	}
	working, stop := context.WithCancel(ctx)
	var beating sync.WaitGroup
	beating.Go(func() {
		for pace.Sleep(working, heartbeat) == nil {
			_ = m.InProgress()
		}
	})
	err := e.run(working, fetched)
	stop()
	beating.Wait()
	if err == nil || errors.Is(err, errUnwanted) {
		_ = m.Ack()
	} else {
		_ = m.NakWithDelay(retryWait / 4)
	}
}

func (j job) isValid() bool {
	url, err := weburl.Normalize(j.Request.URL)
	return err == nil && url == j.Request.URL && j.Crawl != "" && j.Request.Origin == j.Terms.Origin
}
