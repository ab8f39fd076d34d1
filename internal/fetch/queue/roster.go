package queue

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/linksonde/linksonde/internal/fetch/pace"
)

// A roster is the workers that a crawl has heard from.
type roster struct {
	terms   Terms
	workers map[string]sighting
	// loggedIn is set once the crawl or some worker has had credentials for the
	// site. Other workers would see another site, and so get none of its jobs.
	loggedIn bool
}

type sighting struct {
	profile
	when time.Time
}

func (r *roster) see(p profile) {
	r.workers[p.ID] = sighting{p, time.Now()}
	r.loggedIn = r.loggedIn || p.logsInTo(r.terms.Origin)
}

func (r *roster) fits(p profile) bool {
	return p.Version == version && (p.Renders || !r.terms.Render) && (!r.loggedIn || p.logsInTo(r.terms.Origin))
}

// slots counts the connections of the workers that are alive and fit.
func (r *roster) slots() int {
	slots := 0
	for id, worker := range r.workers {
		if time.Since(worker.when) > ackWait {
			delete(r.workers, id)
		} else if r.fits(worker.profile) {
			slots += worker.Slots
		}
	}
	return slots
}

// wholeRoom is what the fetches under way share. Each takes a part that shrinks
// as workers join, which makes a fair semaphore whose limit can change.
const wholeRoom = 1 << 30

// Admit waits until the workers have room for another fetch. That keeps the
// queue short, so that the crawler's backing off takes effect soon.
func (c *Coordinator) Admit(ctx context.Context) (leave func(), err error) {
	const jobsPerSlot, least = 2, 16 // each connection has its next job waiting
	part := wholeRoom / int64(max(jobsPerSlot*c.slots(), least))
	return func() { c.room.Release(part) }, c.room.Acquire(ctx, part)
}

func (c *Coordinator) slots() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.roster.slots()
}

// LoggedIn reports whether workers have credentials for the site.
func (c *Coordinator) LoggedIn() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.roster.loggedIn
}

func (c *Coordinator) takeProfile(m *nats.Msg) {
	var p profile
	if json.Unmarshal(m.Data, &p) == nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.roster.see(p)
	}
}

func (c *Coordinator) callRoll() {
	_ = c.link.PublishRequest(rollSubject, rollReplies(c.id), nil) // a failure shows as silence
}

// muster gives workers that were started with the crawl a moment to appear.
func (c *Coordinator) muster(ctx context.Context) error {
	for began, heard := time.Now(), false; time.Since(began) < ackWait || heard; {
		c.callRoll()
		if err := pace.Sleep(ctx, retryWait/4); err != nil || heard {
			return err
		}
		heard = c.slots() > 0 // one more round, for those further away
	}
	cause, remedy := c.absence()
	return fmt.Errorf("%s: %s", cause, remedy)
}

// absence says why no worker can take a job, and what to do about it.
func (c *Coordinator) absence() (cause, remedy string) {
	const start = "start one with linksonde worker --nats URL"
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case !c.link.IsConnected():
		return "the NATS server at " + c.link.name + " is gone", "start it again"
	case len(c.roster.workers) == 0:
		return "no worker is connected to the NATS server at " + c.link.name, start
	}
	current := slices.DeleteFunc(slices.Collect(maps.Values(c.roster.workers)), func(w sighting) bool { return w.Version != version })
	if len(current) == 0 {
		return "the workers at " + c.link.name + " run another version of linksonde, which reads pages differently", start + " from this version"
	}
	for _, worker := range current {
		if !c.roster.loggedIn || worker.logsInTo(c.terms.Origin) {
			return "no worker for this site at " + c.link.name + " has a browser for --render", start + " where Chromium is installed"
		}
	}
	return "no worker at " + c.link.name + " has the site's credentials, which never pass through NATS",
		start + " --site " + c.terms.Origin + ", and the same --header, --basic-auth or --cookies"
}

// watch ends the crawl if the server or the workers stay away.
func (c *Coordinator) watch() {
	last, warned := time.Now(), false
	for pace.Sleep(c.ctx, heartbeat) == nil {
		c.callRoll()
		switch {
		case c.slots() > 0:
			last, warned = time.Now(), false
		case time.Since(last) > patience-ackWait:
			cause, remedy := c.absence()
			c.fail(fmt.Errorf("%s: %s, and run this again to resume", cause, remedy))
		case !warned && time.Since(last) > 2*heartbeat && c.link.IsConnected():
			warned = true
			cause, _ := c.absence()
			c.notify("Waiting, as " + cause + ".")
		}
	}
}
