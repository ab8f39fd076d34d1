package queue

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/queue/queuetest"
	"github.com/linksonde/linksonde/internal/fetch/queue/turns"
	"github.com/linksonde/linksonde/internal/weburl"
)

func TestAnAccountThatRequiresABound(t *testing.T) {
	for _, limits := range []server.JetStreamAccountLimits{
		{MaxStore: -1},
		{MaxStore: 5 << 20},
		{MaxStore: -1, StoreMaxStreamBytes: 1 << 20},
	} {
		limits.MaxBytesRequired, limits.MaxMemory, limits.MaxStreams, limits.MaxConsumers, limits.MaxAckPending = true, -1, -1, -1, 1000
		s := queuetest.Start(t)
		if err := s.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{"": limits}); err != nil {
			t.Fatal(err)
		}
		connects(t, Server{URL: s.ClientURL()}, "")
	}
}

func TestAnEndedCrawlsJobsAreDroppedThoughAMonitorListens(t *testing.T) {
	t.Parallel()
	site := httptest.NewServer(http.NotFoundHandler())
	defer site.Close()
	address, silent := Server{URL: queuetest.Start(t).ClientURL()}, func(string) {}
	terms := Terms{Origin: site.URL, Timeout: time.Minute}
	request := crawl.Request{URL: site.URL + "/", Origin: site.URL, Guard: weburl.Private}

	monitor := must(connect(t.Context(), address, silent, func() {}))
	defer monitor.Close()
	must(monitor.Subscribe("linksonde.>", func(*nats.Msg) {}))
	for number := range uint64(50) {
		must(monitor.js.Publish(t.Context(), jobSubject, must(json.Marshal(job{Crawl: "ended", Number: number, Terms: terms, Request: request}))))
	}

	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	stopped := make(chan error)
	go func() { stopped <- Work(ctx, address, WorkerOptions{Notify: silent}) }()
	defer func() {
		cancel()
		if err := <-stopped; err != nil && !errors.Is(err, context.Canceled) {
			t.Errorf("the worker ended with %v", err)
		}
	}()
	next := must(NewCoordinator(ctx, address, terms, turns.NewDesk(nil), silent))
	defer next.Close()
	if r, err := next.Fetch(ctx, request); err != nil || r.Page.Status != http.StatusNotFound {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAWorkerOfAnotherVersionIsRefused(t *testing.T) {
	t.Parallel()
	address, silent := Server{URL: queuetest.Start(t).ClientURL()}, func(string) {}
	old := must(connect(t.Context(), address, silent, func() {}))
	defer old.Close()
	must(old.Subscribe(rollSubject, func(m *nats.Msg) { _ = m.Respond([]byte(`{"ID": "old", "Slots": 8}`)) }))
	_, err := NewCoordinator(t.Context(), address, Terms{}, turns.NewDesk(nil), silent)
	if err == nil || !strings.Contains(err.Error(), "another version") {
		t.Errorf("got %v", err)
	}
}
