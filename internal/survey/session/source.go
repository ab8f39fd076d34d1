package session

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/weburl"
)

// source is where the graph gets its pages.
func (s *Session) source(online bool) feed.Source {
	source := feed.Source{Store: s.run, Record: &s.info.Record, Lags: &s.info.Lags, Budget: int(s.Settings.Budget), Concurrency: 2}
	if online && s.crawler != nil {
		source.Fetch, source.Concurrency = s.fetch, s.Settings.Concurrency
		source.AsTheyCome = s.takesAsTheyCome()
		s.followWorkers(&source)
		if s.watch != nil {
			source.See = s.watch.See
		}
	}
	return source
}

func (s *Session) fetch(ctx context.Context, url string) (crawl.Page, error) {
	if s.run.Has(url) {
		s.reused.Add(-1) // it was unknown, and is tried again
	}
	if !s.mayRevalidate() {
		return s.crawler.Fetch(ctx, url, nil)
	}
	earlier, ok, err := s.run.Earlier(url)
	if err != nil {
		return earlier, err
	}
	if !ok || !s.hasAllDetails(&earlier) {
		return s.crawler.Fetch(ctx, url, nil)
	}
	return s.crawler.Fetch(ctx, url, &earlier)
}

// mayRevalidate reports whether an unchanged response means unchanged links. In
// a directory they depend on the other files, and in a browser on the scripts.
func (s *Session) mayRevalidate() bool {
	return s.run.Number() > 1 && !s.info.Directory && !s.Settings.Render && (s.info.Selector == "" || !s.info.SelectorsVary)
}

// hasAllDetails reports whether an earlier version of a page holds all that this
// run reads from one. If not, it will not do to hear that the page is unchanged.
func (s *Session) hasAllDetails(p *crawl.Page) bool {
	if p.Details == nil { // as in cache format 1
		return p.Outcome != crawl.HTML && !strings.HasSuffix(weburl.Path(p.URL), ".css")
	}
	for _, rule := range s.Settings.Rules {
		matches := func(m crawl.Match) bool { return m.Selector == cmp.Or(rule.Require, rule.Forbid) }
		if p.Outcome == crawl.HTML && !slices.ContainsFunc(p.Details.Matches, matches) {
			return false
		}
	}
	return true
}

// takesAsTheyCome reports whether the result may depend on timing. It may not if the user gave
// a seed. A directory's files come at once, and a tester must get its answers in its own order.
func (s *Session) takesAsTheyCome() bool {
	given, err := s.request.Settings(configs.Defaults())
	return err == nil && given.Seed == nil && s.info.DrawnSeed && !s.info.Directory && s.request.Question == ""
}
