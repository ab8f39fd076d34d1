package session

import (
	"context"
	"errors"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/survey/outage"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// maxPasses bounds the surveys of one run. Each after the first reads what the pages that have recovered lead to.
	maxPasses = 8
	// The pauses before errors are asked for again.
	remotePause, localPause = 5 * time.Second, 200 * time.Millisecond
)

// surveyAndConfirm surveys the site, and then asks again for what passing trouble
// may have answered. If some answer changes, the survey is resumed over the
// stored pages. So the budget holds, and the record is that of the final answers.
func (s *Session) surveyAndConfirm(ctx context.Context) error {
	if s.crawler == nil || s.info.Directory {
		return s.survey(ctx, true)
	}
	fetch := func(ctx context.Context, url string) (crawl.Page, error) { return s.crawler.Fetch(ctx, url, nil) }
	confirmer := outage.Confirmer{Fetch: fetch, Put: s.run.Put, Concurrency: s.Settings.Concurrency, Pause: remotePause}
	if weburl.IsLoopback(s.info.Scope.Root) {
		confirmer.Pause = localPause
	}
	defer func() { s.watch = nil }()
	for pass := 1; ; pass++ {
		s.watch = outage.NewWatch(fetch)
		if err := s.survey(ctx, true); err != nil {
			return s.forgetUnconfirmed(err, confirmer.Unconfirmed(s.watch))
		}
		if pass > maxPasses {
			return nil
		}
		counted := s.requests()
		replaced, err := confirmer.Confirm(ctx, s.watch)
		if s.Result.Run.Requests += s.requests() - counted; err != nil {
			return s.forgetUnconfirmed(err, confirmer.Unconfirmed(s.watch))
		}
		if replaced == 0 {
			return nil
		}
	}
}

// forgetUnconfirmed makes unknown what a crawl that has ended early cannot vouch
// for: the errors that were seen only once, and all the answers of an outage.
func (s *Session) forgetUnconfirmed(cause error, urls []string) error {
	stopped, isOutage := errors.AsType[*outage.Error](cause)
	if isOutage {
		urls = nil
		for url, err := range s.run.URLs() {
			if err != nil {
				return err
			}
			urls = append(urls, url)
		}
	}
	for _, url := range urls {
		p, _, err := s.run.Page(url)
		switch {
		case err != nil:
		case isOutage && stopped.Includes(&p):
			err = s.run.Put(crawl.Page{URL: url, Problem: "the site had stopped serving its pages"})
		case outage.MayPass(&p):
			err = s.run.Put(crawl.Page{URL: url, Status: p.Status, Problem: "it answered with an error, and the crawl ended before it could ask again"})
		}
		if err != nil {
			return errors.Join(cause, err)
		}
	}
	return cause
}
