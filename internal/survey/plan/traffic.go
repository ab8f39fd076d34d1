package plan

import (
	"slices"

	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(Plan{Name: "traffic", Order: 0, Start: func(p *Planner) Asker {
	if p.Visits == nil {
		return nil
	}
	r := &readVisited{Planner: p, taken: map[int]bool{}}
	r.gated = slices.ContainsFunc(p.Gates, func(g gate.Gate) bool { return g.OfVisits && !g.Rule.ByPaths })
	for _, t := range p.Tallies.Pages {
		if name := t.Rule().Name; t.Rule().Measure > 0 && p.wants(name) {
			r.judges = append(r.judges, t.Judge)
		} else if slices.ContainsFunc(p.Gates, func(g gate.Gate) bool { return g.OfVisits && (g.Rule == t.Rule() || g.Rule == t.Rule().Carries) }) {
			r.listedJudges = append(r.listedJudges, t.Judge)
		}
	}
	return r
}})

// These are against the other plans, whose shares add up to about 1.
const busiestShare, drawnShare, gatedVisitsShare = 1, 0.25, 4

// readVisited reads the busiest pages, and then those that are drawn by visits,
// along with what it takes to judge them, such as the targets of their redirects.
type readVisited struct {
	*Planner
	// judges are for any page, and listedJudges only for those on the list.
	judges, listedJudges []rules.Judge
	// gated is set if a gate is about the visits to pages that must be read to be judged.
	gated bool
	// ranked and draws are how many of each it has taken up.
	ranked, draws int
	// open are the pages that it has taken up, and that may need others.
	open  []openPage
	taken map[int]bool
	// arrived is the latest request whose page has come.
	arrived sitegraph.Ticket
}

// An openPage is looked at again once a request has been answered.
type openPage struct {
	page   int
	awaits sitegraph.Ticket
}

func (r *readVisited) Observe(a sitegraph.Arrival) { r.arrived = max(r.arrived, a.Ticket) }

func (r *readVisited) Share(Shares) float64 {
	switch {
	case r.gated:
		return gatedVisitsShare
	case len(r.Gates) > 0:
		return trickle
	case r.ranked < len(r.Visits.Head()):
		return busiestShare
	}
	return drawnShare
}

func (r *readVisited) Ask() bool {
	for r.Feed.HasRoom() {
		if r.askForOpen() {
			return true
		}
		page, ok := r.next()
		if !ok {
			break
		}
		v := r.Visits.Vertex(page)
		asked := v == sitegraph.None && r.Feed.AskGuessed(r.Visits.Pages[page].URL) || v != sitegraph.None && !r.Feed.Asked(v) && r.Feed.Ask(v)
		if r.open = append(r.open, openPage{page, r.Feed.Ticket()}); asked {
			return true
		}
	}
	return false
}

// next returns a page that it has not taken up. Once the draws have run out, the busiest of the rest follow.
func (r *readVisited) next() (page int, ok bool) {
	for ranked := r.Visits.Ranked(); len(r.taken) < len(ranked); {
		if page, ok = r.Visits.Draw(r.draws); ok && r.ranked >= len(r.Visits.Head()) {
			r.draws++
		} else {
			page, r.ranked = ranked[r.ranked], r.ranked+1
		}
		if !r.taken[page] {
			r.taken[page] = true
			return page, true
		}
	}
	return 0, false
}

// askForOpen asks for something that an open page needs, and drops the pages that need nothing.
func (r *readVisited) askForOpen() bool {
	for len(r.open) > 0 && (r.open[0].awaits <= r.arrived || r.Feed.Pending() == 0) {
		page := r.open[0].page
		if r.open = r.open[1:]; !r.Visits.IsRead(page) {
			continue
		}
		need := r.needOf(r.Visits.Vertex(page))
		if need == sitegraph.None {
			continue
		}
		asked := !r.Feed.Asked(need) && r.Feed.Ask(need)
		if r.Feed.Asked(need) && r.Feed.Pending() > 0 && r.Feed.Ticket() > r.arrived {
			r.open = append(r.open, openPage{page, r.Feed.Ticket()})
		}
		if asked {
			return true
		}
	}
	return false
}

// needOf prefers a vertex that has not been asked for.
func (r *readVisited) needOf(v sitegraph.Vertex) sitegraph.Vertex {
	judges, need := r.judges, sitegraph.None
	if r.Graph.Counts(v) {
		judges = slices.Concat(judges, r.listedJudges)
	}
	for _, judge := range judges {
		if wanted := judge(v).Need; wanted != sitegraph.None && !r.Graph.Allowed(v) && (need == sitegraph.None || r.Feed.Asked(need)) {
			need = wanted
		}
	}
	return need
}

// pathTarget is the page that the search for paths takes up at a rank. Paths cost
// several fetches each, so visited pages get them only for a gate on the visits to
// orphans. They then take turns with the sample, if another gate needs that.
func (p *Planner) pathTarget(rank int) sitegraph.Vertex {
	var ofVisits, ofList bool
	for _, g := range p.Gates {
		if g.Name == rules.StrongConnectivity || g.Rule != nil && g.Rule.ByPaths {
			ofVisits, ofList = ofVisits || g.OfVisits, ofList || !g.OfVisits
		}
	}
	switch {
	case !ofVisits:
		return p.Tallies.Sample.At(rank)
	case ofList && rank%2 == 1:
		return p.Tallies.Sample.At(rank / 2)
	case ofList:
		rank /= 2
	}
	head := p.Visits.Head()
	if rank < len(head) {
		return p.Visits.Vertex(head[rank])
	}
	if page, ok := p.Visits.Draw(rank - len(head)); ok {
		return p.Visits.Vertex(page)
	}
	return sitegraph.None
}
