package testers

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// An undirectedRun is the reader of an undirected algorithm, and the source of its sample.
//
// The undirected algorithms speak of pages: the listed vertices that are
// neither passive nor ignored.
type undirectedRun struct {
	*reader

	// pagesOnly is set for questions about the subgraph that the pages induce.
	// Otherwise the other vertices carry paths.
	pagesOnly bool
	spent     bool // the budget has ended

	rng      *rand.Rand
	ranked   func(rank int) oracle.Vertex
	drawn    int
	distinct int
}

func newUndirectedRun(g oracle.Graph, p Params) (*undirectedRun, error) {
	p, err := p.checked()
	if err != nil {
		return nil, err
	}
	return &undirectedRun{
		reader: newReader(g, p),
		rng:    p.stream(streamUndirected),
		ranked: p.order(g),
	}, nil
}

// byWeight returns a copy of answer with its edges sorted by weight, if weights matter.
func byWeight(answer oracle.Answer, maxWeight int) (oracle.Answer, error) {
	if maxWeight == 0 || answer.Weights == nil {
		return answer, nil
	}
	for _, w := range answer.Weights {
		if w < 1 || int(w) > maxWeight {
			return answer, fmt.Errorf("an edge has weight %d: weights must be whole numbers from 1 to %d", w, maxWeight)
		}
	}
	order := make([]int, len(answer.Targets))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(answer.Weights[i], answer.Weights[j]) })
	sorted := answer
	sorted.Targets, sorted.Weights = make([]oracle.Vertex, len(order)), make([]int32, len(order))
	for to, from := range order {
		sorted.Targets[to], sorted.Weights[to] = answer.Targets[from], answer.Weights[from]
	}
	return sorted, nil
}

// weight is the weight of an answer's i-th edge, or zero if weights do not matter.
func (a *undirectedRun) weight(answer oracle.Answer, i int) int {
	switch {
	case a.maxWeight == 0:
		return 0
	case answer.Weights == nil:
		return 1
	}
	return int(answer.Weights[i])
}

// mayBePage reports whether v is a page, or could turn out to be one.
func (a *undirectedRun) mayBePage(v oracle.Vertex) bool {
	return a.isListed(v) && !a.p.ignores(v) && !a.answer(v).Passive
}

// isPage reports whether v is a page, all of whose edges are known.
func (a *undirectedRun) isPage(v oracle.Vertex) bool { return !a.answer(v).Unknown && a.mayBePage(v) }
