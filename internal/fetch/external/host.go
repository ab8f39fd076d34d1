package external

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// perHost is how many requests one host has in flight.
	perHost = 4
	// maxRebuffs is how many timeouts and 429s in a row a host is given.
	maxRebuffs = 8
	retryWait  = 200 * time.Millisecond
)

// A host is paced on its own, and is left alone once it has had enough of us.
type host struct {
	pace  *pace.Host
	slots chan struct{}

	mu      sync.Mutex
	rebuffs int
	paused  time.Duration // in all
	gaveUp  string
}

func (c *Checker) host(url string) *host {
	c.mu.Lock()
	defer c.mu.Unlock()
	name := weburl.Host(url)
	if c.hosts[name] == nil {
		// A high --rate is for the user's own site: it may only slow the others down.
		local := weburl.IsLoopback(url)
		interval := max(pace.Interval(nil, local), pace.Interval(c.rate, local))
		c.hosts[name] = &host{pace: pace.NewHost(interval), slots: make(chan struct{}, perHost)}
	}
	return c.hosts[name]
}

// ask makes a hop's request, and a second if the connection failed.
func (c *Checker) ask(ctx context.Context, to hop) answer {
	h := c.host(to.url)
	h.slots <- struct{}{} // their holders keep to ctx
	defer func() { <-h.slots }()
	a := c.askOnce(ctx, h, to)
	if a.transient && pace.Sleep(ctx, retryWait) == nil {
		a = c.askOnce(ctx, h, to)
	}
	return a
}

func (c *Checker) askOnce(ctx context.Context, h *host, to hop) answer {
	if why := h.refusal(); why != "" {
		return answer{url: to.url, problem: "it was not asked, as its host " + why}
	}
	if h.pace.Wait(ctx) != nil {
		return answer{}
	}
	c.inFlight <- struct{}{}
	defer func() { <-c.inFlight }()
	a := c.get(ctx, to)
	h.note(a)
	return a
}

func (h *host) refusal() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.gaveUp
}

func (h *host) note(a answer) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if a.status != http.StatusTooManyRequests && !strings.HasPrefix(a.problem, web.TimedOut) {
		h.rebuffs = 0
	} else if h.rebuffs++; h.rebuffs >= maxRebuffs {
		h.gaveUp = "kept timing out or answering 429"
	}
	if h.paused += a.retryAfter; h.paused > pace.MaxPause {
		h.gaveUp = "asked for waits past the limit of 2 minutes"
	} else {
		h.pace.Pause(a.retryAfter)
	}
}
