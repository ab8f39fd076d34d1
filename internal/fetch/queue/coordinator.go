package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/queue/turns"
	"github.com/linksonde/linksonde/internal/weburl"
)

// maxResult is more than a page within the crawl's limits can come to.
const maxResult = 512 << 20

// A Coordinator is a [crawl.Fetcher] that has workers make the attempts.
type Coordinator struct {
	link   *link
	id     string
	terms  Terms
	desk   *turns.Desk
	notify func(string)
	room   *semaphore.Weighted // see Admit

	ctx      context.Context // its cause is why the crawl cannot go on
	fail     context.CancelCauseFunc
	watching sync.WaitGroup

	mu      sync.Mutex
	jobs    uint64
	pending map[uint64]*pending
	roster  roster
	told    map[string]bool
}

// A pending job awaits its result.
type pending struct {
	// parts holds the result so far, by delivery.
	parts map[string][]byte
	done  chan []byte
	// lost fires when the queue can no longer be trusted to hold the job.
	lost *time.Timer
}

// NewCoordinator connects, and fails unless a worker is there. The desk paces
// the workers' requests, and counts them.
func NewCoordinator(ctx context.Context, server Server, terms Terms, desk *turns.Desk, notify func(string)) (_ *Coordinator, err error) {
	c := &Coordinator{
		id: rand.Text(), terms: terms, desk: desk, notify: notify,
		pending: map[uint64]*pending{}, told: map[string]bool{},
		roster: roster{terms: terms, workers: map[string]sighting{}, loggedIn: terms.LoggedIn}, room: semaphore.NewWeighted(wholeRoom),
	}
	if c.link, err = connect(ctx, server, notify, c.distrustQueue); err != nil {
		return nil, err
	}
	c.ctx, c.fail = context.WithCancelCause(context.Background())
	_, turnErr := c.link.Subscribe(turnSubject(c.id), c.hearPlea)
	_, resultErr := c.link.Subscribe(resultSubject(c.id), c.takePart)
	_, rollErr := c.link.Subscribe(rollReplies(c.id), c.takeProfile)
	if err = errors.Join(turnErr, resultErr, rollErr); err == nil {
		err = c.muster(ctx)
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	c.watching.Go(c.watch)
	return c, nil
}

// Close disconnects. Workers drop the jobs that are left.
func (c *Coordinator) Close() {
	c.fail(nil)
	c.watching.Wait()
	c.link.Close()
}

// Fetch implements [crawl.Fetcher].
func (c *Coordinator) Fetch(ctx context.Context, r crawl.Request) (crawl.Response, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(c.ctx, func() { cancel(context.Cause(c.ctx)) })()
	return c.desk.Attempt(ctx, r.URL, func() (crawl.Response, error) { return c.delegate(ctx, r) })
}

func (c *Coordinator) delegate(ctx context.Context, r crawl.Request) (crawl.Response, error) {
	p := &pending{parts: map[string][]byte{}, done: make(chan []byte, 1), lost: time.NewTimer(c.overdue())}
	c.mu.Lock()
	c.jobs++
	number := c.jobs
	c.pending[number] = p
	c.mu.Unlock()
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.pending, number)
	}()

	message, err := json.Marshal(job{Crawl: c.id, Number: number, Terms: c.terms, Request: r})
	for err == nil {
		if err = c.publish(ctx, message); err != nil {
			break
		}
		select {
		case encoded := <-p.done:
			return c.readResult(encoded)
		case <-p.lost.C:
			p.lost.Reset(c.overdue())
		case <-ctx.Done():
			err = context.Cause(ctx)
		}
	}
	return crawl.Response{}, err
}

// overdue is longer than any worker is silent about a job that it holds.
func (c *Coordinator) overdue() time.Duration { return time.Minute + 4*c.terms.Timeout }

// distrustQueue has every job published again, once the results that an outage
// held up have had time to come. The server may have lost its store, and a
// worker that was back before us has taken us for gone.
func (c *Coordinator) distrustQueue() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, p := range c.pending {
		p.lost.Reset(heartbeat)
	}
}

func (c *Coordinator) publish(ctx context.Context, message []byte) error {
	id := jetstream.WithMsgID(rand.Text()) // a retry is then no second job
	for began := time.Now(); ; {
		try, cancel := context.WithTimeout(ctx, replyWait)
		_, err := c.link.js.Publish(try, jobSubject, message, id)
		cancel()
		switch {
		case err == nil:
			return nil
		case errors.Is(err, nats.ErrMaxPayload), time.Since(began) > patience+replyWait:
			return fmt.Errorf("the NATS server at %s takes no jobs (%w): see its log, and run this again to resume", c.link.name, err)
		case errors.Is(err, jetstream.ErrNoStreamResponse):
			_, _ = c.link.makeQueue(ctx) // the next try tells
		}
		if err := pace.Sleep(ctx, retryWait); err != nil {
			return err
		}
	}
}

func (c *Coordinator) readResult(encoded []byte) (crawl.Response, error) {
	var r result
	if err := json.Unmarshal(encoded, &r); err != nil {
		return r.Response, fmt.Errorf("a worker's answer cannot be read (%w): run the same version of linksonde everywhere", err)
	}
	if r.Error != "" {
		return r.Response, errors.New("a worker cannot go on: " + r.Error)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, notice := range r.Notices {
		if !c.told[notice] {
			c.told[notice] = true
			c.notify(notice)
		}
	}
	return r.Response, nil
}

func (c *Coordinator) hearPlea(m *nats.Msg) {
	var p turnRequest
	if json.Unmarshal(m.Data, &p) != nil {
		return
	}
	url, err := weburl.Normalize(p.Ask.URL)
	p.Ask.URL = url
	c.mu.Lock()
	c.roster.see(p.Worker)
	wanted := c.pending[p.Job]
	r := turnReply{Done: wanted == nil || err != nil, Unfit: !c.roster.fits(p.Worker)}
	if !r.Done && !r.Unfit {
		r.Turn = c.desk.Answer(p.Ask)
		wanted.lost.Reset(c.overdue())
	} else if p.Ask.Missed {
		c.desk.HandBack()
	}
	c.mu.Unlock()
	if respond(m, r) != nil && r.Turn.Granted {
		c.desk.HandBack()
	}
}

// takePart adds a part to a result. A part that comes twice is acknowledged twice.
func (c *Coordinator) takePart(m *nats.Msg) {
	number, errJob := strconv.ParseUint(m.Header.Get(headerJob), 10, 64)
	offset, errOffset := strconv.Atoi(m.Header.Get(headerOffset))
	size, errSize := strconv.Atoi(m.Header.Get(headerSize))
	if errors.Join(errJob, errOffset, errSize) != nil || size > maxResult {
		return
	}
	delivery := m.Header.Get(headerDelivery)
	c.mu.Lock()
	if p := c.pending[number]; p != nil && len(p.parts[delivery]) == offset {
		if p.parts[delivery] = append(p.parts[delivery], m.Data...); len(p.parts[delivery]) >= size {
			p.done <- p.parts[delivery]
			delete(c.pending, number)
		}
	}
	c.mu.Unlock()
	_ = m.Respond(nil) // or else the worker sends it again
}

func respond[T any](m *nats.Msg, answer T) error {
	encoded, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	return m.Respond(encoded)
}
