// Package linksonde finds a site's orphans, dead ends, broken pages and other
// faults from a budget of fetches, and says what is certain and what is likely.
//
//	site, err := linksonde.Open(ctx, "https://example.com", linksonde.Options{Budget: 2000})
//	defer site.Close()
//	result, err := site.Survey(ctx)
//
// The linksonde command runs the same code, so both give the same JSON and share
// their caches. Errors name a setting by its flag.
package linksonde

import (
	"context"

	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/oracle"
)

// A Site is one run of a site or a directory. It holds its cache until it is
// closed, and is not safe for concurrent use.
type Site struct{ session *session.Session }

// Open starts a run of a URL, a bare host (which means https) or a build
// directory: it reads robots.txt, the start page and the list. If the cache's last
// run is unfinished and has the same scope, Open resumes that.
func Open(ctx context.Context, target string, o Options) (*Site, error) {
	return siteOf(session.Live(ctx, target, o.request()))
}

// Replay opens a stored run, to answer from its pages with no network. The run's
// own settings take the place of the defaults. It changes no byte of the cache.
func Replay(ctx context.Context, cache string, o Options) (*Site, error) {
	return siteOf(session.Replay(ctx, cache, o.request()))
}

func siteOf(s *session.Session, err error) (*Site, error) {
	if err != nil {
		return nil, err
	}
	return &Site{s}, nil
}

// Survey spends the budget, and bounds each measure and rule. If ctx ends or the
// site turns the crawl away, the error comes with the result that the pages so far
// support, and a later Survey or [Open] resumes.
func (s *Site) Survey(ctx context.Context) (*Result, error) {
	r, err := s.session.Survey(ctx)
	if r == nil {
		return nil, err
	}
	return &r.Result, err
}

// A Graph is a site's link graph, for the functions of package testers.
type Graph interface {
	oracle.Graph
	// URL names a vertex, such as one of a witness.
	URL(v oracle.Vertex) string
}

// Graph returns the link graph, which fetches pages as a tester asks for them.
// It shares the budget and the cache with [Site.Survey], and a page that the
// budget no longer covers is unknown. The spellings of the start page, such as
// "/" and "/index.html", act as one vertex. Without a list its queries fail. After
// a complete survey, a directed tester gives the exact verdict, as the survey does.
func (s *Site) Graph() Graph { return s.session.Queries() }

// Close saves the run and releases the cache.
func (s *Site) Close() error { return s.session.Close() }
