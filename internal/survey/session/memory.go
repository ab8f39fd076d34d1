package session

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/compare/regression"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/memory"
	"github.com/linksonde/linksonde/internal/survey/plan"
)

const (
	// Links are remembered from the last rememberedRuns runs, up to rememberedPages pages in all.
	rememberedRuns, rememberedPages = 14, 20_000
	// mostRechecked is how many URLs of known faults a crawl reads again.
	mostRechecked = 60
	// staleAfter is the age at which an unfinished run no longer stands for tonight's site.
	staleAfter = 12 * time.Hour
)

// recalled is what a session has read of the runs before its own.
type recalled struct {
	// before is the run to compare with, or nil.
	before *findings.Run
	open   []history.Fault
}

func (s *Session) gatesRegression() bool { return gate.NamesRegression(s.Settings.FailOn) }

// usesMemory reports whether earlier runs help to choose the pages. A crawl of everything has
// nothing to choose, and one for other gates spends its fetches on deciding those. One
// that repeats a seed is meant to repeat a run, and what that run found says where its sample lies.
func (s *Session) usesMemory() bool {
	isChoosing := s.Settings.Budget != configs.All && s.Settings.FailOn == "" && s.Settings.WriteBaseline == "" &&
		!slices.Contains(s.info.Seeds, *s.Settings.Seed)
	return s.crawler != nil && s.recalled != nil && !s.info.Fresh && (isChoosing || s.gatesRegression())
}

// isStale reports whether an unfinished run is too old, or too troubled, to be tonight's run of a watched site.
func (s *Session) isStale(last *info) bool {
	return s.gatesRegression() && (last.Refused || time.Since(s.run.Started()) > staleAfter)
}

// asOutage tells whoever watches a site that what has ended the crawl is no regression.
func (s *Session) asOutage(ctx context.Context, err error) error {
	if !s.gatesRegression() || s.info.Directory || s.cache == nil || ctx.Err() != nil {
		return err
	}
	return fmt.Errorf("the site was down or closed to the crawl, so nothing was compared: %w", err)
}

// recall reads what a crawl needs of the earlier runs, once.
func (s *Session) recall(ctx context.Context) error {
	if s.recalled != nil || s.crawler == nil || s.info.Question != "" || s.request.Question != "" {
		return nil
	}
	crawls, err := s.crawls(1, s.run.Number())
	if err != nil {
		return err
	}
	r := &recalled{open: s.info.Open} // a continued run has its own
	if s.info.Summary == nil {
		if r.open, err = s.openAfter(ctx, crawls); err != nil {
			return err
		}
	}
	if s.recalled = r; s.usesMemory() || s.gatesRegression() {
		r.before, err = s.replayEarlier(ctx)
	}
	return err
}

// isComparable reports whether a finished crawl may be what the next is compared with. An outage may
// not. Nor may a run that could not be compared itself, as the change that it missed would never be seen.
func isComparable(summary *findings.Summary) bool {
	return summary == nil || summary.Down == "" && (summary.Doubt == "" || len(summary.Regressions) > 0)
}

// ComparedCrawl returns the number of the crawl that the session's run is compared with: the last one before
// it that finished, with the same scope and if possible the same list. It is zero if there is none.
func (s *Session) ComparedCrawl() (number int, err error) {
	crawls, err := s.crawls(1, s.run.Number())
	if err != nil {
		return 0, err
	}
	own := s.info.Settings
	for _, h := range slices.Backward(crawls) {
		if h.Dropped || !h.Finished || !isComparable(h.Summary) {
			continue
		}
		other, err := s.readInfo(h.number)
		if err != nil {
			return 0, err
		}
		theirs := other.Settings
		theirs.Traffic, theirs.TrafficColumn, theirs.Agent = own.Traffic, own.TrafficColumn, own.Agent
		if theirs.Links != own.Links || !s.startsAsBefore(&other) {
			continue
		}
		if scopeDifference(theirs, own) == "" {
			return h.number, nil
		}
		theirs.Sitemaps, theirs.URLs, theirs.MoreURLs, theirs.URLColumn = own.Sitemaps, own.URLs, own.MoreURLs, own.URLColumn
		if number == 0 && scopeDifference(theirs, own) == "" {
			number = h.number // the list's file may be named by its date
		}
	}
	return number, nil
}

// replayEarlier returns the run to compare with, or nil if there is none.
func (s *Session) replayEarlier(ctx context.Context) (*findings.Run, error) {
	number, err := s.ComparedCrawl()
	if err != nil || number == 0 {
		return nil, err
	}
	return s.replayOther(ctx, number, &s.Settings)
}

