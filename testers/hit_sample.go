package testers

import (
	"math"
	"math/bits"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// A look is a sampling rate at which the hits are judged, with its share of
// the probability of error. Looks are fixed before any query.
type look struct{ rate, share float64 }

// planLooks spaces the looks geometrically. Most of the error goes to those
// near the rate at which a share far of sources would just show.
func planLooks(n, degree int, far float64) []look {
	const growth, lastRate, even = 1.07, 0.9, 0.3
	shows := func(rate float64) float64 {
		noise := 3.5 * math.Sqrt(math.Pow((1-rate)/rate, float64(max(degree, 2)))/float64(n))
		return 1 / (1 + noise*noise/(far*far))
	}
	var looks []look
	before := 0.0
	for rate := 4 / math.Sqrt(float64(n)); rate < lastRate; rate *= growth {
		looks = append(looks, look{rate, (1 - even) * (shows(rate) - before)})
		before = shows(rate)
	}
	for i := range looks {
		looks[i].share += even / float64(len(looks))
	}
	return looks
}

// A hitSample counts how often a growing sample hits each listed vertex.
type hitSample struct {
	*growingSample
	members     []oracle.Vertex
	nonSubjects int
	unknown     int

	// fanOut is the number of a member's edges that count. Leaving the rest out
	// keeps a hub from swaying the bounds, and can only add sources.
	fanOut     int
	counted    int // members
	hits       markCounts
	cells      [mostHits + 1]float64
	outDegrees meanSample
}

func newHitSample(r *reader) *hitSample {
	s := &hitSample{growingSample: newGrowingSample(r), fanOut: min(r.p.Degree, r.n), hits: markCounts{n: r.n}}
	s.cells[0] = float64(r.n)
	return s
}

// chooseFanOut sets fanOut where there is no degree bound, from vertices that
// were drawn independently of the sample.
func (s *hitSample) chooseFanOut(pilot []oracle.Vertex) {
	const widest = 64
	if s.fanOut == 0 {
		s.fanOut = 2
		for _, v := range pilot {
			s.fanOut = max(s.fanOut, min(len(s.r.answer(v).Targets), widest))
		}
	}
}

func (s *hitSample) add(joined []oracle.Vertex) {
	s.members = append(s.members, joined...)
	for _, v := range joined {
		if answer := s.r.answer(v); !s.r.isSubject(v, answer) {
			s.nonSubjects++
			if answer.Unknown {
				s.unknown++
			}
		}
	}
}

// eachEdge visits the edges that count, from the given members to listed vertices.
func (s *hitSample) eachEdge(members []oracle.Vertex, visit func(from, to oracle.Vertex)) {
	for _, from := range members {
		left := s.fanOut
		for _, to := range s.r.answer(from).Targets {
			if left > 0 && s.r.isListed(to) {
				left--
				visit(from, to)
			}
		}
	}
}

// onVertices returns the hits on single vertices.
func (s *hitSample) onVertices() hitCounts {
	for ; s.counted < len(s.members); s.counted++ {
		degree := 0.0
		s.eachEdge(s.members[s.counted:s.counted+1], func(_, to oracle.Vertex) {
			countHit(&s.cells, s.hits.add(to))
			degree++
		})
		s.outDegrees.add(degree)
	}
	return hitCounts{
		rate: s.rate, units: s.r.n, cells: s.cells, fanOut: s.fanOut, fanIn: s.r.p.Degree, unseen: s.unknown, outDegrees: s.outDegrees,
	}
}

// countHit moves a unit to the cell for its new number of hits.
func countHit(cells *[mostHits + 1]float64, hits int) {
	if hits-1 <= mostHits {
		cells[hits-1]--
	}
	if hits <= mostHits {
		cells[hits]++
	}
}

// onGroups returns the hits on disjoint strongly connected groups from members
// outside them.
func (s *hitSample) onGroups(groups *groupSet) hitCounts {
	h := hitCounts{rate: s.rate, units: groups.count, fanOut: s.fanOut, unseen: s.unknown}
	if s.r.p.Degree > 0 {
		h.fanIn = max(s.r.p.Degree-1, 1) * groups.largest // one in-edge of each comes from within
	}
	h.cells[0] = float64(groups.count)
	hits, lastFrom := make([]int, groups.count+1), make([]oracle.Vertex, groups.count+1)
	s.eachEdge(s.members, func(from, to oracle.Vertex) {
		if id := groups.ids[to]; id != 0 && groups.ids[from] != id && (hits[id] == 0 || lastFrom[id] != from) {
			hits[id]++
			lastFrom[id] = from
			countHit(&h.cells, hits[id])
		}
	})
	return h
}

// clusterSquares measures how the edges cluster, for [hitCounts.alternatingAtLeast].
func (s *hitSample) clusterSquares() [mostHits + 1]float64 {
	var squares [mostHits + 1]float64
	hashes := make(map[oracle.Vertex]uint64, int(s.cells[2]+s.cells[3])) // of the members that hit a vertex
	for i := range s.members {
		own := 0.0
		s.eachEdge(s.members[i:i+1], func(from, to oracle.Vertex) {
			if s.hits.count(to) == 1 {
				own++
			} else {
				hashes[to] = (bits.RotateLeft64(hashes[to], 32) ^ uint64(from+1)) * 0x9e3779b97f4a7c15
			}
		})
		squares[1] += own * own
	}
	var sets [mostHits + 1][]uint64
	for v, hash := range hashes {
		if k := s.hits.count(v); k <= mostHits {
			sets[k] = append(sets[k], hash)
		}
	}
	for k, set := range sets {
		slices.Sort(set)
		for i, first := 0, 0; i < len(set); i++ {
			if set[i] != set[first] {
				first = i
			}
			squares[k] += float64(2*(i-first) + 1)
		}
	}
	return squares
}

// forecast returns the hits expected at a higher rate, if every vertex has an
// in-edge and the in-degrees are spread binomially about the mean seen so far.
func (s *hitSample) forecast(rate float64) hitCounts {
	h := s.onVertices()
	edges := 0.0
	for k, count := range h.cells {
		edges += float64(k) * count
	}
	mean := max(edges/float64(max(s.size, 1)), 1)
	extra := float64(max(s.fanOut-1, 1))
	h.rate, h.cells = rate, [mostHits + 1]float64{}
	h.outDegrees = meanSample{counts: []valueCount{{mean, 1}}, draws: 1}.times(rate * float64(h.units))
	var others [mostHits + 1]float64
	hitChances(others[:], int(extra), min((mean-1)/extra, 1)*rate)
	for k, chance := range others {
		h.cells[k] += float64(h.units) * chance * (1 - rate)
		if k < mostHits {
			h.cells[k+1] += float64(h.units) * chance * rate
		}
	}
	return h
}
