package plan

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

var _ = register(Plan{Name: "sample", Order: 3, Start: func(p *Planner) Asker { return &drawSample{Planner: p} }})

// drawSample fetches the listed URLs in their random order, with none skipped.
type drawSample struct {
	*Planner
	// stuck is set once a page of the sample cannot be had.
	stuck bool
}

func (d *drawSample) Share(of Shares) float64 { return of.Sample }

func (d *drawSample) Ask() bool {
	before := d.Feed.Ticket()
	asked := d.askFrom(d.next, func(sitegraph.Vertex) { d.stuck = true })
	if d.Feed.Ticket() != before {
		d.Feed.MarkDrawn()
	}
	return asked
}

func (d *drawSample) Observe(feed.Arrival) {
	d.sampleAsked = max(d.sampleAsked, d.Tallies.Sample.Size())
}

func (d *drawSample) next() sitegraph.Vertex {
	for !d.stuck && d.sampleAsked < d.Graph.Listed() {
		v := d.Tallies.Sample.At(d.sampleAsked)
		if d.sampleAsked++; !d.Feed.Asked(v) {
			return v
		}
	}
	return sitegraph.None
}
