package analysis

// A Region is where a vertex stands to a graph's core.
type Region uint8

// The regions of the bow-tie.
const (
	// Detached neither reaches the core nor is reached from it.
	Detached Region = iota
	// In reaches the core, and is not reached from it.
	In
	// Out is reached from the core, and does not reach it.
	Out
	// Core is one strong component.
	Core
)

func (r Region) String() string { return [...]string{"detached", "in", "out", "core"}[r] }

// BowTie returns the region of each vertex, taking the component of centre as the core.
func BowTie(g, reverse Graph, centre Vertex) []Region {
	regions := make([]Region, g.Len())
	for _, v := range ShortestPaths(reverse, centre).Order {
		regions[v] |= In
	}
	for _, v := range ShortestPaths(g, centre).Order {
		regions[v] |= Out
	}
	return regions
}
