package plan

import "github.com/linksonde/linksonde/internal/site/sitegraph"

var _ = register(Plan{Name: "sweep", Order: 7, LastResort: true, Start: func(p *Planner) Asker { return &sweep{Planner: p} }})

// A sweep takes whatever is left, so that a crawl without a budget reads all.
type sweep struct {
	*Planner
	at sitegraph.Vertex
}

func (s *sweep) Share(Shares) float64 { return 0 }

func (s *sweep) Ask() bool { return s.askFrom(s.next, nil) }

func (s *sweep) next() sitegraph.Vertex {
	for ; int(s.at) < s.Graph.Len(); s.at++ {
		if s.Feed.CanAsk(s.at) {
			return s.at
		}
	}
	return sitegraph.None
}
