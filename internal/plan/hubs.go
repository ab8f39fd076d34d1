package plan

import (
	"github.com/linksonde/linksonde/internal/feed"
	"github.com/linksonde/linksonde/internal/sitegraph"
)

var _ = register(Plan{Name: "hubs", Order: 1, Start: func(p *Planner) Asker { return seekHubs{p} }})

// seekHubs fetches the pages that are likeliest to link to suspects.
type seekHubs struct{ *Planner }

func (s seekHubs) Share(of Shares) float64 { return of.Hubs }

func (s seekHubs) Waits() bool { return s.seeking() && s.seeker.ShouldWait() }

func (s seekHubs) Ask() bool { return s.seeking() && s.askFrom(s.seeker.Pick, s.seeker.Forget) }

func (s seekHubs) Observe(a feed.Arrival) {
	if a.Vertex != sitegraph.None && s.seeking() && (!s.sweeping || s.seeker.Needs(a.Vertex, a.Gain)) {
		s.seeker.Observe(a.Vertex, a.Gain)
	}
}
