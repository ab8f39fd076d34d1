package session

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/access"
	"github.com/linksonde/linksonde/internal/weburl"
)

// Live opens a run of a site or a directory: the last one, if it is unfinished
// or is to be continued, and else a new one. Bad input changes no file.
func Live(ctx context.Context, target string, r Request) (_ *Session, err error) {
	switch {
	case r.Continue && r.Fresh:
		return nil, errors.New("--continue extends the last run and --fresh starts a new one: give only one")
	case r.Run != 0:
		return nil, errors.New("--run chooses a run of a cache: name the cache in place of the site, or leave it out")
	case isMissingDirectory(target):
		return nil, fmt.Errorf("there is no file or directory %q: check the path, or for a site write https:// first", weburl.Redact(target))
	}
	s := &Session{request: r, began: time.Now()}
	defer s.closeOnError(&err)
	if s.Settings, err = r.Settings(configs.Defaults()); err != nil {
		return nil, err
	}
	last, err := s.openCache(target)
	if err != nil {
		return nil, err
	}
	switch {
	case last != nil && s.hasChanged(last) && (r.Continue || !r.Fresh && s.canResume(last)):
		err = s.prepareToRestart(last)
	case r.Continue:
		err = s.prepareToContinue(last)
	case last != nil && !r.Fresh && s.canResume(last):
		s.adopt(last)
	default:
		err = s.prepareNewRun()
	}
	if err != nil {
		return nil, err
	}
	if last != nil && last.Settings.Render != s.Settings.Render {
		return nil, fmt.Errorf("%s holds pages crawled %s --render, and the two kinds never mix: give another --cache",
			s.path, map[bool]string{true: "with", false: "without"}[last.Settings.Render])
	}
	if err = s.openBaseline(); err != nil {
		return nil, err
	}
	if err = s.connect(ctx, target); err != nil {
		return nil, err
	}
	if err = s.findSourceTree(s.crawler.Site()); err != nil {
		return nil, err
	}
	if s.run != nil {
		return s, s.resume()
	}
	return s, s.startRun(ctx)
}

// openCache checks the target, opens its cache if there is one, and reads its last run.
func (s *Session) openCache(target string) (*info, error) {
	q, err := parseQuestions(s.Settings)
	if err != nil {
		return nil, err
	}
	s.info.Selector = q.view.Selector()
	options, err := s.crawlOptions()
	if err != nil {
		return nil, err
	}
	named, err := s.newCrawler(target, options)
	if err != nil {
		return nil, err
	}
	defer func() { _ = named.Close() }() // it has made no connection
	s.info.Start, s.info.Directory = named.Start(), named.IsDirectory()
	if s.path = s.Settings.Cache; s.path == "" {
		s.path = defaultCachePath(named)
	}

	s.info.Stamp, s.written = named.Stamp(s.path, s.Settings.WriteBaseline)

	if s.cache, err = cache.Open(s.path); errors.Is(err, fs.ErrNotExist) {
		return nil, checkFolderOf(s.path)
	} else if err != nil {
		return nil, err
	}
	if s.cache.Site() != named.Site() {
		return nil, fmt.Errorf("%s is the cache of %s, not of %s: give another --cache", s.path, s.cache.Site(), named.Site())
	}
	if s.cache.Runs() == 0 {
		return nil, nil
	}
	run, last, err := s.latestRun()
	s.run = run
	return &last, err
}

func (s *Session) canResume(last *info) bool {
	given := s.Settings
	return !last.Finished && !s.isStale(last) && last.Question == s.request.Question &&
		s.startsAsBefore(last) && scopeDifference(last.Settings, given) == "" &&
		(s.info.Selector == "" || s.info.Selector == last.Selector) &&
		(given.Seed == nil || *given.Seed == *last.Settings.Seed) &&
		(given.Budget == 0 || int(given.Budget) >= s.run.Len())
}

// startsAsBefore holds for any directory, as the cache is its own and the run knows where it is published.
func (s *Session) startsAsBefore(last *info) bool {
	return s.info.Directory || last.Start == s.info.Start
}

// hasChanged reports whether a directory's files differ from those that the last run read.
func (s *Session) hasChanged(last *info) bool {
	if last.Stamp == "" {
		return s.info.Directory && s.written.After(s.run.Started())
	}
	return last.Stamp != s.info.Stamp
}

// prepareToRestart starts a new run in place of one that would have been resumed or continued.
func (s *Session) prepareToRestart(last *info) (err error) {
	s.request.Notify(fmt.Sprintf("The directory has changed since run %d of %s, so it is read again from the start.", s.run.Number(), s.path))
	if s.request.Continue {
		seed := s.Settings.Seed // the user's own, as a new run draws a new sample
		if s.Settings, err = s.request.Settings(inherited(last.Settings)); err != nil {
			return err
		}
		s.Settings.Seed, s.info.Selector = seed, last.Selector
	}
	return s.prepareNewRun()
}

// adopt makes the last run the session's own.
func (s *Session) adopt(last *info) {
	s.info, s.Settings.Seed = *last, last.Settings.Seed
	if s.Settings.Budget == 0 {
		s.Settings.Budget = last.Settings.Budget
	}
}

