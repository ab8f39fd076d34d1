package session

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/access"
	"github.com/linksonde/linksonde/internal/site/editions"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/redirects"
)

// info is what a cache keeps of a run besides its list and its pages.
type info struct {
	// Question is what the run's pages were chosen for: see [Request].
	Question  string           `json:"question,omitempty"`
	Settings  configs.Settings `json:"settings"`
	Start     string           `json:"start"`
	Directory bool             `json:"directory"`
	Scope     *crawl.Scope     `json:"scope"`
	// Selector is the one that the pages' links were matched against.
	// SelectorsVary is set once some earlier run has had another.
	Selector      string `json:"selector"`
	SelectorsVary bool   `json:"selectors-vary"`
	// Seeds are those of the earlier runs.
	Seeds []uint64 `json:"seeds"`
	storedSources
	OutOfScope result.Examples `json:"out-of-scope"`
	// Forbidden are the entries of the list that robots.txt forbids.
	Forbidden result.Examples `json:"forbidden,omitzero"`
	// Access says what robots.txt lets other crawlers read. Older runs lack it.
	Access *access.Table `json:"access,omitempty"`
	// Stamp stands for a directory's files as the run found them. Older runs lack it.
	Stamp string `json:"stamp,omitempty"`
	// Revision is that of the checks with which the run began. Older runs lack it.
	Revision rules.Revision `json:"revision,omitempty"`
	// Comparison is how the run stood to its baseline, if it had one.
	Comparison *result.Comparison `json:"comparison,omitempty"`
	// FetchWarnings are what the fetches showed that no page records.
	FetchWarnings []string `json:"fetch-warnings,omitempty"`
	// ListIncomplete is set if a part of the list could not be read.
	ListIncomplete bool `json:"list-incomplete,omitempty"`
	// SitemapAmiss is set if reading the sitemaps gave a warning.
	SitemapAmiss bool `json:"sitemap-amiss,omitempty"`
	// Sitemaps says which kind of sitemap each stretch of the list came from.
	Sitemaps []urlshape.Stretch `json:"sitemaps,omitempty"`
	// HasSitemap is set for a directory that holds one.
	HasSitemap bool `json:"has-sitemap,omitempty"`
	// Record is the order in which the pages were taken.
	Record feed.Record `json:"record,omitempty"`
	Lags   feed.Lags   `json:"lags,omitempty"`
	// DrawnSeed is set if the user gave no seed.
	DrawnSeed bool     `json:"drawn-seed,omitempty"`
	Warnings  []string `json:"warnings"`
	// Guesses are those by which entries of the list were respelled.
	Guesses  []crawl.Guess      `json:"guesses,omitempty"`
	Editions []editions.Edition `json:"editions,omitempty"`
	// Cause says why most of the list is not counted, if that is so.
	Cause string `json:"cause,omitempty"`
	// External holds the answers for the links to other sites.
	External []externalAnswer `json:"external,omitempty"`
	Finished bool             `json:"finished"`
	// Refused is set if the site ended the run, by an outage or by turning it away.
	Refused bool `json:"refused,omitempty"`
	// Fresh is set if the run uses no earlier one to choose its pages.
	Fresh bool `json:"fresh,omitempty"`
	// Dropped is set if only the run's [heading] is left.
	Dropped bool `json:"dropped,omitempty"`
	// Earlier is the run that this one was compared with, if any.
	Earlier *result.Earlier `json:"earlier,omitempty"`
	// Open are the faults that were open when the run ended.
	Open []history.Fault `json:"open,omitempty"`
	// Summary is nil until a crawl has ended, and in the runs of older releases.
	Summary *findings.Summary `json:"summary,omitempty"`
}

func (s *Session) readRun(number int) (*cache.Run, info, error) {
	run, err := s.cache.Run(number)
	if err != nil {
		return nil, info{}, err
	}
	i, err := s.readInfo(number)
	if err != nil {
		return nil, i, err
	}
	return run, i, nil
}

func (s *Session) readInfo(number int) (i info, err error) {
	if s.cache.Site() == redirects.CacheSite {
		return i, fmt.Errorf("%s holds the answers for a redirect map, and no crawl: linksonde redirects writes its own reports", s.path)
	}
	encoded, _ := s.cache.Info(number)
	err = json.Unmarshal(encoded, &i)
	switch {
	case err == nil && i.Dropped:
		return i, fmt.Errorf("--keep has dropped the pages of run %d of %s: choose a later run, or see its figures with linksonde history", number, s.path)
	case err != nil || i.Scope == nil || len(i.Scope.Start) == 0 || i.Settings.Seed == nil:
		return i, notOurs(number)
	}
	i.upgrade()
	return i, nil
}

// upgrade fills in the facts that older releases stored only in the words of a warning.
func (i *info) upgrade() {
	for _, warning := range i.Warnings {
		i.ListIncomplete = i.ListIncomplete || strings.HasPrefix(warning, "the list of URLs is incomplete")
		i.SitemapAmiss = i.SitemapAmiss || strings.Contains(warning, "sitemap")
	}
}

// latestRun returns the last run that serves the session's question: a crawl,
// or a run of the same question. So the few pages of a test do not displace the
// crawl before it. If there is no such run, it returns the last of all.
func (s *Session) latestRun() (*cache.Run, info, error) {
	for number := s.cache.Runs(); number > 0; number-- {
		run, i, err := s.readRun(number)
		if err != nil || i.Question == "" || i.Question == s.request.Question {
			return run, i, err
		}
	}
	return s.readRun(s.cache.Runs())
}

func (s *Session) saveInfo() error {
	encoded, err := json.Marshal(s.info)
	if err != nil {
		return err
	}
	return s.run.SetInfo(encoded)
}

// EarlierCrawl returns the number of the crawl to set against the session's run: the one that
// [Session.ComparedCrawl] gives, or else the last before it that still has its pages. It is
// zero if there is none. The run of a test or an estimate is no crawl.
func (s *Session) EarlierCrawl() (int, error) {
	if number, err := s.ComparedCrawl(); err != nil || number > 0 {
		return number, err
	}
	crawls, err := s.crawls(1, s.run.Number())
	for _, h := range slices.Backward(crawls) {
		if !h.Dropped {
			return h.number, nil
		}
	}
	return 0, err
}
