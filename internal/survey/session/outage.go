package session

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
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
	confirmer := outage.Confirmer{Fetch: fetch, Find: s.findStored, Put: s.run.Put, Concurrency: s.Settings.Concurrency, Pause: remotePause}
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
func (s *Session) forgetUnconfirmed(cause error, urls []string) (err error) {
	var unknown []crawl.Page
	for _, url := range urls {
		p, _, err := s.run.Page(url)
		if err != nil {
			return errors.Join(cause, err)
		}
		if outage.MayPass(&p) {
			unknown = append(unknown, crawl.Page{URL: url, Status: p.Status, Problem: "it answered with an error, and the crawl ended before it could ask again"})
		}
	}
	if stopped, ok := errors.AsType[*outage.Error](cause); ok {
		urls, err = s.findStored(stopped.Includes)
		for _, url := range urls {
			unknown = append(unknown, crawl.Page{URL: url, Problem: "the site had stopped serving its pages"})
		}
	}
	for _, p := range unknown {
		err = cmp.Or(err, s.run.Put(p))
	}
	if err != nil {
		return errors.Join(cause, err)
	}
	return cause
}

// findStored returns the URLs of the run's answers that match.
func (s *Session) findStored(match func(*crawl.Page) bool) (urls []string, err error) {
	for url, err := range s.run.URLs() {
		if err != nil {
			return nil, err
		}
		urls = append(urls, strings.Clone(url))
	}
	urls = slices.DeleteFunc(urls, func(url string) bool {
		p, _, readErr := s.run.Page(url)
		err = cmp.Or(err, readErr)
		return !match(&p)
	})
	return urls, err
}