func (s *Session) prepareToContinue(last *info) (err error) {
	if last == nil {
		return fmt.Errorf("%s holds no run to continue: leave out --continue, or name the cache with --cache", s.path)
	}
	if s.Settings, err = s.request.Settings(inherited(last.Settings)); err != nil {
		return err
	}
	const remedy = "leave out --continue to start a new run"
	switch flag := scopeDifference(last.Settings, s.Settings); {
	case flag != "":
		return fmt.Errorf("--%s differs from the last run's, and a run keeps its scope and its list: %s", flag, remedy)
	case !s.startsAsBefore(last):
		return fmt.Errorf("the last run started at %s: start there, or %s", last.Start, remedy)
	case *s.Settings.Seed != *last.Settings.Seed:
		return fmt.Errorf("the last run's seed is %d, and a run keeps its seed: %s", *last.Settings.Seed, remedy)
	case int(s.Settings.Budget) < s.run.Len():
		return fmt.Errorf("the last run has already consulted %d URLs, more than --budget %v: give a larger budget", s.run.Len(), s.Settings.Budget)
	}
	s.adopt(last)
	return nil
}

func (s *Session) prepareNewRun() error {
	const defaultBudget = 1000
	s.run, s.info.Question, s.info.Revision = nil, s.request.Question, rules.CurrentRevision
	s.info.Fresh = s.request.Fresh
	if s.Settings.Budget == 0 {
		if s.Settings.Budget = defaultBudget; s.info.Directory {
			s.Settings.Budget = configs.All
		}
	}
	if s.cache != nil && s.cache.Runs() > 0 {
		_, last, err := s.readRun(s.cache.Runs())
		if err != nil {
			return err
		}
		s.info.Seeds = append(slices.Clone(last.Seeds), *last.Settings.Seed)
		s.info.SelectorsVary = last.SelectorsVary || last.Selector != s.info.Selector
	}
	if s.Settings.Seed == nil {
		s.Settings.Seed, s.info.DrawnSeed = new(NewSeed()), true
	} else if earlier := slices.Index(s.info.Seeds, *s.Settings.Seed); earlier >= 0 {
		s.request.Notify(fmt.Sprintf("Warning: --seed %d repeats that of run %d, and draws the same sample. If you have fixed the pages that it found, the site will look better than it is.",
			*s.Settings.Seed, earlier+1))
	}
	return nil
}

// NewSeed draws a seed that is short to type, and exact in any JSON reader.
func NewSeed() uint64 { return 1 + rand.Uint64N(999_999_999) }

// connect makes the crawler, with the browser or the queue that it fetches through.
func (s *Session) connect(ctx context.Context, target string) error {
	options, err := s.crawlOptions()
	if err != nil {
		return err
	}
	if s.via, err = s.openVia(ctx, options); err != nil {
		return err
	}
	options.Via = s.via
	s.crawler, err = s.newCrawler(target, options)
	return err
}

func (s *Session) newCrawler(target string, options crawl.Options) (*crawl.Crawler, error) {
	options.StaticHost = strings.ToLower(s.Settings.Platform)
	return crawl.New(target, options)
}

func (s *Session) resume() (err error) {
	if s.Graph, err = s.loadGraph(); err != nil {
		return err
	}
	if err := s.vet(); err != nil {
		return err
	}
	s.crawler.Resume(s.info.Scope)
	s.reused.Store(int64(s.run.Len()))
	verb := "Resuming"
	if s.info.Finished {
		verb = "Continuing"
	}
	message := fmt.Sprintf("%s run %d of %s: reusing %s", verb, s.run.Number(), s.path, english.Plural(s.run.Len(), "page", ""))
	if oldest, _ := s.run.Fetched(); !oldest.IsZero() {
		message += ", the oldest fetched " + humanize.RelTime(oldest, time.Now().Add(time.Second), "ago", "from now")
	}
	s.request.Notify(message + ".")
	s.info.Settings, s.info.Finished, s.info.Comparison = storable(s.Settings), false, nil
	return s.saveInfo()
}

func (s *Session) startRun(ctx context.Context) error {
	scope, start, err := s.crawler.Locate(ctx, int(s.Settings.Budget))
	if err != nil {
		return s.asOutage(ctx, err)
	}
	s.info.Scope, s.info.Settings, s.info.Start = scope, storable(s.Settings), s.crawler.Start()
	if s.Graph, err = s.newGraph(); err != nil {
		return err
	}
	s.counter = access.NewCounter(scope)
	if err := s.readList(ctx); err != nil {
		return err
	}
	s.countAccess()
	if err := s.findEditions(ctx, start[len(start)-1]); err != nil {
		return err
	}
	if err := s.vet(); err != nil {
		return err
	}
	encoded, err := json.Marshal(s.info)
	if err != nil {
		return err
	}
	if s.cache == nil {
		if s.cache, err = createCache(s.path, s.crawler.Site()); err != nil {
			return err
		}
	}
	if s.run, err = s.cache.NewRun(encoded, s.Graph.ListedURLs()); err != nil {
		return err
	}
	for _, page := range start {
		if err := s.run.Put(page); err != nil {
			return err
		}
	}
	return nil
}

// createCache says so if another crawl has made the file since this one looked for it.
func createCache(path, site string) (*cache.Cache, error) {
	c, err := cache.Create(path, site)
	if !errors.Is(err, fs.ErrExist) {
		return c, err
	}
	if c, err = cache.OpenReadOnly(path); err != nil {
		return nil, err // it names the process that holds the file
	}
	return nil, cmp.Or(c.Close(), fmt.Errorf("the cache %s was in use by another crawl, which has just made it; run this again, or use another cache file", path))
}

// vet refuses what cannot be answered with the run's list.
func (s *Session) vet() error {
	if s.request.Vet != nil {
		return s.request.Vet(s)
	}
	q, err := parseQuestions(s.Settings)
	if err != nil {
		return err
	}
	site := &rules.Site{Graph: s.Graph, Scope: s.info.Scope, Settings: s.Settings, Crawled: s.Settings, Access: s.info.Access}
	return cmp.Or(q.gates.Check(s.Graph.Listed()), q.gates.CheckAnswerable(site))
}
