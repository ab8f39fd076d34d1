package measure

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/testers"
)

// maxOvertaken is how many pages of the sample a page with no recorded turn is
// taken to have overtaken, at most: as many as are fetched at once by default.
const maxOvertaken = 16

// A Sample is the uniform sample of the list: the longest prefix of its random
// order that has been consulted. It skips no page, whoever asked for it and
// whatever it answered.
type Sample struct {
	*Order
	size int
}

// Size is the number of pages in the sample.
func (s *Sample) Size() int { return s.size }

// isNext reports whether a page that has just come did so in its turn.
func (s *Sample) isNext(a sitegraph.Arrival) bool {
	overtaken := 0
	if a.Unrecorded {
		overtaken = maxOvertaken
	}
	for rank := s.size; rank < s.graph.Listed() && overtaken >= 0; rank++ {
		if v := s.At(rank); v == a.Vertex {
			return true
		} else if s.graph.Page(v) == nil {
			overtaken--
		}
	}
	return false
}

// extend takes in the pages that have been consulted.
func (s *Sample) extend() {
	for s.size < s.graph.Listed() && s.graph.Page(s.At(s.size)) != nil {
		s.size++
	}
}

// AtMost bounds from above the number of listed URLs that are marked.
func (s *Sample) AtMost(marked func(sitegraph.Vertex) bool, confidence float64) int {
	return s.Forecast(marked, confidence)(Effort{Sampled: s.size})
}

// Forecast returns what [Sample.AtMost] would give after some more effort.
func (s *Sample) Forecast(marked func(sitegraph.Vertex) bool, confidence float64) func(Effort) int {
	hits := 0
	for rank := range s.size {
		if marked(s.At(rank)) {
			hits++
		}
	}
	return func(at Effort) int {
		_, high := testers.ShareBounds(s.graph.Listed(), at.Sampled, at.hits(hits, s.size, at.Sampled), confidence)
		return high
	}
}
