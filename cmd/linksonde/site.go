package main

import (
	"context"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/session"
)

// An openSite is a session, with the display that shows its progress.
type openSite struct {
	*session.Session
	display *report.Display // nil until a survey is shown
}

// An opener is [session.Live] or [session.Replay].
type opener func(context.Context, string, session.Request) (*session.Session, error)

// openWith opens a site or a cache as the flags ask.
func openWith(ctx context.Context, open opener, target string, r session.Request) (_ *openSite, err error) {
	o, beforeSurvey := &openSite{}, r.Progress
	r.Progress = func(p result.Progress) {
		if o.display != nil {
			o.display.Update(p)
		} else {
			beforeSurvey(p)
		}
	}
	o.Session, err = open(ctx, target, r)
	return o, err
}
