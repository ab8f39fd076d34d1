package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/queue/turns"
)

var (
	errUnwanted = errors.New("the job is done, or its crawl has ended")
	errPassOn   = errors.New("the job is better done by another worker")
)

// A task is one delivery of a job to a worker.
type task struct {
	*worker
	job job

	mu      sync.Mutex
	notices []string
}

// run calls fetched once it needs the site no more.
func (t *task) run(ctx context.Context, fetched func()) error {
	var r result
	var err error
	r.Response, err = t.fetchers.fetch(ctx, t)
	fetched()
	switch {
	case ctx.Err() != nil:
		return errPassOn
	case errors.Is(err, errUnwanted), errors.Is(err, errPassOn):
		return err
	case err != nil:
		r.Error = err.Error()
	}
	r.Notices = t.notices
	return t.deliver(ctx, r)
}

// Notify implements [render.Escort].
func (t *task) Notify(message string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.notices = append(t.notices, message)
}

// AwaitTurn implements [render.Escort].
func (t *task) AwaitTurn(ctx context.Context, url string, isPage bool) error {
	return turns.Await(ctx, turns.Ask{URL: url, IsPage: isPage}, time.Duration(t.roundTrip.Load()), func(ask turns.Ask) (turns.Turn, error) {
		encoded, err := json.Marshal(turnRequest{Job: t.job.Number, Worker: t.profile, Ask: ask})
		if err != nil {
			return turns.Turn{}, err
		}
		began := time.Now()
		reply, err := t.ask(ctx, &nats.Msg{Subject: turnSubject(t.job.Crawl), Data: encoded})
		var r turnReply
		switch {
		case errors.Is(err, nats.ErrNoResponders), err != nil && t.crawls.hasEnded(t.job.Crawl):
			return r.Turn, errUnwanted
		case err != nil || json.Unmarshal(reply.Data, &r) != nil:
			return r.Turn, errPassOn
		case r.Done:
			return r.Turn, errUnwanted
		case r.Unfit:
			return r.Turn, errPassOn
		}
		if took, best := int64(time.Since(began)), t.roundTrip.Load(); best == 0 || took < best {
			t.roundTrip.Store(took)
		}
		return r.Turn, nil
	})
}

func (t *task) ask(ctx context.Context, m *nats.Msg) (*nats.Msg, error) {
	if t.crawls.hasEnded(t.job.Crawl) {
		return nil, errUnwanted
	}
	asked := time.Now()
	ctx, cancel := context.WithTimeout(ctx, replyWait)
	defer cancel()
	reply, err := t.link.RequestMsgWithContext(ctx, m)
	if errors.Is(err, context.DeadlineExceeded) && t.link.IsConnected() {
		t.crawls.noteUnanswered(t.job.Crawl, asked)
	}
	return reply, err
}

// deliver sends the result in parts, each until it is acknowledged.
func (t *task) deliver(ctx context.Context, r result) error {
	const maxPart, headerRoom = 256 << 10, 256
	encoded, err := json.Marshal(r)
	if err != nil {
		return err
	}
	delivery := rand.Text()
	for offset, heard := 0, time.Now(); offset < len(encoded); {
		end := min(offset+min(max(int(t.link.MaxPayload())-headerRoom, 1), maxPart), len(encoded))
		_, err := t.ask(ctx, &nats.Msg{Subject: resultSubject(t.job.Crawl), Data: encoded[offset:end], Header: nats.Header{
			headerJob: {strconv.FormatUint(t.job.Number, 10)}, headerDelivery: {delivery},
			headerOffset: {strconv.Itoa(offset)}, headerSize: {strconv.Itoa(len(encoded))},
		}})
		if err == nil {
			offset, heard = end, time.Now()
			continue
		}
		if !t.link.IsConnected() {
			heard = time.Now() // the coordinator gets its own time to come back
		}
		if time.Since(heard) > replyWait || pace.Sleep(ctx, retryWait) != nil {
			return errPassOn
		}
	}
	return nil
}
