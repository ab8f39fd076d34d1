package analysis

// Unreached is the depth of a vertex that no path leads to.
const Unreached = -1

// Paths are the shortest paths from a set of roots.
type Paths struct {
	// Depth is the number of edges from the nearest root, or Unreached.
	Depth []int32
	// Parent is the vertex before the last on such a path, or None.
	Parent []Vertex
	// Order holds the vertices that were reached, nearest first.
	Order []Vertex
}

// ShortestPaths searches g breadth first from all the roots at once.
func ShortestPaths(g Graph, roots ...Vertex) Paths {
	p := Paths{Depth: filled[int32](g.Len(), Unreached), Parent: filled(g.Len(), None)}
	for _, root := range roots {
		if !p.Reaches(root) {
			p.Depth[root], p.Order = 0, append(p.Order, root)
		}
	}
	for i := 0; i < len(p.Order); i++ {
		v := p.Order[i]
		for _, to := range g.Targets(v) {
			if !p.Reaches(to) {
				p.Depth[to], p.Parent[to], p.Order = p.Depth[v]+1, v, append(p.Order, to)
			}
		}
	}
	return p
}

// Reaches reports whether a path leads to v.
func (p Paths) Reaches(v Vertex) bool { return p.Depth[v] != Unreached }
