package sitegraph

// DeadEndSize is the most URLs that a dead end can lead to, itself included.
const DeadEndSize = 100

// Escapes reports whether v is known to lead home, or to more URLs than a dead end holds.
func (g *Graph) Escapes(v Vertex) bool {
	if g.nodes[v].flags&(returns|wide) == 0 {
		g.Near(v)
	}
	return g.nodes[v].flags&(returns|wide) != 0
}

// Returns reports whether a short known path leads from v to home.
func (g *Graph) Returns(v Vertex) bool {
	if g.nodes[v].flags&returns == 0 {
		g.Near(v)
	}
	return g.nodes[v].flags&returns != 0
}

// Near returns v and what it is known to lead to, nearest first. For a dead
// end that is all it leads to. For others the search stops once it has shown a way
// home, or more URLs than a dead end holds.
func (g *Graph) Near(v Vertex) []Vertex {
	near := []Vertex{v}
	g.nodes[v].flags |= marked
	var found flags
	for i := 0; i < len(near) && found == 0; i++ {
		for _, to := range g.Targets(near[i]) {
			if n := &g.nodes[to]; n.flags&marked == 0 {
				found |= n.flags & (returns | wide)
				if len(near) <= DeadEndSize {
					n.flags |= marked
					near = append(near, to)
				}
			}
		}
		if len(near) > DeadEndSize {
			found |= wide
		}
	}
	for _, u := range near {
		g.nodes[u].flags &^= marked
	}
	g.nodes[v].flags |= found
	return near
}
