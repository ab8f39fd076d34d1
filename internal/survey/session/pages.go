package session

import (
	"context"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
)

// Page returns the run's version of a URL.
func (s *Session) Page(url string) (page crawl.Page, ok bool, err error) { return s.run.Page(url) }

// Root is the origin and the directory of the run's scope.
func (s *Session) Root() string { return s.info.Scope.Root }

// SurveyUntil is [Session.Survey] with one gate in place of the settings' own.
func (s *Session) SurveyUntil(ctx context.Context, gate string) (*findings.Run, error) {
	defer func(own string) { s.Settings.FailOn = own }(s.Settings.FailOn)
	s.Settings.FailOn = gate
	return s.Survey(ctx)
}
