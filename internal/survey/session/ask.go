package session

import (
	"cmp"
	"context"
	"errors"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/findings/fixes"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

// Survey runs the survey. If the crawl is interrupted, or the site turns it
// away, the error comes with the result that the pages so far support.
func (s *Session) Survey(ctx context.Context) (*findings.Run, error) {
	if err := s.queries.pause(); err != nil {
		return nil, err
	}
	if err := s.recall(ctx); err != nil {
		return nil, err
	}
	err := s.surveyAndConfirm(ctx)
	counted := s.requests()
	if err = s.End(ctx, err); err == nil {
		s.Result.Run.Requests += s.requests() - counted // the end may have checked for a refusal
		if err := s.compare(ctx); err != nil {
			return nil, err
		}
		return s.Result, s.writeBaseline()
	}
	// What is known is what a replay of the stored pages gives.
	if s.Result = nil; s.crawler != nil && leavesPages(ctx, err) {
		if err := s.survey(context.WithoutCancel(ctx), false); err != nil {
			return nil, err
		}
		s.Result.Run.Interrupted, s.Result.Run.Missing = true, 0
		err = cmp.Or(err, s.compareWithBaseline())
	}
	return s.Result, err
}

// compare sets the latest result against the baseline and the earlier runs.
func (s *Session) compare(ctx context.Context) error {
	if err := s.compareWithBaseline(); err != nil {
		return err
	}
	if err := s.compareWithEarlier(ctx); err != nil {
		return err
	}
	if err := s.addTrend(s.Result); err != nil {
		return err
	}
	return s.remember()
}

func (s *Session) survey(ctx context.Context, online bool) error {
	q, err := parseQuestions(s.Settings)
	if err == nil && s.Graph.HomeRead() {
		s.Graph, err = s.loadGraph()
	}
	if err != nil {
		return err
	}
	questions := survey.Questions{
		Epsilon: s.Settings.Epsilon, Confidence: s.Settings.Confidence, Degree: s.Settings.Degree,
		Seed: *s.Settings.Seed, Rules: q.rules, Gates: q.gates,
		// Files cost nothing to read, and whoever mends a build wants all its faults at once.
		Thorough: s.info.Directory && s.Settings.Budget == configs.All,
	}
	if questions.Traffic, err = s.visitedPages(); err != nil {
		return err
	}
	s.askForBaseline(&questions)
	if err := s.askOfMemory(&questions, online); err != nil {
		return err
	}
	if online {
		questions.Progress = s.request.Progress
	}
	site, requests := s.site(), 0
	site.Scope = s.info.Scope
	site.AskExternal = func(ctx context.Context, urls []string) (_ []crawl.Page, err error) {
		if online && s.crawler != nil {
			requests, err = s.checkExternal(ctx, s.newFirst(site, urls))
		}
		return s.externalPages(), err
	}
	r, err := survey.Run(ctx, site, s.source(online), questions)
	if s.Result = r; err != nil {
		return err
	}
	r.Start, r.OutOfScope = s.info.Start, s.info.OutOfScope
	s.addSources(r)
	r.ListName, r.SourceTree = s.listName(), s.sourceTree
	s.explain(&r.Result)
	s.describeRun(r)
	r.Run = s.Facts(r.Consulted, r.Run.Missing+s.missingFromSample(r))
	r.Run.Requests += requests
	r.Run.Interrupted = s.crawler == nil && !s.info.Finished
	return fixes.Fold(r)
}

// missingFromSample is how many pages a replay with another seed lacks, of a
// sample as large as the run's own.
func (s *Session) missingFromSample(r *findings.Run) int {
	if r.Seed == *s.info.Settings.Seed {
		return 0
	}
	missing, own, asked := 0, measure.NewOrder(s.Graph, *s.info.Settings.Seed), measure.NewOrder(s.Graph, r.Seed)
	for rank := 0; rank < r.Listed && s.Graph.Page(own.At(rank)) != nil; rank++ {
		if s.Graph.Page(asked.At(rank)) == nil {
			missing++
		}
	}
	return missing
}

// Feed returns a feed for a question other than the survey. Close it, and then call [Session.End].
func (s *Session) Feed(ctx context.Context) *feed.Feed {
	return feed.New(ctx, s.Graph, s.source(true))
}

// End records how a question's fetching ended, given its error, and returns the
// error to tell. A run that ended badly stays unfinished, and so is resumed.
func (s *Session) End(ctx context.Context, err error) error {
	if s.crawler == nil {
		return err
	}
	if err == nil {
		err = s.crawler.Confirm(ctx)
	}
	refusal, isRefused := errors.AsType[*crawl.RefusedError](err)
	if isRefused {
		err = errors.Join(s.asOutage(ctx, err), s.unlearn(refusal))
	}
	s.info.Finished, s.info.Refused = err == nil, isRefused
	return cmp.Or(err, s.saveInfo())
}

func leavesPages(ctx context.Context, err error) bool {
	_, refused := errors.AsType[*crawl.RefusedError](err)
	return refused || ctx.Err() != nil
}

// unlearn makes the pages of a refusal unknown: they say nothing about the site.
func (s *Session) unlearn(refusal *crawl.RefusedError) error {
	for _, url := range refusal.URLs {
		if s.run.Has(url) {
			if err := s.run.Put(crawl.Page{URL: url, Problem: "the site had begun to refuse the crawl"}); err != nil {
				return err
			}
		}
	}
	return nil
}
