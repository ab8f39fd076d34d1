package crawl

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"sync"

	"github.com/linksonde/linksonde/crawl/internal/sitemap"
)

const (
	// sitemapsAtOnce is how many files may be under way, if Concurrency allows.
	sitemapsAtOnce = 4
	// A file that awaits its turn holds about 16 MiB at most, which is room
	// for all that the protocol allows unless its URLs are very long.
	batchBytes  = 64 << 10
	heldBatches = 256
	entryBytes  = 32 // besides its URL
)

// A sitemapStream is a file that is being downloaded and parsed.
type sitemapStream struct {
	url     string
	batches chan []sitemap.Entry
	// These are set before batches is closed.
	page Page
	err  error
}

// streamSitemaps yields a stream for each URL in turn, while the next few run ahead.
func (c *Crawler) streamSitemaps(ctx context.Context, urls []string, guard Guard) iter.Seq[*sitemapStream] {
	return func(yield func(*sitemapStream) bool) {
		ctx, cancel := context.WithCancel(ctx)
		var downloads sync.WaitGroup
		defer downloads.Wait()
		defer cancel()
		var ahead []*sitemapStream
		for i := range urls {
			for len(ahead) < min(sitemapsAtOnce, max(c.options.Concurrency, 1), len(urls)-i) {
				s := &sitemapStream{url: urls[i+len(ahead)], batches: make(chan []sitemap.Entry, heldBatches)}
				downloads.Go(func() { s.fill(ctx, c, guard) })
				ahead = append(ahead, s)
			}
			if !yield(ahead[0]) {
				return
			}
			ahead = ahead[1:]
		}
	}
}

func (s *sitemapStream) fill(ctx context.Context, c *Crawler, guard Guard) {
	defer close(s.batches)
	var batch []sitemap.Entry
	size := 0
	send := func() {
		select {
		case s.batches <- batch:
		case <-ctx.Done():
		}
		batch, size = make([]sitemap.Entry, 0, len(batch)), 0
	}
	defer send()

	given := 0 // a later attempt passes over the entries of an earlier one
	s.page, s.err = c.download(ctx, s.url, guard, func(body io.Reader) error {
		read := 0
		return lasting(sitemap.ReadAll(body, func(e sitemap.Entry) {
			if read++; read <= given {
				return
			}
			given, batch = read, append(batch, e)
			if size += len(e.Loc) + entryBytes; size >= batchBytes {
				send()
			}
		}))
	})
}

// lasting marks an error that lies in the file, and that no other attempt would mend.
func lasting(err error) error {
	faults := []error{sitemap.ErrNotSitemap, sitemap.ErrTooLarge, sitemap.ErrCutShort, sitemap.ErrLongLine}
	if slices.ContainsFunc(faults, func(fault error) bool { return errors.Is(err, fault) }) {
		return faultyFile{err}
	}
	return err
}

// drain passes on every entry. The page is a File if the whole file was read.
func (s *sitemapStream) drain(take func(sitemap.Entry)) (Page, error) {
	for batch := range s.batches {
		for _, e := range batch {
			take(e)
		}
	}
	return s.page, s.err
}
