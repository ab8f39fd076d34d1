package synth

import (
	"context"

	"github.com/linksonde/linksonde/oracle"
)

// The graphs in this file are undirected, unless they say otherwise: each edge
// appears at both its ends.

// binaryTree joins positions first to n-1 as a heap does. Its degree is at most 3.
func binaryTree(first, n, i int, to []int) []int {
	at := i - first
	if at > 0 {
		to = append(to, first+(at-1)/2)
	}
	for child := first + 2*at + 1; child <= first+2*at+2 && child < n; child++ {
		to = append(to, child)
	}
	return to
}

// Archipelago is a forest of degree 3: so many paths of size vertices, and one
// binary tree of the rest. With no islands it is connected.
func Archipelago(n, islands, size int, seed uint64) *Graph {
	mustFit(size > 0 && islands*size < n, "islands", n)
	return newGraph(n, seed, func(i int, to []int) []int {
		if i >= islands*size {
			return binaryTree(islands*size, n, i, to)
		}
		if i%size > 0 {
			to = append(to, i-1)
		}
		if i%size < size-1 {
			to = append(to, i+1)
		}
		return to
	})
}

// ChordedRing is a ring with so many random chords, of degree 3. It has hardly
// a short cycle, yet about as many edges as chords must go to leave a forest.
func ChordedRing(n, chords int, seed uint64) *Graph {
	mustFit(chords > 0 && 2*chords <= n, "chords", n)
	ends, stride := oracle.NewShuffle(2*chords, ^seed), n/(2*chords)
	return newGraph(n, seed, func(i int, to []int) []int {
		if i%stride == 0 && i/stride < 2*chords {
			to = append(to, stride*int(ends.At(ends.Rank(oracle.Vertex(i/stride))^1)))
		}
		return append(to, (i+1)%n, (i+n-1)%n)
	})
}

// HiddenClique is a binary tree in which size of the leaves are all joined. A
// small sample misses them, though they may hold many of the edges.
func HiddenClique(n, size int, seed uint64) *Graph {
	mustFit(size <= n/2, "clique members", n)
	return newGraph(n, seed, func(i int, to []int) []int {
		for member := n - size; i >= n-size && member < n; member++ {
			to = append(to, member)
		}
		return binaryTree(0, n, i, to)
	})
}

// Caterpillar is a tree: a path of hubs, each the centre of a star of size vertices.
func Caterpillar(n, size int, seed uint64) *Graph {
	mustFit(size > 0 && n%size == 0, "stars", n)
	return newGraph(n, seed, func(i int, to []int) []int {
		if i%size != 0 {
			return append(to, i-i%size)
		}
		for leaf := i + 1; leaf <= i+size && leaf < n; leaf++ {
			to = append(to, leaf)
		}
		return append(to, max(i-size, 0))
	})
}

// BlownUpCycle is dense: a cycle of so many parts of size vertices, each joined
// in full to the next. The other vertices have no edges. It has triangles only
// if it has three parts, and then size² edges must go.
func BlownUpCycle(n, parts, size int, seed uint64) *Graph {
	mustFit(parts > 2 && parts*size <= n, "parts", n)
	return newGraph(n, seed, func(i int, to []int) []int {
		for j := 0; i < parts*size && j < size; j++ {
			to = append(to, (i/size+1)%parts*size+j, (i/size+parts-1)%parts*size+j)
		}
		return to
	})
}

// CopiesAndPairs is so many disjoint copies of a pattern, with the other
// vertices linked in pairs. It is directed if the pattern is.
func CopiesAndPairs(n int, pattern oracle.Memory, copies int, seed uint64) *Graph {
	k := len(pattern)
	mustFit(copies*k <= n, "copies", n)
	return newGraph(n, seed, func(i int, to []int) []int {
		if i >= copies*k {
			return append(to, min(copies*k+((i-copies*k)^1), n-1))
		}
		for _, t := range pattern[i%k].Targets {
			to = append(to, i-i%k+int(t))
		}
		return to
	})
}

// Behrend has so many layers of width vertices, and for each x and each step d
// a clique on the vertices x + l·d of the layers l. No step is a weighted mean of
// two others, so those cliques share no edge and hold every triangle.
func Behrend(layers, width int, seed uint64) *Graph {
	// Digits of 0 and 1 in base layers add up without a carry, and so small
	// steps do not wrap round.
	steps := []int{0}
	for digit := 1; (steps[len(steps)-1]+digit)*layers < width; digit *= layers {
		for _, step := range steps {
			steps = append(steps, step+digit)
		}
	}
	return newGraph(layers*width, seed, func(i int, to []int) []int {
		for _, step := range steps {
			for layer := range layers {
				to = append(to, layer*width+(i%width+(layer-i/width)*step+width)%width)
			}
		}
		return to
	})
}

// RandomWeights gives the edges of g weights from 1 to heaviest, the same at both ends.
func RandomWeights(g oracle.Graph, heaviest int) oracle.Graph { return weighted{g, uint64(heaviest)} }

type weighted struct {
	oracle.Graph
	heaviest uint64
}

func (g weighted) Out(ctx context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	answers, err := g.Graph.Out(ctx, vs)
	for i := range answers {
		a := &answers[i]
		a.Weights = make([]int32, len(a.Targets))
		for j, t := range a.Targets {
			hash := (uint64(min(vs[i], t))<<32 | uint64(max(vs[i], t))) * 0x9e3779b97f4a7c15
			a.Weights[j] = 1 + int32((hash^hash>>29)*0xbf58476d1ce4e5b9>>33%g.heaviest)
		}
	}
	return answers, err
}
