package analysis

// Dominators say which vertices all paths from the roots must pass.
type Dominators struct {
	// Immediate is, for each vertex, the nearest other that lies on every path
	// to it. It is None for a vertex that has none, or that no path leads to.
	Immediate []Vertex
	// preorder holds the vertices that were reached, each after its dominators.
	preorder []Vertex
}

// dominatorSearch knows vertices by their place in preorder. Place zero is an
// imaginary vertex with an edge to each root.
type dominatorSearch struct {
	place  []int32 // by vertex; zero if not reached
	vertex []Vertex
	parent []int32
	semi   []int32
	// ancestor and least are a forest with compressed paths: least is the lowest
	// semidominator from a place up to its ancestor, which is left out.
	ancestor, least []int32
	trail           []int32
}

// FindDominators computes semidominators as Lengauer and Tarjan do, and from them
// the dominators, as nearest common ancestors (the Semi-NCA algorithm).
func FindDominators(g, reverse Graph, roots ...Vertex) Dominators {
	s := &dominatorSearch{place: make([]int32, g.Len()), vertex: []Vertex{None}, parent: []int32{0}}
	for _, root := range roots {
		s.number(g, root)
	}
	s.findSemidominators(reverse, roots)

	d := Dominators{Immediate: filled(g.Len(), None), preorder: s.vertex[1:]}
	// With a skew-binary jump beside each dominator, a climb takes logarithmic time.
	idom, jump, depth := s.parent, s.ancestor, s.least
	jump[0], depth[0] = 0, 0
	for w := 1; w < len(idom); w++ {
		up := idom[w]
		for up > s.semi[w] {
			if jump[up] > s.semi[w] {
				up = jump[up]
			} else {
				up = idom[up]
			}
		}
		idom[w], jump[w], depth[w] = up, up, depth[up]+1
		if far := jump[up]; depth[up]-depth[far] == depth[far]-depth[jump[far]] {
			jump[w] = jump[far]
		}
		d.Immediate[s.vertex[w]] = s.vertex[up]
	}
	return d
}

// number gives places to all that root leads to, depth first.
func (s *dominatorSearch) number(g Graph, root Vertex) {
	var path []frame
	enter := func(v Vertex, parent int32) {
		if s.place[v] == 0 {
			s.place[v] = int32(len(s.vertex))
			s.vertex, s.parent, path = append(s.vertex, v), append(s.parent, parent), append(path, frame{vertex: v})
		}
	}
	for enter(root, 0); len(path) > 0; {
		top := &path[len(path)-1]
		if to := top.advance(g); to == None {
			path = path[:len(path)-1]
		} else {
			enter(to, s.place[top.vertex])
		}
	}
}

func (s *dominatorSearch) findSemidominators(reverse Graph, roots []Vertex) {
	s.semi, s.ancestor = append([]int32{}, s.parent...), append([]int32{}, s.parent...)
	s.least = make([]int32, len(s.parent))
	for _, root := range roots {
		s.semi[s.place[root]] = 0
	}
	for w := int32(len(s.vertex)) - 1; w > 0; w-- {
		for _, from := range reverse.Targets(s.vertex[w]) {
			if u := s.place[from]; u > w {
				s.semi[w] = min(s.semi[w], s.leastAbove(u, w))
			} else if u > 0 {
				s.semi[w] = min(s.semi[w], u)
			}
		}
		s.least[w] = s.semi[w]
	}
}

// leastAbove returns the lowest semidominator of u and its ancestors that come after w.
func (s *dominatorSearch) leastAbove(u, w int32) int32 {
	s.trail = s.trail[:0]
	for x := u; s.ancestor[x] > w; x = s.ancestor[x] {
		s.trail = append(s.trail, x)
	}
	for i := len(s.trail) - 1; i >= 0; i-- {
		x := s.trail[i]
		s.least[x] = min(s.least[x], s.least[s.ancestor[x]])
		s.ancestor[x] = s.ancestor[s.ancestor[x]]
	}
	return s.least[u]
}

// Dependants returns for each vertex how many others, of those that count, no
// path would lead to without it.
func (d Dominators) Dependants(counts func(Vertex) bool) []int32 {
	dependants := make([]int32, len(d.Immediate))
	for i := len(d.preorder) - 1; i >= 0; i-- {
		v := d.preorder[i]
		if above := d.Immediate[v]; above != None {
			if dependants[above] += dependants[v]; counts(v) {
				dependants[above]++
			}
		}
	}
	return dependants
}
