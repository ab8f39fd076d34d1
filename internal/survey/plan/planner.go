package plan

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/judge/verdict"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/hubs"
	"github.com/linksonde/linksonde/internal/survey/memory"
)

// A Crawl is what the plans may look at.
type Crawl struct {
	Graph   *sitegraph.Graph
	Feed    *feed.Feed
	Tallies *measure.Tallies
	Trials  *verdict.Trials
	Gates   gate.Gates
	Seed    uint64
	// Visits is nil without traffic.
	Visits *visits.Tally
	// Memory is nil unless earlier runs are used.
	Memory *memory.Links
	// ReadsAll is set if nothing but the site's end will stop the crawl.
	ReadsAll bool
}

// A Planner gives the plans their turns, by stride scheduling.
type Planner struct {
	Crawl
	lanes []*lane
	turns []*lane // scratch

	// These are what the shares are worked out from.
	seeker                 *hubs.Seeker
	hubYield, breadthYield yield
	paths                  *searchPaths
	// sampleAsked is the prefix of the sample that has been asked for.
	sampleAsked int
	// sweeping is set while a crawl that reads all has no reason to choose its pages.
	sweeping bool
}

// A lane is a running plan.
type lane struct {
	Plan
	Asker
	share float64
	due   float64 // when its turn comes
}

// New starts plans on a graph that has no pages yet.
func New(c Crawl, plans []Plan) *Planner {
	p := &Planner{Crawl: c}
	if orphans := c.Tallies.Orphans; orphans != nil {
		p.seeker = hubs.NewSeeker(c.Graph, orphans.Groups, c.Seed, c.Feed.Asked)
	}
	for _, plan := range slices.SortedStableFunc(slices.Values(plans), func(a, b Plan) int { return cmp.Compare(a.Order, b.Order) }) {
		if asker := plan.Start(p); asker != nil {
			p.lanes = append(p.lanes, &lane{Plan: plan, Asker: asker})
		}
	}
	return p
}

// Window is how many pages may be under way. It starts small, when each answer
// changes the plan, unless the site is so large that a few pages hardly count or
// all will be read anyway. Neither concurrency nor timing alters it.
func (p *Planner) Window() int {
	const usual = 64
	consulted, listed := p.Feed.Consulted(), p.Graph.Listed()
	window := max(min(2+listed/2000+consulted/4, usual), consulted/8)
	switch {
	case p.ReadsAll:
		window = usual + consulted/2
	case len(p.Gates) == 0: // what is under way when a gate is decided is wasted
		window = max(window, min(consulted/2, listed/500))
	}
	return min(window, feed.MaxWindow)
}

// Show shows the plans a page that has just been consulted.
func (p *Planner) Show(a feed.Arrival) {
	for _, l := range p.lanes {
		if o, ok := l.Asker.(observer); ok {
			o.Observe(a)
		}
	}
}

// Allot shares out the coming fetches. It is for a checkpoint.
func (p *Planner) Allot() {
	shares := p.shares()
	for _, l := range p.lanes {
		l.share = l.Share(shares)
	}
}

// AskNext asks for one page from the plan whose turn it is. It reports false if
// no plan has a page, or if it is better to hear from the pending ones first.
func (p *Planner) AskNext() bool {
	p.turns = p.turns[:0]
	for _, l := range p.lanes {
		if j, ok := l.Asker.(queueJumper); ok && j.AskFirst() || l.LastResort && p.sweeping && l.Ask() {
			return true
		}
		if !l.LastResort {
			p.turns = append(p.turns, l)
		}
	}
	slices.SortStableFunc(p.turns, func(a, b *lane) int { return cmp.Compare(a.due, b.due) })
	var waiting []*lane
	for i, l := range p.turns {
		if w, ok := l.Asker.(waiter); ok && p.Feed.Pending() > 0 && w.Waits() {
			if !p.mayRunAhead(l, p.turns[i+1:]) {
				return false
			}
			waiting = append(waiting, l)
			continue
		}
		if l.Ask() {
			// A plan that had nothing to ask saves no turns for later.
			for _, idle := range p.turns[:i] {
				if !slices.Contains(waiting, idle) {
					idle.due = max(idle.due, l.due)
				}
			}
			if l.share > 0 {
				l.due += 1 / l.share
			}
			return true
		}
	}
	return len(waiting) == 0 && slices.ContainsFunc(p.lanes, func(l *lane) bool { return l.LastResort && l.Ask() })
}

// mayRunAhead reports whether other plans may take their coming turns while one waits, so that
// connections are not idle. It keeps its own turns, and there must be budget left for it to use them.
func (p *Planner) mayRunAhead(waiting *lane, others []*lane) bool {
	const partOfRest = 8
	if !p.Feed.TakesAsTheyCome() || len(p.Gates) > 0 {
		return false
	}
	ahead := float64((p.Feed.Budget() - p.Feed.Consulted() - p.Feed.Pending()) / partOfRest)
	return !slices.ContainsFunc(others, func(l *lane) bool { return l.share > besideSample*besideSample && l.due-waiting.due > ahead+1/l.share })
}

// askFrom asks for the first vertex from next that can be had, and reports
// whether there was one. miss, unless nil, is told of each that cannot.
func (p *Planner) askFrom(next func() sitegraph.Vertex, miss func(sitegraph.Vertex)) bool {
	for v := next(); v != sitegraph.None; v = next() {
		if p.Feed.Ask(v) {
			return true
		}
		if miss != nil {
			miss(v)
		}
		if !p.Feed.HasRoom() {
			return true
		}
	}
	return false
}

// wants reports whether a rule or a test is worth fetches: with gates, only theirs are.
// The search for paths serves every rule that paths decide.
func (p *Planner) wants(name string) bool {
	byPaths := func(g gate.Gate) bool { return g.Rule != nil && g.Rule.ByPaths }
	return len(p.Gates) == 0 || p.Gates.Has(name) || name == rules.Unreachable.Name && slices.ContainsFunc(p.Gates, byPaths)
}

// wantsSample reports whether pages of the sample are worth fetches for their own sake.
func (p *Planner) wantsSample() bool {
	return slices.ContainsFunc(rules.Tests(), p.wants) || p.wantsRule(func(r *rules.Rule) bool { return !r.ByPaths })
}

// wantsRule reports whether some rule of a kind is worth fetches.
func (p *Planner) wantsRule(ofKind func(*rules.Rule) bool) bool {
	return slices.ContainsFunc(p.Tallies.All, func(t measure.Tally) bool { return ofKind(t.Rule()) && p.wants(t.Rule().Name) })
}
