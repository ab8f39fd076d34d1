// Package visits bounds how many of a site's visits go to pages with some fault.
//
// The busiest pages are read first, so their part is certain. The visits to all
// other pages form one population, from which single visits are drawn uniformly
// without replacement. A visit counts if its page has the fault, so the bounds
// for a uniform sample apply unchanged, and hold at any stopping time. Two draws
// of one page cost one fetch.
package visits

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

const (
	// Busiest is the number of pages that are read before any is drawn. It must not
	// depend on the budget, or a continued run would draw from another population.
	Busiest = 100
	// Max is the most visits in all. Past it the bounds would lose precision.
	Max = 1_000_000_000_000
	// maxDraws ends the sample. More would narrow an interval by next to nothing.
	maxDraws = 1 << 17
	// stream sets these draws apart from others made with the same seed.
	stream = 0x766973697473
)

// A Sample is the order in which to read pages. It depends only on their visits
// and a seed. A page is known by its index in the visits that were given.
type Sample struct {
	visits []int
	total  int
	ranked []int // the pages that have visits, the busiest first
	ends   []int // running totals of the visits of the pages after the busiest

	random  *rand.Rand
	draws   []int
	swapped map[int]int // the entries of a Fisher-Yates shuffle that have moved
}

// NewSample returns the sample that seed selects.
func NewSample(visits []int, seed uint64) *Sample {
	s := &Sample{visits: visits, random: rand.New(rand.NewPCG(seed, stream)), swapped: map[int]int{}}
	for page, n := range visits {
		if s.total += n; n > 0 {
			s.ranked = append(s.ranked, page)
		}
	}
	slices.SortFunc(s.ranked, func(a, b int) int { return cmp.Or(visits[b]-visits[a], a-b) })
	sum := 0
	for _, page := range s.ranked[len(s.Head()):] {
		sum += visits[page]
		s.ends = append(s.ends, sum)
	}
	return s
}

// Total is the number of visits.
func (s *Sample) Total() int { return s.total }

// Ranked returns the pages that have visits, the busiest first.
func (s *Sample) Ranked() []int { return s.ranked }

// Head returns the busiest pages, which are never drawn.
func (s *Sample) Head() []int { return s.ranked[:min(len(s.ranked), Busiest)] }

// Rest is the number of visits to all other pages.
func (s *Sample) Rest() int {
	if len(s.ends) == 0 {
		return 0
	}
	return s.ends[len(s.ends)-1]
}

// Draw returns the page of draw i, counting from 0, or false if the draws have run out.
func (s *Sample) Draw(i int) (page int, ok bool) {
	if i >= min(s.Rest(), maxDraws) {
		return 0, false
	}
	entry := func(at int) int {
		if visit, moved := s.swapped[at]; moved {
			return visit
		}
		return at
	}
	for next := len(s.draws); next <= i; next++ {
		pick := next + int(s.random.Int64N(int64(s.Rest()-next)))
		visit := entry(pick)
		s.swapped[pick] = entry(next)
		s.draws = append(s.draws, s.ranked[len(s.Head())+sort.SearchInts(s.ends, visit+1)])
	}
	return s.draws[i], true
}

// Drawn is the number of draws before the first whose page has not been read.
// known is an earlier answer, or 0.
func (s *Sample) Drawn(known int, isRead func(page int) bool) int {
	for {
		page, ok := s.Draw(known)
		if !ok || !isRead(page) {
			return known
		}
		known++
	}
}

// Bounds bounds the visits to pages with a fault, from the first draws. truth
// says what is proved of a page, and may say Maybe of any.
func (s *Sample) Bounds(truth func(page int) rules.Truth, draws int, confidence float64) result.Bounds {
	certainOf := func(pages []int) (visits result.Interval) {
		for _, page := range pages {
			switch truth(page) {
			case rules.Yes:
				visits.Low, visits.High = visits.Low+s.visits[page], visits.High+s.visits[page]
			case rules.Maybe:
				visits.High += s.visits[page]
			}
		}
		return visits
	}
	head, rest := certainOf(s.Head()), certainOf(s.ranked[len(s.Head()):])
	likely := rest
	if !rest.Exact() {
		truths := make([]rules.Truth, draws)
		for i := range truths {
			page, _ := s.Draw(i)
			truths[i] = truth(page)
		}
		likely = measure.SampleBounds(s.Rest(), truths, confidence).Within(rest)
	}
	withHead := func(i result.Interval) result.Interval {
		return result.Interval{Low: head.Low + i.Low, High: head.High + i.High}
	}
	return result.Bounds{Certain: withHead(rest), Likely: withHead(likely)}
}
