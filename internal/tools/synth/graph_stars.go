package synth

// Cycle returns a directed cycle: strongly connected, and free of 3-stars.
func Cycle(n int, seed uint64) *Graph { return newGraph(n, seed, directedRing(n)) }

// AlternatingCycle returns a cycle whose edges point forwards and backwards in
// turn. It has no 3-star, yet half its vertices have two in-edges.
func AlternatingCycle(n int, seed uint64) *Graph { return newGraph(n, seed, alternatingRing(n)) }

// TwoWayCycle returns a cycle in which each edge has its reverse.
func TwoWayCycle(n int, seed uint64) *Graph {
	return newGraph(n, seed, func(i int, to []int) []int { return append(to, (i+1)%n, (i+n-1)%n) })
}

func directedRing(size int) graphLayout {
	return func(i int, to []int) []int { return append(to, (i+1)%size) }
}

func alternatingRing(size int) graphLayout {
	return func(i int, to []int) []int {
		if i%2 == 1 {
			return to
		}
		return append(to, (i+1)%size, (i+size-1)%size)
	}
}

// StarredCycle returns a cycle with a leaf at each of count vertices, which
// makes them 3-stars with inEdges of their three edges pointing in. No two are
// neighbours, so count edges must go to free the graph of them.
//
// With inEdges 2 it is Bender and Ron's cycle with outer sources.
func StarredCycle(n, count, inEdges int, seed uint64) *Graph {
	ring := n - count
	mustFit(ring >= max(4, 2*count+2) && inEdges >= 0 && inEdges <= 3, "stars", n)
	around := directedRing(ring)
	if inEdges == 0 || inEdges == 3 {
		around = alternatingRing(ring)
	}
	return newGraph(n, seed, func(i int, to []int) []int {
		switch {
		case i >= ring && inEdges >= 2:
			return append(to, 2*(i-ring)+1)
		case i >= ring:
			return to
		case inEdges < 2 && i%2 == 0 && i > 0 && i/2 <= count:
			to = append(to, ring+i/2-1)
		}
		return around(i, to)
	})
}

// DisguisedStars returns a weakly connected graph with count 3-stars whose edges
// all point in, and in which every vertex has no out-edge or two, as in an
// [AlternatingCycle]. Of such graphs it has the fewest collisions for its
// distance from 3-star-freeness, which is count edges.
func DisguisedStars(n, count int, seed uint64) *Graph {
	ring := n - 2*count
	mustFit(ring >= max(4, 2*count+2), "stars", n)
	around := alternatingRing(ring)
	return newGraph(n, seed, func(i int, to []int) []int {
		switch {
		case i < ring:
			return around(i, to)
		case i < ring+count:
			return append(to, 2*(i-ring)+1, i+count)
		}
		return to
	})
}

// MatchedStars returns a graph from one of the two classes in section 4 of
// Hellweg and Sohler, whose in-degrees have two proportional moments. Half the
// vertices have one out-edge each. In the first class these meet in pairs. In
// the far one, n/64 targets have three, and as many edges must go.
func MatchedStars(n int, far bool, seed uint64) *Graph {
	outer, triples := n/2, 0
	if far {
		triples = outer / 32
	}
	return newGraph(n, seed, func(i int, to []int) []int {
		switch {
		case i >= outer:
			return to
		case i < 3*triples:
			return append(to, outer+i/3)
		case i < 6*triples:
			return append(to, outer+i-2*triples)
		}
		return append(to, outer+i/2+triples)
	})
}
