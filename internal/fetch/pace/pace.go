// Package pace spaces out the requests to one host, and backs off when the
// host shows strain.
package pace

import (
	"context"
	"sync"
	"time"
)

const (
	// timerSlack is how much of a late wake-up is made good, so that a high
	// rate is reached and still never passed.
	timerSlack = time.Millisecond
	// firstStep is the first delay that strain adds where the rate is unlimited.
	firstStep = 5 * time.Millisecond
	// These bound the delay that strain adds.
	maxSteps  = 32
	slowSteps = 8
	weakSteps = 2
	maxExtra  = 30 * time.Second
	// An answer is slow if it takes slowFactor times the usual, plus slowMargin.
	slowFactor = 2
	slowMargin = 200 * time.Millisecond
	// slowRun is by how many the slow answers must outnumber the others.
	slowRun = 4
	// warmUp answers set the usual latency. The first alone is robots.txt, which is often far quicker than any page.
	warmUp = 8
)

// MaxPause is the longest Retry-After that is waited out.
const MaxPause = 2 * time.Minute

// Interval is the time between requests to one host, at the given rate or else
// the default. A rate of zero is no limit.
func Interval(rate *float64, local bool) time.Duration {
	const remoteDefault = time.Second / 5
	switch {
	case rate == nil && !local:
		return remoteDefault
	case rate == nil || *rate <= 0:
		return 0
	}
	return time.Duration(min(1 / *rate, 1e6) * float64(time.Second))
}

// A Host paces the requests to one host. It is safe for concurrent use.
type Host struct {
	// turn admits one waiter at a time. No slot is booked ahead, so a pause
	// holds back even those who are waiting already.
	turn chan struct{}

	mu       sync.Mutex
	interval time.Duration // from the rate and Crawl-delay
	extra    time.Duration // added under strain
	last     time.Time     // of the latest request
	paused   time.Time     // no request starts before it
	slowed   time.Time     // when extra last grew
	usual    time.Duration // a moving average of latency
	answers  int           // counted up to warmUp
	slow     int
	// turnedAway is the URL of the last answer, if that was a sign of strain.
	turnedAway string
}

// NewHost returns a Host that starts requests at least interval apart.
func NewHost(interval time.Duration) *Host {
	return &Host{turn: make(chan struct{}, 1), interval: interval}
}

// AtLeast raises the interval between requests.
func (h *Host) AtLeast(interval time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.interval = max(h.interval, interval)
}

// Wait returns when a request may start.
func (h *Host) Wait(ctx context.Context) error {
	select {
	case h.turn <- struct{}{}:
		defer func() { <-h.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	for {
		wait := h.take()
		if wait <= 0 {
			return ctx.Err()
		}
		if err := Sleep(ctx, wait); err != nil {
			return err
		}
	}
}

// take takes the next slot if it is due, and else returns the time until it is.
func (h *Host) take() time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	now, due := time.Now(), h.last.Add(h.interval+h.extra)
	if h.paused.After(due) {
		due = h.paused
	}
	wait := due.Sub(now)
	if wait <= -timerSlack {
		h.last = now
	} else if wait <= 0 {
		h.last = due
	}
	return wait
}

// Pause holds back all requests for d.
func (h *Host) Pause(d time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if until := time.Now().Add(d); until.After(h.paused) {
		h.paused = until
	}
}

// A Sign of strain is a request that the host turned away.
type Sign struct {
	URL     string
	Started time.Time
	// Retry is set if the URL was tried before, and Weak if the sign justifies little delay.
	Retry, Weak bool
}

// Strained slows the pace. A page that is always down says nothing of the
// host, so a retry counts only if another page was turned away just before it.
func (h *Host) Strained(s Sign) {
	h.mu.Lock()
	defer h.mu.Unlock()
	previous := h.turnedAway
	h.turnedAway = s.URL
	switch {
	case s.Retry && (previous == "" || previous == s.URL):
	case s.Weak:
		h.slowDown(s.Started, weakSteps)
	default:
		h.slowDown(s.Started, maxSteps)
	}
}

// slowDown counts the requests that were in flight together as one.
func (h *Host) slowDown(started time.Time, steps time.Duration) {
	if started.Before(h.slowed) {
		return
	}
	step := max(h.interval, firstStep)
	h.extra = max(h.extra, min(max(2*h.extra, step), steps*step, maxExtra))
	h.slowed = time.Now()
}

// Answered slows the pace if latency is rising, and else lets it recover. A
// slow page here and there changes nothing, and a lasting rise becomes the usual.
func (h *Host) Answered(started time.Time, latency time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.turnedAway = ""
	if h.answers < warmUp {
		h.answers++
		h.usual += (latency - h.usual) / time.Duration(h.answers)
	}
	threshold := slowFactor*h.usual + slowMargin
	if latency > threshold && started.Before(h.slowed) {
		return // it says nothing of the slower pace, and a flood of these would pass for the usual
	}
	h.usual += (min(latency, threshold) - h.usual) / 32
	if latency > threshold {
		if h.slow++; h.slow >= slowRun {
			h.slow = 0
			h.slowDown(started, slowSteps)
		}
		return
	}
	h.slow = max(0, h.slow-1)
	if h.extra -= h.extra / 8; h.extra < firstStep/8 {
		h.extra = 0
	}
}

// Sleep waits for d. If ctx is done first, it returns the cause.
func Sleep(ctx context.Context, d time.Duration) error {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}
