package testers

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// falseAlarmShare is the share of δ that a rejection without a witness may risk.
// Nobody can check one, and waiting for more evidence costs little.
const falseAlarmShare = 0.02

// CycleFree tests whether the pages of an undirected graph form a forest
// (Goldreich and Ron, "Property testing in bounded degree graphs"). [Connected]
// says what a page is; a cycle through any other vertex does not count.
//
// To leave a forest, m − n + C edges must go, where C counts the components.
// CycleFree rejects if it sees a cycle, or if a sample puts that number above
// zero, and accepts if the sample puts it below far. Either verdict is wrong
// with probability at most δ.
//
// Under a degree bound the cost is O(log(1/δ)·log(1/εD)/ε²) vertices. Without one
// it grows as √n, as it must: a clique on √(2εn) pages makes a forest far. Paper
// mode needs the bound, and searches 8/εD vertices from each of 2¹³/ε² draws.
func CycleFree(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Result{}, err
	}
	a.pagesOnly, p = true, a.p
	if p.Mode == Paper && p.Degree == 0 {
		return Result{}, errors.New("the published test of cycle-freeness needs a degree bound: give one, or use the budgeted mode")
	}
	plan := paperPlan{draws: math.Ceil(8192 / (p.Epsilon * p.Epsilon)), readsPerDraw: math.Ceil(8 / p.farShare())}
	var sample excessSample = &componentExcess{a, a.limitFor(4 / p.farShare()), newDegreeSample(a.n, p.Degree, 2)}
	if p.Mode == Paper {
		sample = &paperExcess{run: a, plan: plan}
	}
	searched := 0
	err = a.survey(ctx, plan, func(draws []oracle.Vertex) (bool, error) {
		err := sample.add(ctx, draws)
		// Searching only as what has been read grows by a share keeps the total time linear.
		if read := len(a.vertices); read > searched+searched/4 {
			if searched = read; a.searchPages(cycleIn) != nil {
				return true, err
			}
		}
		return sample.verdict(1) != Undecided, err
	})
	if err != nil {
		return Result{}, err
	}

	var r Result
	switch cycle, c, verdict := a.searchPages(cycleIn), a.countPages(), sample.verdict(1); {
	case cycle != nil:
		r = rejectWith("Links lead around a loop of pages.", cycle)
	case c.doubtfulPages == 0:
		r = Result{Verdict: Accept, Basis: Exact, Reason: "The links between the pages form no loop."}
	case verdict == Reject:
		r = statistically(Reject, "The sampled pages have more links than pages without a loop could have.")
		if p.Mode == Paper {
			r = a.onPromise(r)
		}
	case c.doubtfulEdges <= p.farShare()*float64(a.n):
		r = a.onPromise(Result{Verdict: Accept, Basis: ByBound,
			Reason: "The pages that were read form no loop, and the others can have few links."})
	case verdict == Accept:
		r = a.onPromise(statistically(Accept, "No loop was seen, and the sampled pages have about as few links as a tree. A few loops may still exist."))
	default:
		typical := 5 / (p.Epsilon * p.Epsilon)
		if p.Degree == 0 {
			typical += 30 * math.Sqrt(float64(a.n)/p.Epsilon)
		}
		r = a.cannotTell(sample.draws(), typical, func(times float64) bool { return sample.verdict(times) != Undecided })
	}
	return p.withFar(a.n, r, nil)
}

// An excessSample weighs up the excess: the number of edges that must go to leave a forest.
type excessSample interface {
	add(ctx context.Context, draws []oracle.Vertex) error
	draws() float64
	// verdict is what a sample so many times as large would show, if it looked the same.
	verdict(times float64) Verdict
}

// A componentExcess scores a draw with its edgeCredit, and 2 more if it is no page
// or its component is within a random limit. The mean is 2 + 2·excess/n, less
// what the components beyond every limit would add.
type componentExcess struct {
	run    *undirectedRun
	limit  int
	scores *degreeSample
}

