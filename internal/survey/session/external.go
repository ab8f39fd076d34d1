package session

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/external"
)

// reuseExternalFor is how long a good answer from another site stands.
const reuseExternalFor = 24 * time.Hour

// An externalAnswer is what another site said of a URL, and when.
type externalAnswer struct {
	URL     string        `json:"url"`
	Outcome crawl.Outcome `json:"outcome"`
	Problem string        `json:"problem,omitempty"`
	Asked   time.Time     `json:"asked"`
	// Reused is set for one from an earlier run, which costs no budget.
	Reused bool `json:"reused,omitempty"`
}

// externalPages returns the run's answers.
func (s *Session) externalPages() []crawl.Page {
	pages := make([]crawl.Page, len(s.info.External))
	for i, a := range s.info.External {
		pages[i] = crawl.Page{URL: a.URL, Outcome: a.Outcome, Problem: a.Problem}
	}
	return pages
}

// reuseWarning says which external answers are an earlier run's, as a gate may rest on them.
func (s *Session) reuseWarning() []string {
	reused := 0
	for _, a := range s.info.External {
		if a.Reused {
			reused++
		}
	}
	if reused == 0 || !s.Settings.IsChecked("external") {
		return nil
	}
	return []string{fmt.Sprintf("The good answers for %s were reused from an earlier run, at most 24 hours before this one. --fresh asks again.",
		english.Plural(reused, "external link", ""))}
}

// checkExternal adds to the run's answers those for urls, in their order, as far
// as the budget goes. One that was unknown is asked again.
func (s *Session) checkExternal(ctx context.Context, urls []string) (requests int, err error) {
	recent, err := s.recentExternal()
	if err != nil {
		return 0, err
	}
	have, spent := map[string]int{}, 0
	for i, a := range s.info.External {
		if have[a.URL] = i; !a.Reused {
			spent++
		}
	}
	var ask []string
	for _, url := range urls {
		i, had := have[url]
		good, reusable := recent[url]
		switch {
		case had && s.info.External[i].Outcome == crawl.Unknown:
			ask = append(ask, url)
		case had:
		case reusable:
			s.info.External = append(s.info.External, good)
		case spent < int(cmp.Or(s.Settings.ExternalBudget, configs.Defaults().ExternalBudget)): // an old run has none
			ask, spent = append(ask, url), spent+1
		}
	}
	pages, requests, err := s.askExternal(ctx, ask, len(recent) > 0)
	for _, p := range pages {
		answer := externalAnswer{URL: p.URL, Outcome: p.Outcome, Problem: p.Problem, Asked: time.Now().UTC().Truncate(time.Second)}
		if i, had := have[p.URL]; had {
			s.info.External[i] = answer
		} else {
			s.info.External = append(s.info.External, answer)
		}
	}
	return requests, err
}

// askExternal returns the answers that came, even with an error.
func (s *Session) askExternal(ctx context.Context, urls []string, online bool) (_ []crawl.Page, requests int, _ error) {
	if len(urls) == 0 {
		return nil, 0, nil
	}
	options, err := s.crawlOptions()
	if err != nil {
		return nil, 0, err
	}
	checker, err := external.New(options, s.info.Scope)
	if err != nil {
		return nil, 0, err
	}
	defer checker.Close()
	checker.Online = online
	pages, err := checker.Check(ctx, urls)
	return slices.DeleteFunc(pages, func(p crawl.Page) bool { return p.URL == "" }), checker.Requests(), err
}

// recentExternal returns the good answers of earlier runs that still stand.
func (s *Session) recentExternal() (map[string]externalAnswer, error) {
	recent := map[string]externalAnswer{}
	decided := map[string]bool{} // by a later run
	for number := s.run.Number() - 1; number > 0 && !s.request.Fresh; number-- {
		run, earlier, err := s.readRun(number)
		if err != nil {
			return nil, err
		}
		for _, a := range earlier.External {
			if age := time.Since(a.Asked); !decided[a.URL] && a.Outcome == crawl.File && age >= 0 && age < reuseExternalFor {
				a.Reused = true
				recent[a.URL] = a
			}
			decided[a.URL] = true
		}
		if time.Since(run.Started()) > reuseExternalFor {
			break // only the last run can be continued, so all before this one ended before it began
		}
	}
	return recent, nil
}
