package synth

import "github.com/linksonde/linksonde/oracle"

// Planted describes a strongly connected core with dead ends attached to it.
// With none, the graph is strongly connected. No in- or out-degree exceeds Degree.
type Planted struct {
	N, Degree int

	// The core is a cycle plus Degree-1 random permutations, of whose edges a
	// share Density is kept. At 0 it is a plain cycle, and at 1 an expander.
	Density float64

	// Sources and Sinks count the components of each kind. Each is a cycle of
	// Size vertices (0 means 1), joined to the core by one edge.
	Sources, Sinks, Size int
}

// Graph returns the graph of the family that seed selects.
func (p Planted) Graph(seed uint64) *Graph {
	size := max(p.Size, 1)
	core := p.N - (p.Sources+p.Sinks)*size
	mustFit(p.Degree >= 2 && core >= max(1, p.Sources, p.Sinks), "components", p.N)
	firstSink := core + p.Sources*size
	layers, keeps := make([]oracle.Shuffle, p.Degree-1), make([]oracle.Shuffle, p.Degree-1)
	for i := range layers {
		layers[i], keeps[i] = oracle.NewShuffle(core, seed+uint64(2*i+1)<<40), oracle.NewShuffle(core, seed+uint64(2*i+2)<<40)
	}
	kept := int(p.Density * float64(core))
	return newGraph(p.N, seed, func(i int, to []int) []int {
		if i >= core {
			component, place := (i-core)/size, (i-core)%size
			if place == 0 && i < firstSink {
				to = append(to, component)
			}
			return append(to, i-place+(place+1)%size)
		}
		to = append(to, (i+1)%core)
		if i < p.Sinks {
			to = append(to, firstSink+i*size)
		}
		for layer := 0; layer < len(layers) && kept > 0; layer++ {
			if kept < core && int(keeps[layer].At(i)) >= kept {
				continue
			}
			// The first layer makes room for the edges of the dead ends.
			if target := int(layers[layer].At(i)); layer > 0 || i >= p.Sinks && target >= p.Sources {
				to = append(to, target)
			}
		}
		return to
	})
}

// Clustered returns a strongly connected graph whose links come in clusters:
// degree vertices all link to the same degree others, which lead by a path to the
// next cluster. One sampled vertex then moves the counts of all its targets at
// once, which is the worst case for an estimate of in-degrees.
func Clustered(n, degree int, seed uint64) *Graph {
	period := 3 * degree
	mustFit(degree >= 1 && n >= period, "clusters", n)
	clustered := n - n%period
	return newGraph(n, seed, func(i int, to []int) []int {
		start, place := i-i%period, i%period
		first := (i + 1) % n
		switch {
		case i < clustered && place < degree:
			first = start + degree
		case i < clustered && place < 2*degree:
			return append(to, start+2*degree)
		case first%period != 0 || first >= clustered:
			return append(to, first)
		}
		for next := range degree {
			to = append(to, first+next)
		}
		return to
	})
}

// Necklace returns a strongly connected graph of degree 2: a cycle of beads,
// each a cycle of size vertices. Beads have what source components have, but
// for the edge that enters each.
func Necklace(beads, size int, seed uint64) *Graph {
	n := beads * size
	return newGraph(n, seed, func(i int, to []int) []int {
		place := i % size
		if place == size-1 {
			to = append(to, (i+1)%n)
		}
		return append(to, i-place+(place+1)%size)
	})
}