// replayOther replays another run of the cache. Unless like is nil, the faults mean what they do under those settings.
func (s *Session) replayOther(ctx context.Context, number int, like *configs.Settings) (_ *findings.Run, err error) {
	other := &Session{request: Request{Notify: func(string) {}}, began: time.Now(), path: s.path, cache: s.cache}
	if other.run, other.info, err = s.readRun(number); err != nil {
		return nil, err
	}
	other.Settings = inherited(other.info.Settings)
	if other.Settings.FailOn = ""; like != nil {
		other.Settings.Links, other.Settings.Allow = like.Links, like.Allow
	}
	if other.Graph, err = other.loadGraph(); err != nil {
		return nil, err
	}
	err = other.survey(ctx, false)
	return other.Result, err
}

// askOfMemory adds to a survey the plans that use earlier runs, and that serve the next.
func (s *Session) askOfMemory(q *survey.Questions, online bool) (err error) {
	isGated := s.gatesRegression()
	q.Thorough = q.Thorough || isGated
	if !online || s.crawler == nil || s.recalled == nil {
		return nil
	}
	if q.Plans == nil {
		q.Plans = plan.All()
	}
	var before *findings.Run
	if s.usesMemory() {
		before = s.recalled.before
	}
	if before != nil || isGated {
		q.Plans = append(q.Plans, plan.Watch(before, isGated))
	}
	if !s.usesMemory() || s.Settings.Budget == configs.All || s.recalled.before == nil {
		return nil
	}
	q.Plans = append(q.Plans, plan.Recheck(history.Due(s.recalled.open, q.Rules, mostRechecked)))
	if s.Graph.Listed() > 0 {
		q.Memory, err = s.rememberLinks()
	}
	return err
}

// rememberLinks reads the latest version of each page in the last few runs.
func (s *Session) rememberLinks() (*memory.Links, error) {
	links, pages := memory.New(s.Graph), 0
	for number := s.run.Number() - 1; number >= max(1, s.run.Number()-rememberedRuns) && pages < rememberedPages; number-- {
		h, err := s.readHeading(number)
		if err != nil {
			return nil, err
		}
		if h.record().State == findings.Down {
			continue
		}
		run, err := s.cache.Run(number)
		if err != nil {
			return nil, err
		}
		for url, err := range run.URLs() {
			if err != nil {
				return nil, err
			}
			if links.Has(url) {
				continue
			}
			page, _, err := run.Page(url)
			if err != nil {
				return nil, err
			}
			links.Add(&page)
			if pages++; pages == rememberedPages {
				break
			}
		}
	}
	links.Finish()
	return links, nil
}

// compareWithEarlier gives the latest result its regressions, and decides that gate. A
// crawl stores them, so that a replay has them even when the earlier run has been dropped.
func (s *Session) compareWithEarlier(ctx context.Context) (err error) {
	r := s.Result
	if r.Run.Interrupted {
		return nil
	}
	var before *findings.Run
	isStored := s.info.Summary != nil && s.info.Earlier != nil
	switch {
	case s.recalled != nil:
		before = s.recalled.before
	case s.crawler == nil && s.gatesRegression() && (!isStored || !findsTheSame(s.Settings, s.info.Settings)):
		if before, err = s.replayEarlier(ctx); err != nil {
			return err
		}
	}
	switch {
	case before != nil:
		r.Regressions, r.Earlier = regression.Compare(before, r)
		err = before.Details.Err()
	case isStored:
		r.Regressions, r.Earlier = append([]result.Change{}, s.info.Summary.Regressions...), s.info.Earlier
	case s.gatesRegression():
		r.Regressions = []result.Change{}
	}
	if r.WasDown() {
		r.Causes = slices.Insert(r.Causes, 0, "The site was down: "+r.Earlier.Down+". The figures below are of the outage.")
	}
	gate.ConcludeRegression(&r.Result)
	return err
}

// remember stores what later runs and the history need of a crawl that has finished.
func (s *Session) remember() error {
	if s.recalled == nil {
		return nil
	}
	r := s.Result
	s.info.Summary, s.info.Earlier, s.info.Open = new(r.Summary()), r.Earlier, history.Update(s.recalled.open, r)
	if err := r.Details.Err(); err != nil {
		return err
	}
	s.mayDrop = s.Settings.Keep > 0 && !r.WasDown()
	return s.saveInfo()
}
