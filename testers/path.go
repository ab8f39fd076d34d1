package testers

import (
	"context"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// PathHints tell [FindPath] where to look. Bad hints waste queries, and never
// give a false path.
type PathHints interface {
	// Sources returns vertices that the caller knows to have an edge to v.
	Sources(v oracle.Vertex) []oracle.Vertex

	// Lead returns the unread vertex that is most worth reading to find an edge
	// to v, and the chance that it pays. A chance of zero means that there is none.
	// The target is read only once it is a lead itself, or nothing else is.
	Lead(v oracle.Vertex) (next oracle.Vertex, chance float64)
}

const (
	// maxAncestors bounds the work of choosing one query.
	maxAncestors = 256
	// hopDiscount is what a lead loses for each edge between its ancestor and
	// the target, so that a long chain does not hold the search.
	hopDiscount = 0.6
	// maxDiscounted is the distance beyond which ancestors count alike.
	maxDiscounted = 6
)

// FindPath looks for a path to target from any vertex that isStart accepts, and
// returns its vertices in order. It returns nil if it runs out of leads, which
// does not show that there is no path. A spent budget gives [oracle.ErrBudget].
//
// It searches backwards, though it sees only out-edges. It keeps the ancestors
// of target, which are the vertices with a known path to it, and reads the best
// lead of any of them until one is a start. With nil hints a vertex's leads are
// its own targets, as links tend to be returned.
//
// A path is a proof. So if the targets are a uniform sample, and each without a
// path counts as a hit, the upper end of [ShareBounds] bounds the number of
// unreachable vertices, whatever the hints.
func FindPath(ctx context.Context, g oracle.Graph, isStart func(oracle.Vertex) bool, target oracle.Vertex, hints PathHints) ([]oracle.Vertex, error) {
	s := &pathSearch{hints: hints, targets: map[oracle.Vertex][]oracle.Vertex{}, sources: map[oracle.Vertex][]oracle.Vertex{}}
	for {
		ancestors, start := s.ancestorsOf(target, isStart)
		if start >= 0 {
			return checkedPath(ctx, g, ancestors, start)
		}
		next, ok := s.bestLead(ancestors)
		if !ok {
			if next = target; s.has(target) {
				return nil, nil
			}
		}
		answers, err := ask(ctx, g, []oracle.Vertex{next})
		if err != nil {
			return nil, err
		}
		s.record(next, answers[0])
	}
}

// A pathSearch holds the edges that one search has read.
type pathSearch struct {
	hints            PathHints
	targets, sources map[oracle.Vertex][]oracle.Vertex
}

// An ancestor has a known path to the target.
type ancestor struct {
	vertex oracle.Vertex
	// toward is the index of the next ancestor on that path, and hops its length.
	toward, hops int
}

func (s *pathSearch) has(v oracle.Vertex) bool {
	_, ok := s.targets[v]
	return ok
}

func (s *pathSearch) record(v oracle.Vertex, answer oracle.Answer) {
	if answer.Unknown {
		answer.Targets = nil
	}
	s.targets[v] = answer.Targets
	for _, to := range answer.Targets {
		s.sources[to] = append(s.sources[to], v)
	}
}

// ancestorsOf returns the ancestors, nearest first, and the index of a start among them or -1.
func (s *pathSearch) ancestorsOf(target oracle.Vertex, isStart func(oracle.Vertex) bool) ([]ancestor, int) {
	ancestors, seen := []ancestor{{vertex: target}}, map[oracle.Vertex]bool{target: true}
	for i := 0; i < len(ancestors); i++ {
		a := ancestors[i]
		if isStart(a.vertex) {
			return ancestors, i
		}
		known := [2][]oracle.Vertex{s.sources[a.vertex]}
		if s.hints != nil && i < maxAncestors {
			known[1] = s.hints.Sources(a.vertex)
		}
		for _, sources := range known {
			for _, from := range sources {
				if !seen[from] {
					seen[from] = true
					ancestors = append(ancestors, ancestor{from, i, a.hops + 1})
				}
			}
		}
	}
	return ancestors, -1
}

func (s *pathSearch) bestLead(ancestors []ancestor) (best oracle.Vertex, ok bool) {
	bestChance, discount, hops, asked := 0.0, 1.0, 0, 0
	for _, a := range ancestors {
		for ; hops < min(a.hops, maxDiscounted); hops++ {
			discount *= hopDiscount
		}
		next, chance := s.lead(a.vertex)
		if chance <= 0 || s.has(next) {
			continue
		}
		if chance*discount > bestChance {
			best, bestChance = next, chance*discount
		}
		if asked++; asked == maxAncestors {
			break
		}
	}
	return best, bestChance > 0
}

func (s *pathSearch) lead(v oracle.Vertex) (oracle.Vertex, float64) {
	if s.hints != nil {
		return s.hints.Lead(v)
	}
	for _, to := range s.targets[v] {
		if !s.has(to) {
			return to, 1
		}
	}
	return 0, 0
}

// checkedPath returns the path from an ancestor, once g has shown each of its edges.
func checkedPath(ctx context.Context, g oracle.Graph, ancestors []ancestor, from int) ([]oracle.Vertex, error) {
	path := []oracle.Vertex{ancestors[from].vertex}
	for ; from > 0; from = ancestors[from].toward {
		path = append(path, ancestors[ancestors[from].toward].vertex)
	}
	answers, err := ask(ctx, g, path[:len(path)-1])
	if err != nil {
		return nil, err
	}
	for i, answer := range answers {
		if answer.Unknown || !slices.Contains(answer.Targets, path[i+1]) {
			return nil, fmt.Errorf("the hints name an edge %d>%d that the graph does not have", path[i], path[i+1])
		}
	}
	return path, nil
}
