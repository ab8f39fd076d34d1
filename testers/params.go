package testers

import (
	"fmt"

	"github.com/linksonde/linksonde/oracle"
)

// A Mode says how an algorithm chooses its sample size and thresholds.
type Mode int

const (
	// Budgeted reads as little as it can, stops as soon as it validly may, and
	// is undecided if the graph's budget ends first. The order of its queries
	// does not depend on the budget, so a larger one extends a smaller. If a graph
	// has a method PaidFor() bool that reports true, no query costs anything any
	// more, and the directed testers read it all, for an exact verdict.
	Budgeted Mode = iota

	// Paper follows the publication, with its errors corrected.
	Paper

	// Exhaustive reads every listed vertex and all that they lead to.
	Exhaustive
)

// Params are the settings that all algorithms share. The zero value is usable.
type Params struct {
	Mode Mode

	// Epsilon says how far from a property is far. Zero means 0.05.
	Epsilon float64

	// Confidence is the least probability that a statistical answer is right.
	// Zero means 0.95.
	Confidence float64

	// Degree is the caller's promise of a degree bound D, or zero for none.
	// With it, far means that more than εDn edges must change; without, εn.
	Degree int

	// Connected is the caller's promise that the graph is weakly connected.
	Connected bool

	// CollisionConstant is the constant a of Algorithm 6, for [Linked] in Paper
	// mode: a smaller one reads less and gives a wider interval. Zero means the
	// a that guarantees the paper's accuracy.
	CollisionConstant float64

	// Seed fixes every random choice.
	Seed uint64

	// Sample, if set, returns the listed vertex of a rank from 0 to N-1 in a
	// uniformly random order, so that several algorithms can share one sample.
	// By default the order is drawn from Seed.
	Sample func(rank int) oracle.Vertex

	// Ignore, if set, marks vertices that carry paths but are no evidence
	// against a property. Leave it nil if there are none: the tests for 3-stars
	// must otherwise read more.
	Ignore func(oracle.Vertex) bool

	// Approve, if set, is called in Paper mode before the first query, with
	// the number of vertices that the algorithm expects to consult. An error
	// from it ends the algorithm.
	Approve func(expected int) error
}

// checked fills in the defaults, and names the first invalid value.
func (p Params) checked() (Params, error) {
	if p.Epsilon == 0 {
		p.Epsilon = 0.05
	}
	if p.Confidence == 0 {
		p.Confidence = 0.95
	}
	switch {
	case !(p.Epsilon > 0 && p.Epsilon < 1):
		return p, fmt.Errorf("epsilon is %v: it must lie between 0 and 1", p.Epsilon)
	case !(p.Confidence > 0 && p.Confidence < 1):
		return p, fmt.Errorf("confidence is %v: it must lie between 0 and 1", p.Confidence)
	case p.Degree < 0:
		return p, fmt.Errorf("degree is %d: it must be at least 1, or 0 for no bound", p.Degree)
	case p.Mode < Budgeted || p.Mode > Exhaustive:
		return p, fmt.Errorf("mode is %d: it must be Budgeted, Paper or Exhaustive", p.Mode)
	}
	return p, nil
}

// readsAll reports whether there is nothing to gain from sampling.
func (p Params) readsAll(g oracle.Graph) bool {
	paid, ok := g.(interface{ PaidFor() bool })
	return p.Mode == Exhaustive || g.N() == 0 || p.Mode == Budgeted && ok && paid.PaidFor()
}

// delta is the probability of error that the confidence allows.
func (p Params) delta() float64 { return 1 - p.Confidence }

// farShare is the number of edges, per vertex, that must change in a far graph.
func (p Params) farShare() float64 { return p.Epsilon * float64(max(p.Degree, 1)) }

// order returns the listed vertex of each rank in the shared sample.
func (p Params) order(g oracle.Graph) func(rank int) oracle.Vertex {
	if p.Sample != nil {
		return p.Sample
	}
	return oracle.NewShuffle(g.N(), p.Seed).At
}

func (p Params) ignores(v oracle.Vertex) bool { return p.Ignore != nil && p.Ignore(v) }

func (p Params) approve(expected int) error {
	if p.Approve == nil {
		return nil
	}
	return p.Approve(expected)
}
