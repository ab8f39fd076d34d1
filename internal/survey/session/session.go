// Package session joins a cache, a crawler and a graph into one run: a new one,
// one that is resumed or continued, or one that is replayed offline.
package session

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/input/sourcetree"
	"github.com/linksonde/linksonde/internal/site/access"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/outage"
)

// A Request says how to open a session.
type Request struct {
	// Settings lays the user's preset, file and flags over a base: the
	// defaults, or the settings of the run that is replayed or continued.
	Settings func(base configs.Settings) (configs.Settings, error)
	// Continue extends the last run, and Fresh refuses to resume it or to choose pages by earlier runs.
	Continue, Fresh bool
	// Run is the number of the run to replay, or zero for the last.
	Run int
	// Question names the test or the estimate that is to be put, and is empty for a crawl.
	Question string
	// Vet, if set, sees a live session once it has its list. An error from it
	// refuses the request before any file changes.
	Vet func(*Session) error
	// Weighted keeps the weights of links.
	Weighted bool
	Stdin    io.Reader
	Via      Via
	// Fetcher, if set, makes the requests for pages. The session does not close it.
	Fetcher crawl.Fetcher
	// Notify tells the user something that is no part of the result.
	Notify func(message string)
	// Progress, unless nil, is called now and then while a long list is read, when
	// that has ended, and after each page of a survey.
	Progress func(result.Progress)
}

// A Session is one run of one site, ready to be asked questions. Close it when done.
type Session struct {
	// Settings are those in force, with the budget and the seed filled in.
	Settings configs.Settings
	// Graph has the list at first, and after a question all that it consulted.
	Graph *sitegraph.Graph
	// Result is that of the latest survey, if it has one.
	Result *findings.Run

	request Request
	began   time.Time
	written time.Time // when a directory last changed
	path    string
	cache   *cache.Cache
	run     *cache.Run
	info    info
	// baseline is nil unless the settings name one.
	baseline *gate.Baseline

	// sourceTree is nil unless the run is of a build whose sources were found.
	sourceTree *sourcetree.Tree
	// recalled is nil until a crawl has read the earlier runs.
	recalled *recalled
	// mayDrop is set once a crawl with the setting "keep" has finished.
	mayDrop bool

	// crawler is nil in a replay.
	crawler *crawl.Crawler
	via     crawl.Fetcher
	queries *Queries // nil until asked for
	reused  atomic.Int64
	watch   *outage.Watch   // while a site is surveyed
	counter *access.Counter // while the list is read
}

// Close saves the run, drops the runs that are not to be kept, and releases the cache.
func (s *Session) Close() error {
	errs := []error{s.queries.pause()}
	if s.crawler != nil {
		errs = append(errs, s.crawler.Close())
	}
	if via, ok := s.via.(io.Closer); ok {
		errs = append(errs, via.Close())
	}
	if s.mayDrop {
		s.mayDrop, errs = false, append(errs, s.dropOldRuns())
	}
	if s.cache != nil {
		errs = append(errs, s.cache.Close())
	}
	return errors.Join(errs...)
}

// Warnings are what was amiss with the list.
func (s *Session) Warnings() []string { return slices.Clone(s.info.Warnings) }

// ListIncomplete reports whether a part of the run's list could not be read.
func (s *Session) ListIncomplete() bool { return s.info.ListIncomplete }

// Facts describes what this use of the run has cost so far.
func (s *Session) Facts(consulted, missing int) result.RunFacts {
	facts := result.RunFacts{
		Requests: s.requests(),
		Reused:   max(0, min(int(s.reused.Load()), consulted)),
		Seconds:  time.Since(s.began).Round(time.Millisecond).Seconds(),
		Missing:  missing,
		Number:   s.run.Number(),
		Cache:    s.path,
		Started:  s.run.Started().UTC().Truncate(time.Second),
	}
	if s.info.Directory {
		facts.Directory = filepath.Base(s.cache.Site())
	}
	return facts
}

// requests counts those made so far, by the crawler and by a browser or workers.
func (s *Session) requests() (count int) {
	if s.crawler != nil {
		count = s.crawler.Requests()
	}
	if via, ok := s.via.(extraRequester); ok {
		count += via.ExtraRequests()
	}
	return count
}
