// Package turns paces requests at the moment they are made.
//
// A crawler spaces its attempts as it hands them out. That is not enough if
// they then wait for a worker and leave together, or if each makes a browser
// send more. So every such request first asks a [Desk] for its turn.
package turns

import (
	"context"
	"sync"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// margin widens each interval, to absorb jitter on the way to the site.
	margin = 1.04
	// notice is how far ahead a turn is granted. It is short, so that a pause
	// holds everyone back, and few turns die with a worker.
	notice = 20 * time.Millisecond
	// maxWait is the longest that anyone goes without asking again.
	maxWait = 2 * time.Second
	// minSlack is how late any timer may be.
	minSlack = 20 * time.Millisecond
)

// An Ask is for the turn of one request.
type Ask struct {
	URL string
	// IsPage is set for a crawler's attempt, and not for what the page loads.
	IsPage bool
	// Waited is set by one who was told to ask again.
	Waited bool
	// Missed hands back the turn last granted, unused.
	Missed bool
}

// A Turn answers an Ask.
type Turn struct {
	// After Wait, make the request if Granted, and else ask again.
	Granted bool
	Wait    time.Duration
	// Slack is how late the request may start, or zero for any time.
	Slack time.Duration
}

// A Desk hands out the turns of one crawl. It is safe for concurrent use.
type Desk struct {
	rate *float64

	mu       sync.Mutex
	hosts    map[string]*host
	attempts int
	granted  int
}

type host struct {
	interval time.Duration
	// spacing is the least time that the crawler has left between two attempts.
	// It carries a Crawl-delay, which only the crawler has read.
	spacing  time.Duration
	attempts int

	lastAttempt, lastTurn, lastPage time.Time
	paused                          time.Time
	line                            time.Time // when the last one in line is due
}

// NewDesk takes a rate as in [crawl.Options].
func NewDesk(rate *float64) *Desk { return &Desk{rate: rate, hosts: map[string]*host{}} }

func (d *Desk) host(url string) *host {
	name := weburl.Host(url)
	if d.hosts[name] == nil {
		d.hosts[name] = &host{interval: time.Duration(margin * float64(pace.Interval(d.rate, weburl.IsLoopback(url))))}
	}
	return d.hosts[name]
}

// Attempt makes one of the crawler's attempts, whose requests will ask for turns.
func (d *Desk) Attempt(ctx context.Context, url string, fetch func() (crawl.Response, error)) (crawl.Response, error) {
	d.mu.Lock()
	h, now := d.host(url), time.Now()
	if gap := now.Sub(h.lastAttempt); h.attempts == 1 || h.attempts > 1 && gap < h.spacing {
		h.spacing = gap
	}
	h.lastAttempt = now
	h.attempts++
	d.attempts++
	d.mu.Unlock()

	response, err := fetch()
	if err != nil {
		return response, err
	}

	d.mu.Lock()
	if until := time.Now().Add(response.RetryAfter); response.RetryAfter > 0 && response.RetryAfter <= pace.MaxPause {
		h.paused = latest(h.paused, until)
	}
	rest := time.Until(h.lastTurn.Add(h.interval))
	first := h.attempts == 1
	d.mu.Unlock()
	if first { // the crawler's own request for a sitemap is next, and asks no turn
		err = pace.Sleep(ctx, rest)
	}
	return response, err
}

// Answer grants a turn, or a place in line.
func (d *Desk) Answer(ask Ask) Turn { return d.answer(ask, time.Now()) }

func (d *Desk) answer(ask Ask, now time.Time) Turn {
	d.mu.Lock()
	defer d.mu.Unlock()
	if ask.Missed {
		d.granted--
	}
	h := d.host(ask.URL)
	step, due := h.interval, latest(now, h.paused, h.lastTurn.Add(h.interval))
	if ask.IsPage && h.spacing > time.Millisecond {
		step, due = max(step, h.spacing), latest(due, h.lastPage.Add(h.spacing))
	}
	reach := notice
	if ask.Waited {
		reach += min(step, 5*notice) // one who came late must not cost the next their place
	}
	if due.Sub(now) > reach || !ask.Waited && step > 0 && h.line.After(now) {
		if h.line = latest(h.line.Add(step), due); h.line.Sub(now) > maxWait {
			h.line = now.Add(maxWait)
		}
		return Turn{Wait: max(h.line.Sub(now)-notice/2, time.Millisecond)}
	}
	d.granted++
	if h.lastTurn = due; ask.IsPage {
		h.lastPage = due
	}
	turn := Turn{Granted: true, Wait: due.Sub(now)}
	if step > 0 {
		turn.Slack = max(step/2, minSlack)
	}
	return turn
}

// HandBack uncounts a turn that was granted and not used.
func (d *Desk) HandBack() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.granted--
}

// Extra returns how many more requests have been made than the crawler knows of.
func (d *Desk) Extra() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.granted - d.attempts
}

// Await returns when a request may start. It asks a desk through answer, which
// takes at least roundTrip. A turn that is overslept is not used, as it would
// crowd the next.
func Await(ctx context.Context, ask Ask, roundTrip time.Duration, answer func(Ask) (Turn, error)) error {
	for misses := time.Duration(0); ; ask.Waited = true {
		asked := time.Now()
		turn, err := answer(ask)
		if err == nil {
			err = pace.Sleep(ctx, turn.Wait)
		}
		if err != nil {
			return err
		}
		late := time.Since(asked) - turn.Wait - roundTrip
		// The slack grows, so that a machine that is always late still gets on.
		if ask.Missed = turn.Granted && turn.Slack > 0 && late > turn.Slack*(1+misses/2); ask.Missed {
			misses++
		} else if turn.Granted {
			return nil
		}
	}
}

func latest(first time.Time, others ...time.Time) time.Time {
	for _, t := range others {
		if t.After(first) {
			first = t
		}
	}
	return first
}
