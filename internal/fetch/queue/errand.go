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

// An errand is one delivery of a job to a worker.
type errand struct {
	*worker
	job job

	mu      sync.Mutex
	notices []string
}

// run calls fetched once it needs the site no more.
func (e *errand) run(ctx context.Context, fetched func()) error {
	var r result
	var err error
	r.Response, err = e.fetchers.fetch(ctx, e)
	fetched()
	switch {
	case ctx.Err() != nil:
		return errPassOn
	case errors.Is(err, errUnwanted), errors.Is(err, errPassOn):
		return err
	case err != nil:
		r.Error = err.Error()
	}
	r.Notices = e.notices
	return e.deliver(ctx, r)
}

// Notify implements [render.Escort].
func (e *errand) Notify(message string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.notices = append(e.notices, message)
}

// AwaitTurn implements [render.Escort].
func (e *errand) AwaitTurn(ctx context.Context, url string, isPage bool) error {
	return turns.Await(ctx, turns.Ask{URL: url, IsPage: isPage}, time.Duration(e.roundTrip.Load()), func(ask turns.Ask) (turns.Turn, error) {
		encoded, err := json.Marshal(plea{Job: e.job.Number, Worker: e.profile, Ask: ask})
		if err != nil {
			return turns.Turn{}, err
		}
		began := time.Now()
		reply, err := e.ask(ctx, &nats.Msg{Subject: turnSubject(e.job.Crawl), Data: encoded})
		var r ruling
		switch {
		case errors.Is(err, nats.ErrNoResponders), err != nil && e.crawls.hasEnded(e.job.Crawl):
			return r.Turn, errUnwanted
		case err != nil || json.Unmarshal(reply.Data, &r) != nil:
			return r.Turn, errPassOn
		case r.Done:
			return r.Turn, errUnwanted
		case r.Unfit:
			return r.Turn, errPassOn
		}
		if took, best := int64(time.Since(began)), e.roundTrip.Load(); best == 0 || took < best {
			e.roundTrip.Store(took)
		}
		return r.Turn, nil
	})
}

func (e *errand) ask(ctx context.Context, m *nats.Msg) (*nats.Msg, error) {
	if e.crawls.hasEnded(e.job.Crawl) {
		return nil, errUnwanted
	}
	asked := time.Now()
	ctx, cancel := context.WithTimeout(ctx, replyWait)
	defer cancel()
	reply, err := e.link.RequestMsgWithContext(ctx, m)
	if errors.Is(err, context.DeadlineExceeded) && e.link.IsConnected() {
		e.crawls.noteUnanswered(e.job.Crawl, asked)
	}
	return reply, err
}

// deliver sends the result in parts, each until it is acknowledged.
func (e *errand) deliver(ctx context.Context, r result) error {
	const maxPart, headerRoom = 256 << 10, 256
	encoded, err := json.Marshal(r)
	if err != nil {
		return err
	}
	delivery := rand.Text()
	for offset, heard := 0, time.Now(); offset < len(encoded); {
		end := min(offset+min(max(int(e.link.MaxPayload())-headerRoom, 1), maxPart), len(encoded))
		_, err := e.ask(ctx, &nats.Msg{Subject: resultSubject(e.job.Crawl), Data: encoded[offset:end], Header: nats.Header{
			headerJob: {strconv.FormatUint(e.job.Number, 10)}, headerDelivery: {delivery},
			headerOffset: {strconv.Itoa(offset)}, headerSize: {strconv.Itoa(len(encoded))},
		}})
		if err == nil {
			offset, heard = end, time.Now()
			continue
		}
		if !e.link.IsConnected() {
			heard = time.Now() // the coordinator gets its own time to come back
		}
		if time.Since(heard) > replyWait || pace.Sleep(ctx, retryWait) != nil {
			return errPassOn
		}
	}
	return nil
}
