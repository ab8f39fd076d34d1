package sites

import (
	"context"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

// Origin is where a site stands when it is surveyed without a network.
const Origin = "http://site.invalid"

type wholeOrigin struct{}

func (wholeOrigin) Vertex(url string) string { return url }

func (wholeOrigin) Place(url string) crawl.Placement {
	if strings.HasPrefix(url, Origin+"/") {
		return crawl.Inside
	}
	return crawl.Outside
}

// Graph returns a graph that has the site's list, and no pages yet.
func (s *Site) Graph(view sitegraph.View) *sitegraph.Graph {
	g := sitegraph.New(sitegraph.Options{Start: []string{Origin + s.Start}, Scope: wholeOrigin{}, View: view})
	list := sitegraph.NewLister(g, s.Listed)
	for i := range s.Listed {
		list.Add(Origin + s.ListedPath(i))
	}
	list.Flush()
	return g
}

// Source returns a source that reads the site without a network, into a new [Store].
func (s *Site) Source(budget int) feed.Source {
	return feed.Source{Store: &Store{}, Record: &feed.Record{}, Lags: &feed.Lags{}, Fetch: s.fetch, Budget: budget, Concurrency: 1}
}

func (s *Site) fetch(_ context.Context, url string) (crawl.Page, error) {
	page := s.Page(strings.TrimPrefix(url, Origin))
	page.URL, page.Links = url, slices.Clone(page.Links)
	if page.Location != "" {
		page.Location = Origin + page.Location
	}
	for i := range page.Links {
		page.Links[i].URL = Origin + page.Links[i].URL
	}
	if page.Details != nil {
		details := *page.Details
		page.Details, details.Breadcrumbs = &details, slices.Clone(details.Breadcrumbs)
		for i, path := range details.Breadcrumbs {
			details.Breadcrumbs[i] = Origin + path
		}
	}
	return page, nil
}

// A Store holds the pages of one run in memory.
type Store struct {
	mu    sync.Mutex
	pages map[string]crawl.Page
	urls  []string
}

// Len is the number of pages held.
func (s *Store) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.urls)
}

// Has reports whether a page is held.
func (s *Store) Has(url string) bool {
	_, ok, _ := s.Page(url)
	return ok
}

// Page returns a page that is held.
func (s *Store) Page(url string) (crawl.Page, bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	page, ok := s.pages[url]
	return page, ok, nil
}

// Put holds a page.
func (s *Store) Put(page crawl.Page) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.pages == nil {
		s.pages = map[string]crawl.Page{}
	}
	if _, ok := s.pages[page.URL]; !ok {
		s.urls = append(s.urls, page.URL)
	}
	s.pages[page.URL] = page
	return nil
}

// URLs yields the URLs held, in the order first put.
func (s *Store) URLs() iter.Seq2[string, error] {
	s.mu.Lock()
	defer s.mu.Unlock()
	urls := s.urls
	return func(yield func(string, error) bool) {
		for _, url := range urls {
			if !yield(url, nil) {
				return
			}
		}
	}
}
