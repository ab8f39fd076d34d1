package shape

import (
	"cmp"
	"maps"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

const (
	// choosers is how many pages of the sample choose the most linked URLs. The rest of the sample
	// bounds their in-links, as a bound from the pages that chose them would be too high.
	choosers = 24
	// A section's flows come from its part of the sample if that has fewSampled pages, and else from all its pages read.
	fewSampled = 5
	maxFlows   = 2000
)

// linkedFrom bounds how many listed pages link to each of the most linked URLs.
func (s *site) linkedFrom() []result.LinkedFrom {
	unread := s.count(func(v vertex) bool { return !s.Known(v) })
	chosen := min(choosers, s.sample.Size())
	counts := map[vertex]int{}
	if unread == 0 {
		counts = s.mostLinked()
	}
	for rank := 0; rank < chosen && unread > 0; rank++ {
		for _, to := range s.Targets(s.sample.At(rank)) {
			counts[to]++
		}
	}
	linked := []result.LinkedFrom{}
	for _, to := range highest(counts, leaders) {
		known := s.listedSources(to)
		bounds := exactly(known)
		if unread > 0 && counts[to] < 2 {
			continue
		} else if unread > 0 {
			bounds.Certain.High += unread
			bounds.Likely = s.sampledSources(to, chosen, counts[to]).Within(bounds.Certain)
		}
		linked = append(linked, result.LinkedFrom{URL: s.URL(to), Bounds: bounds})
	}
	slices.SortStableFunc(linked, func(a, b result.LinkedFrom) int { return b.Likely.Low - a.Likely.Low })
	return linked
}

// listedSources counts the listed pages that are known to link to v.
func (s *site) listedSources(v vertex) int {
	count, _ := slices.BinarySearch(s.in.Targets(v), vertex(s.Listed())) // listed vertices come first
	return count
}

// mostLinked returns the in-links of the URLs that have the most, and of a few more.
func (s *site) mostLinked() map[vertex]int {
	counts, least := map[vertex]int{}, 1
	for v := range vertex(s.Len()) {
		if count := s.listedSources(v); count >= least {
			counts[v] = count
		}
		if len(counts) > 4*leaders {
			kept := highest(counts, leaders)
			maps.DeleteFunc(counts, func(v vertex, _ int) bool { return !slices.Contains(kept, v) })
			least = counts[kept[leaders-1]] + 1
		}
	}
	return counts
}

// sampledSources bounds the pages that link to a URL, given that hits of the first so many sampled pages do.
func (s *site) sampledSources(to vertex, chosen, hits int) result.Interval {
	var truths []rules.Truth
	unknown := 0
	for rank := range s.sample.Size() {
		v, truth := s.sample.At(rank), rules.No
		if _, links := slices.BinarySearch(s.in.Targets(to), v); links {
			truth = rules.Yes
		} else if !s.Known(v) {
			truth = rules.Maybe
		}
		if rank >= chosen {
			truths = append(truths, truth)
		} else if truth == rules.Maybe {
			unknown++
		}
	}
	rest := measure.SampleBounds(s.Listed()-chosen, truths, 1-s.delta)
	return result.Interval{Low: rest.Low + hits, High: rest.High + hits + unknown}
}

// highest returns the keys with the highest values. Of equals, the lower vertex comes first.
func highest[N int | float64](values map[vertex]N, most int) []vertex {
	keys := slices.SortedFunc(maps.Keys(values), func(a, b vertex) int { return cmp.Or(cmp.Compare(values[b], values[a]), cmp.Compare(a, b)) })
	return keys[:min(len(keys), most)]
}

// typicalPages returns, by section, the pages that stand for it.
func (s *site) typicalPages() [][]vertex {
	sampled, read := make([][]vertex, len(s.sections.All)), make([][]vertex, len(s.sections.All))
	for _, p := range s.Pages() {
		if v := p.Vertex; s.IsListed(v) && s.Known(v) {
			read[s.sections.Of(v).ID] = append(read[s.sections.Of(v).ID], v)
		}
	}
	for rank := 0; rank < s.sample.Size() && !s.Complete(); rank++ {
		if v := s.sample.At(rank); s.Known(v) {
			sampled[s.sections.Of(v).ID] = append(sampled[s.sections.Of(v).ID], v)
		}
	}
	for id, section := range s.sections.All {
		if len(sampled[id]) >= fewSampled && len(read[id]) < section.Listed {
			read[id] = sampled[id]
		}
	}
	return read
}

func (s *site) flows() []result.Flow {
	flows := []result.Flow{}
	for from, pages := range s.typicalPages() {
		links := make([]int, len(s.sections.All))
		for _, v := range pages {
			for _, to := range s.Targets(v) {
				if s.IsListed(to) {
					links[s.sections.Of(to).ID]++
				}
			}
		}
		for to, count := range links {
			if count > 0 {
				flows = append(flows, result.Flow{From: s.sections.All[from].Pattern, To: s.sections.All[to].Pattern, Links: float64(count) / float64(len(pages))})
			}
		}
	}
	slices.SortStableFunc(flows, func(a, b result.Flow) int { return cmp.Compare(b.Links, a.Links) })
	return flows[:min(len(flows), maxFlows)]
}
