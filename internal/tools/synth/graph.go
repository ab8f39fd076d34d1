package synth

import (
	"context"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// A Graph is an [oracle.Graph] that is computed on demand, so that its size
// costs no memory. Its vertex numbers are shuffled, and so reveal nothing of its
// layout. It is safe for concurrent use.
//
// The constructors panic on sizes that do not fit the family, as those come
// from the program and never from a user.
type Graph struct {
	n       int
	numbers oracle.Shuffle
	layout  graphLayout
}

// A graphLayout appends the positions that position i has edges to. It may
// repeat one, or include i.
type graphLayout func(i int, to []int) []int

func newGraph(n int, seed uint64, layout graphLayout) *Graph {
	// Testers draw their sample from a Shuffle too, perhaps with the same seed.
	const apart = 0x67726170685f6964
	return &Graph{n: n, numbers: oracle.NewShuffle(n, seed^apart), layout: layout}
}

func mustFit(fits bool, family string, n int) {
	if !fits {
		panic(fmt.Sprintf("synth: these %s do not fit %d vertices", family, n))
	}
}

// N is the number of vertices.
func (g *Graph) N() int { return g.n }

// Out answers for each of vs.
func (g *Graph) Out(ctx context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	answers := make([]oracle.Answer, len(vs))
	var positions []int
	for i, v := range vs {
		if v < 0 || int(v) >= g.n {
			return answers[:i], fmt.Errorf("no vertex %d in a graph of %d vertices", v, g.n)
		}
		positions = g.layout(g.numbers.Rank(v), positions[:0])
		targets := make([]oracle.Vertex, 0, len(positions))
		for _, position := range positions {
			if w := g.numbers.At(position); w != v && !slices.Contains(targets, w) {
				targets = append(targets, w)
			}
		}
		answers[i].Targets = targets
	}
	return answers, nil
}
