package session

import (
	"fmt"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// newGraph returns an empty graph of the run.
func (s *Session) newGraph() (*sitegraph.Graph, error) {
	q, err := parseQuestions(s.Settings)
	if err != nil {
		return nil, err
	}
	if selector := q.view.Selector(); selector != "" && selector != s.info.Selector {
		return nil, fmt.Errorf("this run was not crawled with the selector %q: start a new one with crawl --fresh --links %q", selector, s.Settings.Links)
	}
	scope := s.info.Scope
	options := sitegraph.Options{
		Start: scope.Start, Root: scope.Root, Scope: scope, Directory: s.info.Directory, Platform: scope.Platform(),
		View: q.view, Weighted: s.request.Weighted,
	}
	if q.allow != nil {
		options.Allow = func(url string) bool { return scope.Matches(url, q.allow) }
	}
	if !scope.AsSpelled() {
		options.Guessing = scope
	}
	return sitegraph.New(options), nil
}

// loadGraph returns a graph that has the stored list, and no pages.
func (s *Session) loadGraph() (*sitegraph.Graph, error) {
	g, err := s.newGraph()
	if err != nil {
		return nil, err
	}
	g.SetEditions(s.info.Editions)
	list := sitegraph.NewLister(g, s.run.ListedCount())
	defer list.Flush()
	return g, s.run.Listed(list.AddVertex)
}

// site returns what the rules may look at.
func (s *Session) site() *rules.Site {
	site := &rules.Site{
		Graph: s.Graph, Settings: s.Settings, Crawled: s.info.Settings, Root: s.info.Scope.Root,
		ListIncomplete: s.info.ListIncomplete, Forbidden: s.info.Forbidden, SectionNames: s.SectionNames(), Access: s.info.Access,
	}
	if s.info.Directory {
		site.Directory = s.cache.Site()
	}
	return site
}
