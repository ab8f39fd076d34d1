package linksonde

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/survey/session"
)

// All is the budget that reads the whole site.
const All = int(configs.All)

// Options are the settings of a run. The zero Options are the command's defaults.
type Options struct {
	// Budget is the most URLs to consult, or [All]. It defaults to 1,000 for a site,
	// and to All for a directory.
	Budget int
	// Seed fixes the sample. Zero draws a new one.
	Seed uint64
	// Cache is the file that keeps the run. It defaults to HOST.linksonde in the working directory.
	Cache string
	// FailOn holds gates such as "unreachable>2%,broken-links>0". A crawl of a site stops once they are decided.
	FailOn string
	// Configure, if set, changes any other setting, after the fields above. It may be called more than once.
	Configure func(*configs.Settings) error

	// Continue extends the cache's last run, and Fresh starts a new one even if the last is unfinished.
	Continue, Fresh bool
	// Run is the number of the run that [Replay] reads, from 1. Zero is the last.
	Run int

	// Notify, if set, gets each remark that is no part of the result, such as that a run is resumed.
	Notify func(message string)
	// Progress, if set, is called as a long list is read, and after each page of a survey.
	Progress func(Progress)
	// Stdin is what the list "-" is read from. It defaults to [os.Stdin].
	Stdin io.Reader
	// Fetcher, if set, makes the requests for pages in place of linksonde's own HTTP
	// client. linksonde still obeys robots.txt, keeps the pace and retries. It does not close the fetcher.
	Fetcher crawl.Fetcher
	// Via opens the fetcher for the settings Render and NATS, which are refused
	// without it. If the fetcher is an [io.Closer], [Site.Close] closes it.
	//
	// Deprecated: Use Fetcher, which needs neither setting.
	Via func(ctx context.Context, start string, settings configs.Settings, options crawl.Options) (crawl.Fetcher, error)
}

func (o Options) request() session.Request {
	r := session.Request{
		Settings: o.settings, Continue: o.Continue, Fresh: o.Fresh, Run: o.Run,
		Notify: o.Notify, Progress: o.Progress, Stdin: o.Stdin, Fetcher: o.Fetcher, Via: o.Via,
	}
	if r.Notify == nil {
		r.Notify = func(string) {}
	}
	if r.Stdin == nil {
		r.Stdin = os.Stdin
	}
	return r
}

// settings lays the options over the defaults, or over the settings of a stored run.
func (o Options) settings(s configs.Settings) (configs.Settings, error) {
	s.Budget, s.Cache, s.FailOn = cmp.Or(configs.Budget(o.Budget), s.Budget), cmp.Or(o.Cache, s.Cache), cmp.Or(o.FailOn, s.FailOn)
	if o.Seed != 0 {
		s.Seed = &o.Seed
	}
	if o.Configure != nil {
		if err := o.Configure(&s); err != nil {
			return s, err
		}
	}
	return s, s.Check()
}
