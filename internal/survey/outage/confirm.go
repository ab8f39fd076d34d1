package outage

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/pace"
)

// On a site that fails at random, an error may come twice by chance. So once one
// has passed, the rest are asked for until quietRounds in a row have cleared none.
const quietRounds, maxRounds = 2, 6

// A Confirmer asks again for the answers that passing trouble may have given.
// It remembers those that have stood, so that one run may use it after each pass.
type Confirmer struct {
	Fetch Fetch
	// Find returns the URLs of the stored answers that match.
	Find func(match func(*crawl.Page) bool) ([]string, error)
	// Put stores a better answer.
	Put         func(crawl.Page) error
	Concurrency int
	// Pause is how long the site is left to recover before each round.
	Pause time.Duration

	stood map[string]bool
	// flaky is set once some error has passed.
	flaky bool
}

// Confirm settles what a Watch has seen, and returns the number of answers that it has replaced.
func (c *Confirmer) Confirm(ctx context.Context, w *Watch) (replaced int, err error) {
	if c.stood == nil {
		c.stood = map[string]bool{}
	}
	if err := w.checkEnd(ctx); err != nil {
		return 0, err
	}
	for _, s := range w.repeated {
		count, err := c.confirmAlike(ctx, s)
		if replaced += count; err != nil {
			return replaced, err
		}
	}
	count, err := c.confirmErrors(ctx, c.Unconfirmed(w))
	return replaced + count, err
}

// Unconfirmed returns the errors that a Watch has seen, and that have not been asked for again.
func (c *Confirmer) Unconfirmed(w *Watch) (urls []string) {
	for _, url := range w.errors {
		if !c.stood[url] {
			urls = append(urls, url)
		}
	}
	return urls
}

// confirmAlike asks for one of some pages that were alike, and for the rest only if that has changed.
func (c *Confirmer) confirmAlike(ctx context.Context, s sighting) (replaced int, err error) {
	if c.stood[s.url] {
		return 0, nil
	}
	c.stood[s.url] = true
	left, err := c.askAgain(ctx, []string{s.url}, s.look.fits)
	if err != nil || len(left) > 0 {
		return 0, err
	}
	others, err := c.Find(s.look.fits)
	if err != nil {
		return 1, err
	}
	left, err = c.askAgain(ctx, others, s.look.fits)
	return 1 + len(others) - len(left), err
}

func (c *Confirmer) confirmErrors(ctx context.Context, urls []string) (replaced int, err error) {
	for round, quiet := 0, 0; len(urls) > 0 && round < maxRounds; round++ {
		if err := pace.Sleep(ctx, c.Pause); err != nil {
			return replaced, err
		}
		left, err := c.askAgain(ctx, urls, MayPass)
		if err != nil {
			return replaced, err
		}
		if quiet++; len(left) < len(urls) {
			quiet, c.flaky = 0, true
		}
		replaced, urls = replaced+len(urls)-len(left), left
		if !c.flaky || quiet == quietRounds {
			break
		}
	}
	for _, url := range urls {
		c.stood[url] = true
	}
	return replaced, nil
}

// askAgain stores the new answer for each URL, unless it is the same, and returns the URLs for which it is.
func (c *Confirmer) askAgain(ctx context.Context, urls []string, same func(*crawl.Page) bool) (left []string, err error) {
	unchanged := make([]bool, len(urls))
	fetches, ctx := errgroup.WithContext(ctx)
	fetches.SetLimit(max(c.Concurrency, 1))
	for i, url := range urls {
		fetches.Go(func() error {
			p, err := c.Fetch(ctx, url)
			if unchanged[i] = same(&p); err != nil || unchanged[i] {
				return err
			}
			return c.Put(p)
		})
	}
	err = fetches.Wait()
	for i, url := range urls {
		if unchanged[i] {
			left = append(left, url)
		}
	}
	return left, err
}
