package main

import (
	"context"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/session"
)

// An openSite is a site of the library, with the session beneath it.
type openSite struct {
	*session.Session
	site    *linksonde.Site
	display *report.Display // nil until a survey is shown
}

// An opener is [linksonde.Open] or [linksonde.Replay].
type opener func(context.Context, string, linksonde.Options) (*linksonde.Site, error)

// openWith opens a site or a cache as the flags ask.
func openWith(ctx context.Context, open opener, target string, r session.Request) (_ *openSite, err error) {
	o := &openSite{}
	o.site, err = open(ctx, target, linksonde.Options{
		Continue: r.Continue, Fresh: r.Fresh, Run: r.Run, Stdin: r.Stdin, Notify: r.Notify, Via: r.Via,
		Configure: func(settings *configs.Settings) (err error) {
			*settings, err = r.Settings(*settings)
			return err
		},
		Progress: func(p linksonde.Progress) {
			if o.display != nil {
				o.display.Update(p)
			} else {
				r.Progress(p)
			}
		},
	})
	if err != nil {
		return nil, err
	}
	o.Session = (*session.Handle)(o.site).Session()
	return o, nil
}

// survey is [linksonde.Site.Survey], with all that a report needs besides.
func (o *openSite) survey(ctx context.Context) (*survey.Result, error) {
	_, err := o.site.Survey(ctx)
	return o.Result, err
}
