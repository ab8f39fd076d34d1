package queue

import (
	"maps"
	"sync"
	"time"
)

// attendance tells a crawl that has ended by its silence: one that is alive
// calls the roll at each heartbeat. NATS would say that nobody listens for it
// only if nothing at all subscribed, not even a monitor.
type attendance struct {
	mu sync.Mutex
	// Both are by the subject on which a crawl hears the answers to its roll call.
	heard, givenUp map[string]time.Time
	connected      time.Time
}

// reset forgets all, as a worker that was cut off could hear no one.
func (a *attendance) reset() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.heard, a.givenUp, a.connected = map[string]time.Time{}, map[string]time.Time{}, time.Now()
}

func (a *attendance) hear(subject string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.heard[subject] = time.Now()
	delete(a.givenUp, subject)
}

// noteUnanswered gives up a crawl that has been silent since it was asked something.
func (a *attendance) noteUnanswered(crawl string, asked time.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if subject := rollReplies(crawl); a.connected.Before(asked) && a.heard[subject].Before(asked) {
		a.givenUp[subject] = time.Now()
	}
}

func (a *attendance) hasEnded(crawl string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	_, ended := a.givenUp[rollReplies(crawl)]
	return ended
}

func (a *attendance) forget(age time.Duration) {
	a.mu.Lock()
	defer a.mu.Unlock()
	old := func(_ string, when time.Time) bool { return time.Since(when) > age }
	maps.DeleteFunc(a.heard, old)
	maps.DeleteFunc(a.givenUp, old)
}
