package plan

import (
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(Plan{Name: "follow-up", Order: 4, Start: func(p *Planner) Asker {
	f := &followUp{Planner: p}
	for _, t := range p.Tallies.Pages {
		if t.Rule().Measure > 0 && (p.wants(t.Rule().Name) || p.wants(rules.StrongConnectivity)) {
			f.judges = append(f.judges, t.Judge)
		}
	}
	return f
}})

// A followUp fetches what the measures need to judge the sampled pages: the
// targets of their redirects, and the pages that they lead to.
type followUp struct {
	*Planner
	judges []rules.Judge
	// open holds the pages that wait, and taken is the rank of the next to look at.
	open  []waitingPage
	taken int
}

// A waitingPage is a sampled page that cannot be judged until another is consulted.
type waitingPage struct {
	page, awaits sitegraph.Vertex
}

func (f *followUp) Share(of Shares) float64 { return of.Sample }

func (f *followUp) Ask() bool { return f.askFrom(f.next, nil) }

func (f *followUp) next() sitegraph.Vertex {
	for len(f.open) > 0 && f.Graph.Page(f.open[0].awaits) != nil {
		page := f.open[0].page
		f.open = f.open[1:]
		if need := f.pursue(page); need != sitegraph.None {
			return need
		}
	}
	// An interval narrows only as pages are judged, so few wait at once.
	for sample := f.Tallies.Sample; f.taken < sample.Size() && len(f.open) < 4+f.taken/4; {
		f.taken++
		if need := f.pursue(sample.At(f.taken - 1)); need != sitegraph.None {
			return need
		}
	}
	return sitegraph.None
}

// pursue has a page wait if it must, and returns the vertex to ask for, if that
// has not been asked for already.
func (f *followUp) pursue(page sitegraph.Vertex) sitegraph.Vertex {
	if !f.Graph.Counts(page) {
		return sitegraph.None
	}
	for _, judge := range f.judges {
		if need := judge(page).Need; need != sitegraph.None {
			f.open = append(f.open, waitingPage{page, need})
			if f.Feed.Asked(need) {
				break
			}
			return need
		}
	}
	return sitegraph.None
}
