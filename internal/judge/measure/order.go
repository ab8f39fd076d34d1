package measure

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// An Order ranks the listed URLs by a keyed hash. Any prefix is a uniform
// sample without replacement, and a longer one extends a shorter.
type Order struct {
	graph  *sitegraph.Graph
	seed   uint64
	ranked []sitegraph.Vertex
	floor  uint64 // every hash below it is ranked
}

// NewOrder returns the order that seed selects. The list must be whole.
func NewOrder(g *sitegraph.Graph, seed uint64) *Order { return &Order{graph: g, seed: seed} }

// At returns the vertex of a rank from 0 to n-1.
func (o *Order) At(rank int) sitegraph.Vertex {
	for rank >= len(o.ranked) {
		o.extend()
	}
	return o.ranked[rank]
}

// extend ranks the next band of hashes. Bands grow fast, so a small sample of a
// long list costs one pass over it and little memory.
func (o *Order) extend() {
	const (
		top       = 1 << 63
		firstBand = 1 << 17
		growth    = 8
	)
	n := o.graph.Listed()
	ceiling := uint64(top)
	if want := max(firstBand, growth*len(o.ranked)); want < n {
		ceiling = min(top, o.floor+top/uint64(n)*uint64(want))
	}
	type keyed struct {
		hash uint64
		v    sitegraph.Vertex
	}
	var band []keyed
	digest := xxhash.NewWithSeed(o.seed)
	for v := range sitegraph.Vertex(n) {
		digest.ResetWithSeed(o.seed)
		_, _ = digest.WriteString(o.graph.Path(v)) // it never fails
		if hash := digest.Sum64() >> 1; hash >= o.floor && hash < ceiling {
			band = append(band, keyed{hash, v})
		}
	}
	slices.SortFunc(band, func(a, b keyed) int {
		if a.hash < b.hash || a.hash == b.hash && a.v < b.v {
			return -1
		}
		return 1
	})
	for _, k := range band {
		o.ranked = append(o.ranked, k.v)
	}
	o.floor = ceiling
}
