package session

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

// explain adds to a result what was guessed, and what was amiss with the list.
func (s *Session) explain(r *result.Result) {
	if s.crawler != nil && len(s.info.FetchWarnings) == 0 {
		s.info.FetchWarnings = s.crawler.Warnings()
	}
	for _, guess := range distinct(slices.Concat(s.info.Scope.Guesses(), s.info.Guesses, s.Graph.Guesses())) {
		r.Guesses = append(r.Guesses, guess.Line)
	}
	r.Warnings = append([]string{}, slices.Concat(s.info.Warnings, s.info.FetchWarnings, s.reuseWarning(), s.noListWarning(), r.Warnings)...)
	if s.info.Cause != "" {
		r.Causes = append([]string{s.info.Cause}, r.Causes...)
	}
}

func (s *Session) noListWarning() []string {
	switch {
	case s.Graph.Listed() > 0:
		return nil
	case s.info.OutOfScope.Count > 0 || s.info.ListIncomplete || s.info.SitemapAmiss:
		// There is a list, or there may be one. The other warnings say what became of it.
		return []string{"No page is listed, and orphans cannot be known without a list. Give one with --sitemap or --urls."}
	}
	return []string{"There is no sitemap or other list of this site's URLs, and orphans cannot be known without one. Give one with --sitemap or --urls."}
}

// distinct keeps the first guess of each kind.
func distinct(guesses []crawl.Guess) (kept []crawl.Guess) {
	for _, guess := range guesses {
		if !slices.ContainsFunc(kept, func(other crawl.Guess) bool { return other.Kind == guess.Kind }) {
			kept = append(kept, guess)
		}
	}
	return kept
}
