package sitegraph

// EndOfRedirects follows the known redirects from v. It finds loops by Brent's method.
func (g *Graph) EndOfRedirects(v Vertex) (end Vertex, loops bool) {
	mark := v
	for hops := 1; ; hops++ {
		p := g.Page(v)
		if p == nil || p.Location == None {
			return v, false
		}
		if v = p.Location; v == mark {
			return v, true
		}
		if hops&(hops-1) == 0 {
			mark = v
		}
	}
}

// RedirectChain returns v and the URLs that it is known to redirect through.
// In a loop, the last is the first to be repeated.
func (g *Graph) RedirectChain(v Vertex) []Vertex {
	chain, seen := []Vertex{v}, map[Vertex]bool{}
	for p := g.Page(v); p != nil && p.Location != None && !seen[v]; p = g.Page(v) {
		seen[v] = true
		v = p.Location
		chain = append(chain, v)
	}
	return chain
}
