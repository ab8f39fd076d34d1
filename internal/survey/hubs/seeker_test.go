package hubs_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/unread"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/hubs"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/internal/tools/synth/sites/sitetest"
)

// A seeking is a crawl that reads only what a seeker picks.
type seeking struct {
	*hubs.Seeker
	*unread.Groups
	graph  *sitegraph.Graph
	reader *sitetest.Reader
}

func startSeeking(t *testing.T, plan sites.ShopPlan) *seeking {
	site := sites.Shop(plan)
	s := &seeking{graph: site.Graph(sitegraph.All)}
	s.Groups = unread.New(s.graph)
	s.Seeker = hubs.NewSeeker(s.graph, s.Groups, 1, func(v sitegraph.Vertex) bool { return s.reader.Asked(v) })
	s.reader = sitetest.Start(t, site, s.graph, func(a feed.Arrival) {
		s.Observe(a.Vertex, a.Gain)
		s.Arrived(a.Vertex)
	})
	return s
}

// follow reads up to so many picks.
func (s *seeking) follow(pick func() sitegraph.Vertex, most int) {
	for range most {
		if v := pick(); v != sitegraph.None {
			s.reader.Read(s.graph.Path(v))
		}
	}
}

func TestListPagesComeBeforeProductsAndFacets(t *testing.T) {
	const orphans, listPages = 250, 100
	s := startSeeking(t, sites.ShopPlan{Pages: 5000, Orphans: 0.05, Related: 2, Facets: true})
	if s.follow(s.Pick, 2*listPages); s.graph.Suspects() != orphans {
		t.Errorf("%d suspects are left", s.graph.Suspects())
	}
}

func TestFacetsAreWrittenOffButNotPagination(t *testing.T) {
	finished := startSeeking(t, sites.ShopPlan{Pages: 2000, Orphans: 0.05, Facets: true})
	if finished.follow(finished.Pick, 5); !finished.MayHideLinks() {
		t.Error("unread pagination was written off")
	}
	finished.follow(finished.Pick, 100)
	if finished.follow(finished.PickUnlisted, 1000); finished.MayHideLinks() {
		t.Error("endless facets that show nothing new were not written off")
	}

	deep := startSeeking(t, sites.ShopPlan{Pages: 2000, PerPage: 2, CategoryPages: 1000})
	if deep.follow(deep.Pick, 400); !deep.MayHideLinks() {
		t.Error("pagination that still yields was written off")
	}
}

func TestAKindIsFinishedOnceAllOfItIsRead(t *testing.T) {
	s := startSeeking(t, sites.ShopPlan{Pages: 2000})
	s.follow(s.Pick, 100)
	const category, product = 2, 1999
	if finished := s.Finished(); !finished(category) || finished(product) {
		t.Errorf("%s: %v; %s: %v", s.graph.Path(category), finished(category), s.graph.Path(product), finished(product))
	}
}
