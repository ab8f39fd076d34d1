package testers

import (
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// A markCounts counts marks on vertices, up to 65,535 each. It is a map while few
// are marked, and an array over the n listed ones once that is smaller.
type markCounts struct {
	n      int
	sparse map[oracle.Vertex]uint16
	dense  []uint16
}

// add marks v, and returns its new count.
func (t *markCounts) add(v oracle.Vertex) int {
	count := min(t.count(v)+1, math.MaxUint16)
	if uint(v) < uint(len(t.dense)) {
		t.dense[v] = uint16(count)
		return count
	}
	if t.sparse == nil {
		t.sparse = map[oracle.Vertex]uint16{}
	}
	t.sparse[v] = uint16(count)
	if t.dense == nil && len(t.sparse) > t.n/32 {
		t.densify()
	}
	return count
}

func (t *markCounts) count(v oracle.Vertex) int {
	if uint(v) < uint(len(t.dense)) {
		return int(t.dense[v])
	}
	return int(t.sparse[v])
}

func (t *markCounts) densify() {
	t.dense = make([]uint16, t.n)
	unlisted := map[oracle.Vertex]uint16{}
	for v, count := range t.sparse {
		if uint(v) < uint(t.n) {
			t.dense[v] = count
		} else {
			unlisted[v] = count
		}
	}
	t.sparse = unlisted
}
