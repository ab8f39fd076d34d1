package plan

import (
	"math"
	"slices"

	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/plan/hint"
)

var _ = register(Plan{Name: "paths", Order: 2, Start: func(p *Planner) Asker {
	if p.ReadsAll || p.Tallies.Orphans == nil || !p.wantsPaths() {
		return nil
	}
	guide := hint.New(p.Graph, p.Tallies.Orphans.Pagers)
	guide.Memory = p.Memory
	switch {
	case p.Tallies.Orphans.AssumesPagers:
		guide.Jumps = hint.AlwaysJump
	case len(p.Gates) == 0: // no gate could use what a jump shows
		guide.Jumps = hint.JumpIfFar
	}
	p.paths = &searchPaths{Planner: p, searcher: searcher{graph: p.Graph, feed: p.Feed, guide: guide}}
	return p.paths
}})

const (
	// leastLimit is what a search may spend at first. Later it is the square root
	// of the fetches so far, so that no page is given up for good.
	leastLimit = 12
	// leastHope is the smallest chance, times that limit, of a lead worth following.
	// It is low, as a page that is given up counts as an orphan.
	leastHope = 0.15
	// An unfinished search counts as an orphan, so the searches under way are
	// leastAtOnce, and one more for every endedPerSlot that have ended.
	leastAtOnce, endedPerSlot = 3, 12
	// Past frugalUntil fetches the bound gains little from each, and a slow page should
	// not idle the connections, so there is also one more for every fetchesPerSlot.
	frugalUntil, fetchesPerSlot = 3000, 12
	// A run that takes answers as they come has one more for each that has ended, up to
	// mostEarlySlots, and while its budget has fetchesLeftPerSlot left for each.
	mostEarlySlots, fetchesLeftPerSlot = 64, 20
)

// searchPaths looks for a path to each page of the sample that has none.
//
// It runs ahead of the pages that the sample has read, as a page with a known
// path needs no fetch. Past [measure.FreeRanks] it reads each other page before
// anything near it, which the lower bound on the orphans relies on.
type searchPaths struct {
	*Planner
	searcher
	// ranks is the prefix of the sample that it has taken up, and ended the searches that are over.
	ranks, ended int
	// resting are the searches that ended with no path proved, and again is how
	// many of them, from the first, are to be tried under a higher limit.
	resting  []*search
	again    int
	restedAt int // the limit when that last began
	yield    yield
	// marks are where the ranks doubled. Costs are taken from the last but one.
	marks []mark
	// leading is set while it has more than a token share.
	leading bool
}

func (s *searchPaths) Share(of Shares) float64 {
	s.leading = of.Paths > searchIdle
	s.guide.WalksFar = of.ProvesPaths
	return of.Paths
}

func (s *searchPaths) Observe(a feed.Arrival) {
	s.yield.observe(a)
	s.searcher.Observe(a)
}

func (s *searchPaths) limit() int {
	return max(leastLimit, int(math.Sqrt(float64(s.Feed.Consulted()))))
}

func (s *searchPaths) isFull() bool {
	slots := leastAtOnce + s.ended/endedPerSlot + max(0, s.Feed.Consulted()-frugalUntil)/fetchesPerSlot
	// Such a run need not match one with another budget. So it can run many searches at once, and fewer as its budget ends.
	if s.Feed.TakesAsTheyCome() && len(s.Gates) == 0 {
		slots = max(slots, leastAtOnce+min(s.ended, mostEarlySlots, (s.Feed.Budget()-s.Feed.Consulted())/fetchesLeftPerSlot))
	}
	return len(s.underWay) >= slots
}

// Waits keeps a wide window from filling with other plans' pages while the searches wait for theirs.
func (s *searchPaths) Waits() bool { return s.leading && s.seeking() && s.arrived == 0 && s.isFull() }

func (s *searchPaths) Ask() bool {
	limit := s.limit()
	for s.seeking() && s.Feed.HasRoom() {
		one := s.next(limit)
		if one == nil {
			break
		}
		switch s.step(one, limit, leastHope/float64(limit)) {
		case asked:
			return s.yield.expect(s.Feed)
		case found, stopped:
			if !one.ended {
				one.ended = true
				s.ended++
			}
			if !s.Graph.Reached(one.target) {
				s.resting = append(s.resting, one)
			}
		}
	}
	return false
}

// next returns the search to take a step of, or nil.
func (s *searchPaths) next(limit int) *search {
	if one := s.ready(); one != nil || s.isFull() {
		return one
	}
	if s.again == 0 && limit > s.restedAt+s.restedAt/4 {
		s.again, s.restedAt = len(s.resting), limit
	}
	if s.again > 0 {
		one := s.resting[0]
		s.resting, s.again = s.resting[1:], s.again-1
		return one
	}
	for s.ranks < s.Graph.Listed() {
		v := s.pathTarget(s.ranks)
		if s.ranks++; v != sitegraph.None && s.Graph.Counts(v) && !s.Graph.Reached(v) {
			return &search{target: v, readsFirst: s.ranks > measure.FreeRanks(s.Graph.Listed())}
		}
	}
	return nil
}

// leastRanks is the fewest ranks between two marks.
const leastRanks = 16

type mark struct{ ranks, fetches float64 }

// A searchRecord is what the searches have bought so far.
type searchRecord struct {
	// ranks is the part of the sample that they are done with. Of those, unproved
	// have no path, and unsupposed have none even if pagers have no gap.
	ranks, unproved, unsupposed float64
	// cost is the fetches that a rank has lately taken.
	cost float64
}

func (s *searchPaths) record() searchRecord {
	unresolved := slices.DeleteFunc(slices.Clone(s.resting), func(one *search) bool { return s.Graph.Reached(one.target) })
	r := searchRecord{ranks: float64(s.ranks)}
	fetches := float64(s.fetches)
	for _, one := range s.underWay {
		if one.ended {
			unresolved = append(unresolved, one)
		} else {
			r.ranks--
			fetches -= float64(one.fetches)
		}
	}
	if len(s.marks) == 0 || r.ranks >= 2*s.marks[len(s.marks)-1].ranks+leastRanks {
		s.marks = append(s.marks, mark{r.ranks, fetches})
	}
	since := s.marks[max(0, len(s.marks)-2)]
	r.cost = (max(0, fetches-since.fetches) + 1) / (max(0, r.ranks-since.ranks) + 1)
	for _, one := range unresolved {
		if r.unproved++; !s.Tallies.Orphans.Supposed(one.target) {
			r.unsupposed++
		}
	}
	if s.Tallies.Orphans.AssumesPagers {
		r.unproved = r.unsupposed
	}
	return r
}
