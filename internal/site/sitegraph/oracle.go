package sitegraph

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// A Supply gets vertices consulted. It returns the length of the prefix of vs
// that can now be answered for, and why the rest cannot.
type Supply func(ctx context.Context, vs []Vertex) (int, error)

// An Oracle shows a site to a tester. A vertex that its supply vouches for and
// that has no page is unknown.
type Oracle struct {
	Graph  *Graph
	Supply Supply
	// Sequences shows the next view, whatever the graph's own.
	Sequences bool
	// JoinHome links the home vertices to one another, so that they act as one.
	JoinHome bool
	// ListAll counts every vertex known so far as listed.
	ListAll bool
}

// N is the number of listed vertices.
func (o Oracle) N() int {
	if o.ListAll {
		return o.Graph.Len()
	}
	return o.Graph.Listed()
}

// Out answers for vs, as [oracle.Graph] says.
func (o Oracle) Out(ctx context.Context, vs []Vertex) ([]oracle.Answer, error) {
	g := o.Graph
	have, err := o.Supply(ctx, vs)
	answers := make([]oracle.Answer, have)
	for i, v := range vs[:have] {
		if !g.Known(v) {
			answers[i].Unknown = true
			continue
		}
		p := g.Page(v)
		answers[i] = oracle.Answer{Targets: p.Targets, Passive: !p.Live()}
		if g.options.Weighted {
			answers[i].Weights = g.weights[g.nodes[v].page-1]
		}
	}
	if o.Sequences || g.View() == Next {
		var short error
		if answers, short = o.followSequences(ctx, vs, answers); short != nil {
			err = short
		}
	}
	if o.JoinHome {
		for i := range answers {
			if g.IsHome(vs[i]) && !answers[i].Unknown {
				answers[i] = g.joinHome(vs[i], answers[i])
			}
		}
	}
	return answers, err
}

func (g *Graph) joinHome(v Vertex, a oracle.Answer) oracle.Answer {
	a.Targets, a.Weights = slices.Clone(a.Targets), slices.Clone(a.Weights)
	for _, alias := range g.home {
		if alias != v && !slices.Contains(a.Targets, alias) {
			a.Targets = append(a.Targets, alias)
			if a.Weights != nil {
				a.Weights = append(a.Weights, 1)
			}
		}
	}
	return a
}

// WithoutAliases removes from a witness the edges that only [Oracle.JoinHome] made.
func (g *Graph) WithoutAliases(r testers.Result) testers.Result {
	if r.Witness != nil {
		r.Witness.Edges = slices.DeleteFunc(r.Witness.Edges, func(e oracle.Edge) bool {
			return g.IsHome(e.From) && g.IsHome(e.To) &&
				!slices.Contains(g.Targets(e.From), e.To) && !slices.Contains(g.next[e.From], e.To)
		})
	}
	return r
}

// followSequences replaces the answers' edges by their rel=next links, each
// followed through its redirects.
func (o Oracle) followSequences(ctx context.Context, vs []Vertex, answers []oracle.Answer) ([]oracle.Answer, error) {
	g := o.Graph
	tried := map[Vertex]bool{}
	var short error
	for short == nil {
		var wanted []Vertex
		for _, v := range vs[:len(answers)] {
			for _, to := range g.next[v] {
				if end, _ := g.EndOfRedirects(to); g.Page(end) == nil && !tried[end] {
					wanted = append(wanted, end)
				}
			}
		}
		if len(wanted) == 0 {
			break
		}
		var have int
		have, short = o.Supply(ctx, wanted)
		for _, v := range wanted[:have] {
			tried[v] = true
		}
	}
	for i, v := range vs[:len(answers)] {
		a := oracle.Answer{Unknown: answers[i].Unknown, Passive: answers[i].Passive}
		for _, to := range g.next[v] {
			end, loops := g.EndOfRedirects(to)
			switch p := g.Page(end); {
			case g.repeatsHome(v, to):
			case p == nil && !tried[end]:
				return answers[:i], short
			case p == nil || p.Outcome == crawl.Unknown:
				a.Unknown = true // it may redirect anywhere
			case !loops && !p.Moved && end != v && !slices.Contains(a.Targets, end):
				a.Targets = append(a.Targets, end)
			}
		}
		if a.Unknown {
			a.Targets = nil
		}
		answers[i] = a
	}
	return answers, nil
}

// repeatsHome reports whether another spelling of home stands for a rel=next link
// of v. They are one page, and no fork. A listed one comes first, as only those are sampled.
func (g *Graph) repeatsHome(v, to Vertex) bool {
	if !g.IsHome(v) {
		return false
	}
	having := slices.DeleteFunc(slices.Clone(g.home), func(h Vertex) bool { return !slices.Contains(g.next[h], to) })
	return v != having[max(0, slices.IndexFunc(having, g.IsListed))]
}

// AsIs is the Supply that fetches nothing: what has not been consulted is unknown.
func AsIs(ctx context.Context, vs []Vertex) (int, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	return len(vs), nil
}