func (t *componentExcess) add(ctx context.Context, draws []oracle.Vertex) error {
	credits, err := t.run.credits(ctx, draws)
	if err != nil {
		return err
	}
	growths, err := t.run.grow(ctx, draws, t.limit)
	for i, g := range growths {
		extra := countRange{2 * g.small.least, 2 * g.small.most}
		if !t.run.mayBePage(g.start) {
			extra = countRange{2, 2}
		}
		t.scores.add(credits[i], extra)
	}
	return err
}

func (t *componentExcess) draws() float64 { return t.scores.least.draws }

func (t *componentExcess) verdict(times float64) Verdict {
	p := t.run.p
	switch {
	case t.draws() == 0:
	case t.scores.least.times(times).low(p.delta()*falseAlarmShare) > 2:
		return Reject
	case t.scores.high(p.delta(), times)/2-1+t.run.largeShare(t.limit) <= p.farShare():
		return Accept
	}
	return Undecided
}

// A paperExcess is the published statistic: edges less vertices, over the
// draws that lie in large components. Small ones are searched in full.
type paperExcess struct {
	run           *undirectedRun
	plan          paperPlan
	drawn, excess float64
}

func (s *paperExcess) add(ctx context.Context, draws []oracle.Vertex) error {
	a := s.run
	growths, err := a.grow(ctx, draws, a.limitFor(s.plan.readsPerDraw-1))
	if err != nil {
		return err
	}
	var neighbours []oracle.Vertex
	for _, g := range growths {
		if g.size > g.limit {
			s.excess--
			neighbours = append(neighbours, a.answer(g.start).Targets...)
		}
	}
	neighbours = slices.DeleteFunc(neighbours, func(v oracle.Vertex) bool { return !a.mayBePage(v) })
	if err := a.read(ctx, neighbours); err != nil {
		return err
	}
	for _, v := range neighbours {
		if a.isPage(v) {
			s.excess += 0.5
		}
	}
	s.drawn += float64(len(draws))
	return nil
}

func (s *paperExcess) draws() float64 { return s.drawn }

func (s *paperExcess) verdict(float64) Verdict {
	switch {
	case s.drawn < s.plan.draws || s.run.unknowns > 0:
		return Undecided
	case s.excess/s.drawn >= s.run.p.farShare()/16:
		return Reject
	}
	return Accept
}

// cycleIn returns the first cycle that a breadth-first search of g closes, or nil.
func cycleIn(g oracle.Memory) *Witness {
	const unseen = -1
	parents := slices.Repeat([]oracle.Vertex{unseen}, len(g))
	var queue []oracle.Vertex
	for root := range oracle.Vertex(len(g)) {
		if parents[root] != unseen {
			continue
		}
		parents[root], queue = root, append(queue[:0], root)
		for next := 0; next < len(queue); next++ {
			v := queue[next]
			for _, t := range g[v].Targets {
				if parents[t] == unseen {
					parents[t], queue = v, append(queue, t)
				} else if t != parents[v] {
					return cycleThrough(v, t, parents)
				}
			}
		}
	}
	return nil
}

// cycleThrough closes the edge from u to v with the path between them in a search tree.
func cycleThrough(u, v oracle.Vertex, parents []oracle.Vertex) *Witness {
	fromRoot := func(v oracle.Vertex) []oracle.Vertex {
		path := []oracle.Vertex{v}
		for ; parents[v] != v; v = parents[v] {
			path = append(path, parents[v])
		}
		slices.Reverse(path)
		return path
	}
	down, up := fromRoot(u), fromRoot(v)
	for len(down) > 1 && len(up) > 1 && down[1] == up[1] {
		down, up = down[1:], up[1:]
	}
	slices.Reverse(up)
	return ringWitness(append(down, up[:len(up)-1]...)...)
}
