package session

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/findings"
)

// trendRuns is how many runs a result's trend looks back over.
const trendRuns = 100

// A heading is the part of a run's info that a history needs. It is all that stays of a dropped run.
type heading struct {
	Question string            `json:"question,omitempty"`
	Finished bool              `json:"finished"`
	Refused  bool              `json:"refused,omitempty"`
	Dropped  bool              `json:"dropped,omitempty"`
	Summary  *findings.Summary `json:"summary,omitempty"`

	number  int
	started time.Time
}

func (s *Session) readHeading(number int) (heading, error) {
	encoded, started := s.cache.Info(number)
	h := heading{number: number, started: started.UTC().Truncate(time.Second)}
	if json.Unmarshal(encoded, &h) != nil {
		return h, notOurs(number)
	}
	return h, nil
}

func notOurs(number int) error {
	return fmt.Errorf("run %d of this cache was not made by linksonde: crawl into another --cache", number)
}

// crawls returns the headings of the crawls among the runs from one number up to, but not including, another.
func (s *Session) crawls(from, to int) ([]heading, error) {
	var headings []heading
	for number := max(from, 1); number < to; number++ {
		h, err := s.readHeading(number)
		if err != nil {
			return nil, err
		}
		if h.Question == "" {
			headings = append(headings, h)
		}
	}
	return headings, nil
}

func (h heading) record() findings.Record {
	r := findings.Record{Number: h.number, Started: h.started, State: findings.Unfinished, Dropped: h.Dropped}
	if h.Finished {
		r.State, r.Summary = findings.Finished, h.Summary
	}
	if h.Refused || r.Summary != nil && r.Down != "" {
		r.State = findings.Down
	}
	return r
}

// openAfter returns the faults that were open after some crawls. A crawl by an older release
// has no summary, so it is replayed. A live session stores what it learns, so that this happens once.
func (s *Session) openAfter(ctx context.Context, crawls []heading) (open []history.Fault, err error) {
	stored := 0 // a run whose open faults are newer than open
	load := func() {
		if stored > 0 && err == nil {
			var i struct{ Open []history.Fault }
			encoded, _ := s.cache.Info(stored)
			err = json.Unmarshal(encoded, &i)
			open, stored = i.Open, 0
		}
	}
	for i := range crawls {
		h := &crawls[i]
		switch {
		case h.Dropped:
		case h.Summary != nil:
			stored = h.number
		case h.Finished:
			if load(); err == nil {
				open, err = s.summariseOldRun(ctx, h, open)
			}
		}
	}
	load()
	return open, err
}

func (s *Session) summariseOldRun(ctx context.Context, h *heading, open []history.Fault) ([]history.Fault, error) {
	r, err := s.replayOther(ctx, h.number, nil)
	if err != nil {
		return nil, err
	}
	h.Summary, open = new(r.Summary()), history.Update(open, r)
	if err := r.Details.Err(); err != nil || s.crawler == nil {
		return open, err
	}
	run, err := s.cache.Run(h.number)
	if err != nil {
		return nil, err
	}
	// The other fields stay as the older release wrote them.
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(run.Info(), &fields); err != nil {
		return nil, err
	}
	if fields["summary"], err = json.Marshal(h.Summary); err != nil {
		return nil, err
	}
	if fields["open"], err = json.Marshal(open); err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(fields)
	if err != nil {
		return nil, err
	}
	return open, run.SetInfo(encoded)
}

// History returns the history of a cache. It replays only the runs of older releases.
func History(ctx context.Context, path string) (_ *history.History, err error) {
	s := &Session{path: path}
	if err := s.openReadOnly(); err != nil {
		return nil, err
	}
	defer func() { _ = s.Close() }() // only read
	_, last, err := s.latestRun()
	if err != nil {
		return nil, err
	}
	crawls, err := s.crawls(1, s.cache.Runs()+1)
	if err != nil {
		return nil, err
	}
	open, err := s.openAfter(ctx, crawls)
	if err != nil {
		return nil, err
	}
	records := make([]findings.Record, len(crawls))
	for i, h := range crawls {
		records[i] = h.record()
	}
	return history.New(s.cache.Site(), last.Scope.Root, records, open), nil
}

// addTrend gives a result the figures of the crawls that led up to it, and its own.
func (s *Session) addTrend(r *findings.Run) error {
	crawls, err := s.crawls(s.run.Number()-trendRuns+1, s.run.Number())
	own := heading{number: s.run.Number(), started: r.Run.Started, Finished: !r.Run.Interrupted, Summary: new(r.Summary())}
	for _, h := range append(crawls, own) {
		r.Trend = append(r.Trend, h.record())
	}
	r.Trend = slices.DeleteFunc(r.Trend, func(run findings.Record) bool { return run.State != findings.Finished || run.Summary == nil })
	return err
}

// dropOldRuns closes the cache, and leaves the pages of only the last runs in it.
func (s *Session) dropOldRuns() error {
	dropped, isNews := map[int][]byte{}, false
	for number := 1; number <= s.cache.Runs()-s.Settings.Keep; number++ {
		// The next crawl is compared with the same run as this one, if this one will not serve.
		isNeeded := s.info.Earlier != nil && s.info.Earlier.Number == number && !isComparable(s.info.Summary)
		if isNeeded || number == s.run.Number() {
			continue
		}
		h, err := s.readHeading(number)
		if err != nil {
			return err
		}
		isNews, h.Dropped = isNews || !h.Dropped, true
		if dropped[number], err = json.Marshal(h); err != nil {
			return err
		}
	}
	if !isNews {
		return nil
	}
	return s.cache.Prune(dropped)
}
