package session

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/warn"
)

// explain adds to a result what was guessed, and what was amiss with the list.
func (s *Session) explain(r *result.Result) {
	for _, guess := range distinct(slices.Concat(s.info.Scope.Guesses(), s.info.Guesses, s.Graph.Guesses())) {
		r.Guesses = append(r.Guesses, guess.Line)
	}
	r.Warnings = append(append([]string{}, s.info.Warnings...), r.Warnings...)
	// There is a list, or may be one, and the other warnings say what became of it.
	if r.Listed == 0 && (s.info.OutOfScope.Count > 0 || s.info.ListIncomplete || slices.ContainsFunc(s.info.Warnings, namesSitemap)) {
		r.Warnings[slices.Index(r.Warnings, warn.NoList)] = "No page is listed, and orphans cannot be known without a list. Give one with --sitemap or --urls."
	}
	if s.info.Cause != "" {
		r.Causes = append([]string{s.info.Cause}, r.Causes...)
	}
}

func namesSitemap(warning string) bool { return strings.Contains(warning, "sitemap") }

// distinct keeps the first guess of each kind.
func distinct(guesses []crawl.Guess) (kept []crawl.Guess) {
	for _, guess := range guesses {
		if !slices.ContainsFunc(kept, func(other crawl.Guess) bool { return other.Kind == guess.Kind }) {
			kept = append(kept, guess)
		}
	}
	return kept
}
