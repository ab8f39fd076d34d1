package plan

import (
	"context"

	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/unread"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/hubs"
	"github.com/linksonde/linksonde/internal/survey/plan/hint"
)

const (
	// leastRouteChance is the smallest chance of a lead that beats a page near home.
	leastRouteChance = 0.003
	// pagesPerForward is how many pages it takes to allow one more forward fetch beside the search.
	pagesPerForward = 16
)

// A route looks for a path to one URL: backwards from it, and beside that forwards
// from home, which alone can show that there is none.
type route struct {
	searcher
	url     string
	pagers  *pagers.Set
	groups  *unread.Groups
	seeker  *hubs.Seeker
	breadth *breadth
	search  *search
	turn    int
	// tried are the pages that the backward search asked for.
	tried []sitegraph.Vertex
}

// Route reads pages until a path from home to url is known, or all that home
// leads to has been read, or the budget ends. The graph must have no pages yet. It
// returns the pages that were read as likely to link to url.
func Route(ctx context.Context, g *sitegraph.Graph, f *feed.Feed, url string, seed uint64) (tried []sitegraph.Vertex, err error) {
	groups := unread.New(g)
	r := &route{url: url, pagers: pagers.New(g), groups: groups, seeker: hubs.NewSeeker(g, groups, seed, f.Asked)}
	r.searcher = searcher{graph: g, feed: f, guide: hint.New(g, r.pagers)}
	r.breadth = &breadth{Planner: &Planner{Crawl: Crawl{Graph: g, Feed: f}}}
	if err := f.ReadHome(ctx, r.observe); err != nil {
		return nil, err
	}
	if !f.IsReplay() && g.Find(url) == sitegraph.None {
		f.AskGuessed(url)
	}
	for !f.IsReplay() {
		if !r.isSettled() {
			r.ask()
		}
		if f.Pending() == 0 {
			break
		}
		arrival, err := f.Next(ctx)
		if err != nil {
			return r.tried, err
		}
		r.observe(arrival)
	}
	return r.tried, f.ReadStored(ctx, func(feed.Arrival) {})
}

func (r *route) isSettled() bool {
	v := r.graph.Find(r.url)
	return r.graph.Closed() || v != sitegraph.None && r.graph.Reached(v)
}

func (r *route) observe(a feed.Arrival) {
	if a.Vertex != sitegraph.None {
		r.groups.Observe(a.Vertex, a.Gain)
		r.seeker.Arrived(a.Vertex)
		r.pagers.Observe(a.Vertex, a.Page, a.Gain)
	}
	r.Observe(a)
}

func (r *route) ask() {
	if v := r.graph.Find(r.url); v != sitegraph.None && r.search == nil {
		r.search = &search{target: v}
	}
	// A search that has run out of leads is tried again, as other pages may have given it new ones.
	if r.search != nil && r.feed.HasRoom() && (r.ready() != nil || len(r.underWay) == 0) {
		left := r.feed.Budget() - r.feed.Consulted()
		if r.search.spent = 0; r.step(r.search, left, leastRouteChance) == asked && r.search.lead.Vertex != r.search.target {
			r.tried = append(r.tried, r.search.lead.Vertex)
		}
	}
	// Every forward page under way delays the search's next step.
	window := min(feed.MaxWindow, 2+r.feed.Consulted()/pagesPerForward)
	if len(r.underWay) > 0 {
		window = 1 + r.search.fetches%2
	}
	p := r.breadth.Planner
	for r.feed.Pending() < window && r.feed.HasRoom() {
		r.turn++
		hub := r.turn%2 == 0 && r.seeker.Promise() >= 1 && p.askFrom(r.seeker.Pick, r.seeker.Forget)
		if !hub && !p.askFrom(r.breadth.next, nil) {
			return
		}
	}
}
