package analysis

import "math"

const (
	// Damping is the chance that PageRank's surfer follows a link.
	Damping = 0.85
	// rankTolerance ends the iteration, once a step moves less rank than this in all.
	rankTolerance = 1e-10
)

// PageRank returns the share of its time that a random surfer spends at each
// vertex. When it does not follow a link, or there is none, the surfer restarts at one of
// the first so many vertices.
//
// Each vertex gathers from its in-edges, and passes its new rank on within the
// same sweep (Gauss and Seidel's method), which takes fewer sweeps than the power method.
func PageRank(g, reverse Graph, restarts int) []float64 {
	rank, next := filled(g.Len(), 1/float64(g.Len())), make([]float64, g.Len())
	// A vertex passes the fraction perEdge of its rank along each edge: its share.
	perEdge, share := make([]float64, g.Len()), make([]float64, g.Len())
	for v := range order(g) {
		if edges := len(g.Targets(v)); edges > 0 {
			perEdge[v] = Damping / float64(edges)
		}
	}
	for moved := 1.0; moved > rankTolerance; rank, next = next, rank {
		jumping, total := 1-Damping, 0.0
		for v := range rank {
			if share[v] = perEdge[v] * rank[v]; perEdge[v] == 0 {
				jumping += Damping * rank[v]
			}
		}
		for v := range order(g) {
			gathered := 0.0
			if int(v) < restarts {
				gathered = jumping / float64(restarts)
			}
			for _, from := range reverse.Targets(v) {
				gathered += share[from]
			}
			next[v], share[v], total = gathered, perEdge[v]*gathered, total+gathered
		}
		moved = 0
		for v := range next {
			next[v] /= total
			moved += math.Abs(next[v] - rank[v])
		}
	}
	return rank
}
