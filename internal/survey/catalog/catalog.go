// Package catalog names the algorithms that the test and estimate commands offer.
package catalog

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// Input is what an algorithm is asked.
type Input struct {
	// Graph is under the budget, and is the undirected view for an entry that needs one.
	Graph  oracle.Graph
	Params testers.Params
	// Pattern is the graph of --pattern, or nil.
	Pattern oracle.Memory
	// Congest is set by --model congest.
	Congest bool
	// Algorithm names the CONGEST algorithm, or is empty for the pattern's own.
	Algorithm string
	// Undirected is set if the user gave --undirected, so that Graph is such a
	// view even for an entry that does not need one.
	Undirected bool
	// MaxWeight is the largest weight that an edge may have.
	MaxWeight int
}

// A Set is some vertices, with a name for them.
type Set struct {
	Name string
	Has  func(oracle.Vertex) bool
}

// An Outcome is a tester's result, with its cost in the CONGEST model if it ran there.
type Outcome struct {
	testers.Result
	Algorithm string
	Rounds    int
	Bits      int64
}

// An Entry describes an algorithm.
type Entry struct {
	Name string
	// Tells is one line of help: what the answer tells you about a site.
	Tells string
	// Undirected is set if the algorithm needs an undirected view.
	Undirected bool
	// PaperNeedsDegree is set if the published algorithm needs a degree bound.
	PaperNeedsDegree bool
}

// A Property is something that can be tested.
type Property struct {
	Entry
	// NeedsPattern is set if the test takes --pattern, and with it --model.
	NeedsPattern bool
	// JoinsHome is set if the start page's aliases must count as one page.
	JoinsHome bool
	Test      func(context.Context, Input) (Outcome, error)
}

// A Quantity is something that can be estimated.
type Quantity struct {
	Entry
	// Weighted is set if the estimator reads the weights of edges.
	Weighted bool
	Estimate func(context.Context, Input) (testers.Estimate, error)
	// OfSets takes the place of Estimate for a quantity that is a share, and that any set of vertices has.
	OfSets func(context.Context, Input, []Set) ([]testers.Estimate, error)
}

// Properties lists all that can be tested.
func Properties() []Property { return slices.Concat(directedProperties, undirectedProperties) }

// Quantities lists all that can be estimated.
func Quantities() []Quantity { return slices.Concat(directedQuantities, undirectedQuantities) }
