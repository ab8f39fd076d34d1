package rules

import (
	"cmp"
	"context"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/access"
	"github.com/linksonde/linksonde/internal/site/references"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A Site is all that a rule may look at. It is not safe for concurrent use.
type Site struct {
	Graph *sitegraph.Graph
	// Read returns the run's version of a URL.
	Read func(url string) (page crawl.Page, ok bool, err error)
	// Settings are those in force, and Crawled those that the run's pages were read with.
	Settings, Crawled configs.Settings
	// Root is the origin and folder that the site is under, ending in a slash.
	Root string
	// Directory is the folder that was crawled, if it was one.
	Directory string
	// ListIncomplete is set if a part of the list could not be read.
	ListIncomplete bool
	// Forbidden are the entries of the list that robots.txt forbids. They are no vertices.
	Forbidden result.Examples
	// Access says what robots.txt forbids to search engines. It is nil if that is not known.
	Access *access.Table

	// SectionNames are what the site and the user call parts of the list.
	SectionNames urlshape.Names

	// Scope is the run's. Without one, no asset or external link is checked.
	Scope *crawl.Scope
	// AskExternal answers for as many as it can of some URLs on other sites, the most linked first.
	AskExternal func(ctx context.Context, urls []string) ([]crawl.Page, error)

	resources *references.Resources // nil unless a rule uses it
	fragments *references.Fragments
	counts    map[references.Group]groupCount // until the next answer
	links     *references.Links

	// observers see each page as it is consulted.
	observers []func(sitegraph.Arrival)

	latest *crawl.Page // the page last observed or read
	at     sitegraph.Vertex
	reread *crawl.Page // the last that came from the store
	err    error
}

// Observe sees each page as it is consulted, before any judge does.
func (s *Site) Observe(a sitegraph.Arrival) {
	if a.Vertex != sitegraph.None {
		s.latest, s.at = a.Page, a.Vertex
	}
	for _, observe := range s.observers {
		observe(a)
	}
	if s.resources != nil {
		s.resources.Observe(a)
		clear(s.counts)
	}
	if s.fragments != nil {
		s.fragments.Observe(a)
	}
}

// Page returns all that was stored for v, which is an unknown page if v was not
// consulted. That of the page just consulted costs nothing.
func (s *Site) Page(v sitegraph.Vertex) *crawl.Page {
	if s.latest != nil && s.at == v {
		return s.latest
	}
	if s.Graph.Page(v) == nil {
		return &crawl.Page{}
	}
	s.latest, s.at = s.stored(s.Graph.URL(v)), v
	return s.latest
}

// stored returns the run's version of any URL.
func (s *Site) stored(url string) *crawl.Page {
	for _, p := range [...]*crawl.Page{s.latest, s.reread} {
		if p != nil && p.URL == url {
			return p
		}
	}
	page, _, err := s.Read(url)
	s.reread, s.err = &page, cmp.Or(s.err, err)
	return s.reread
}

// Err is the first failure of [Site.Page] to read the cache. No answer stands after one.
func (s *Site) Err() error { return s.err }

// Whole reports whether every page of the site has been read.
func (s *Site) Whole() bool { return s.Graph.Complete() && !s.ListIncomplete }

// linksTo returns each place where a page has a link that is an edge to a vertex.
func (s *Site) linksTo(page, to sitegraph.Vertex) []Evidence {
	if s.links == nil {
		s.links = &references.Links{Graph: s.Graph, Read: s.stored}
	}
	var evidence []Evidence
	for _, place := range s.links.Places(page, to) {
		evidence = append(evidence, evidenceAt(references.Mention{URL: s.Graph.URL(to), Place: place}))
	}
	return evidence
}
