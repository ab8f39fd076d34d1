package plan

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

var _ = register(Plan{Name: "hubs", Order: 1, Start: func(p *Planner) Asker { return seekHubs{p} }})

// seekHubs fetches the pages that are likeliest to link to suspects.
type seekHubs struct{ *Planner }

func (s seekHubs) Share(of Shares) float64 { return of.Hubs }

func (s seekHubs) Waits() bool { return s.seeking() && s.seeker.ShouldWait() }

func (s seekHubs) Ask() bool {
	return s.seeking() && s.askFrom(s.seeker.Pick, s.seeker.Forget) && s.hubYield.expect(s.Feed)
}

func (s seekHubs) Observe(a feed.Arrival) {
	s.hubYield.observe(a)
	if a.Vertex != sitegraph.None && s.seeking() {
		s.seeker.Arrived(a.Vertex)
	}
}
