package sites

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

// A Structure is a site's whole link graph, with its true figures. It shares no code with the survey.
type Structure struct {
	// Paths names the vertices. The listed ones come first.
	Paths   []string
	Targets [][]int32
	// Depths are clicks from the start, or -1.
	Depths []int
	// Endless is set if the site has facets without end. Those are then left off past some depth.
	Endless bool
	listed  int
	index   map[string]int32
}

// Structure reads the whole site.
func (s *Site) Structure() *Structure {
	const deepestFacet = 10
	st := &Structure{listed: s.Listed, index: map[string]int32{}}
	for i := range s.Listed {
		st.vertex(s.ListedPath(i))
	}
	read := func(v int32) {
		page, seen := s.Page(st.Paths[v]), map[int32]bool{v: true}
		paths := []string{page.Location}
		for _, link := range page.Links {
			paths = append(paths, link.URL)
		}
		targets := []int32{}
		for _, path := range paths {
			if path == "" {
				continue
			}
			if to := st.vertex(path); !seen[to] {
				seen[to], targets = true, append(targets, to)
			}
		}
		st.Targets[v] = targets
	}
	start := st.vertex(s.Start)
	st.Depths[start] = 0
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if strings.Contains(st.Paths[v], "filter=") && st.Depths[v] >= deepestFacet {
			st.Endless, st.Targets[v] = true, []int32{}
			continue
		}
		read(v)
		for _, to := range st.Targets[v] {
			if st.Depths[to] < 0 {
				st.Depths[to], queue = st.Depths[v]+1, append(queue, to)
			}
		}
	}
	for v := 0; v < len(st.Paths); v++ {
		if st.Targets[v] == nil && !strings.Contains(st.Paths[v], "filter=") {
			read(int32(v))
		}
	}
	return st
}

func (st *Structure) vertex(path string) int32 {
	v, ok := st.index[path]
	if !ok {
		v = int32(len(st.Paths))
		st.index[path], st.Paths, st.Targets, st.Depths = v, append(st.Paths, path), append(st.Targets, nil), append(st.Depths, -1)
	}
	return v
}

// Find returns the vertex of a path, or -1.
func (st *Structure) Find(path string) int {
	if v, ok := st.index[path]; ok {
		return int(v)
	}
	return -1
}

// Within counts the listed pages that are at most so many clicks from the start.
func (st *Structure) Within(clicks int) (count int) {
	for _, depth := range st.Depths[:st.listed] {
		if depth >= 0 && depth <= clicks {
			count++
		}
	}
	return count
}

// LinkedFrom counts, for each vertex, the listed pages that link to it.
func (st *Structure) LinkedFrom() []int {
	counts := make([]int, len(st.Paths))
	for _, targets := range st.Targets[:st.listed] {
		for _, to := range targets {
			counts[to]++
		}
	}
	return counts
}

// Equity returns the PageRank of each vertex, for a surfer who restarts at a listed page.
func (st *Structure) Equity() []float64 {
	const damping, steps = 0.85, 120
	rank := make([]float64, len(st.Paths))
	for range steps {
		next, followed := make([]float64, len(rank)), 0.0
		for v, targets := range st.Targets {
			for _, to := range targets {
				share := damping * rank[v] / float64(len(targets))
				next[to], followed = next[to]+share, followed+share
			}
		}
		for v := range st.listed {
			next[v] += (1 - followed) / float64(st.listed)
		}
		rank = next
	}
	return rank
}

// Core counts the listed pages in the strong component of a vertex.
func (st *Structure) Core(pivot int) (count int) {
	sources := make([][]int32, len(st.Paths))
	for v, targets := range st.Targets {
		for _, to := range targets {
			sources[to] = append(sources[to], int32(v))
		}
	}
	from, to := reach(st.Targets, pivot), reach(sources, pivot)
	for v := range st.listed {
		if from[v] && to[v] {
			count++
		}
	}
	return count
}

func reach(edges [][]int32, start int) []bool {
	seen := make([]bool, len(edges))
	seen[start] = true
	for queue := []int32{int32(start)}; len(queue) > 0; queue = queue[1:] {
		for _, to := range edges[queue[0]] {
			if !seen[to] {
				seen[to], queue = true, append(queue, to)
			}
		}
	}
	return seen
}

// Within counts the listed pages that are at most so many clicks from the start. It reads
// only the pages nearer than that, and takes any path with a query to be unlisted.
func (s *Site) Within(clicks int) (count int) {
	seen, level := map[string]bool{s.Start: true}, []string{s.Start}
	for range clicks {
		var next []string
		for _, path := range level {
			page := s.Page(path)
			for _, link := range append(page.Links, crawl.Link{URL: page.Location}) {
				if link.URL != "" && !seen[link.URL] {
					seen[link.URL], next = true, append(next, link.URL)
				}
			}
		}
		level = next
	}
	for path := range seen {
		if !strings.Contains(path, "?") {
			count++
		}
	}
	return count
}
