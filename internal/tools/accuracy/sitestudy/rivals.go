package sitestudy

import (
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// A curve holds, for each number of fetches from 0, how many listed pages are
// not yet proved reachable.
type curve []int

func (c curve) at(fetches int) int { return c[min(fetches, len(c)-1)] }

// A siteMap is a site's graph as breadth-first search meets it from the start.
type siteMap struct {
	targets [][]int
	parent  []int
	listed  []bool
	n       int
}

// mapOf reads a site breadth-first, up to a number of URLs, as it may be endless.
func mapOf(site *sites.Site, most int) siteMap {
	listed := map[string]bool{}
	for i := range site.Listed {
		listed[site.ListedPath(i)] = true
	}
	m := siteMap{parent: []int{-1}, listed: []bool{listed[site.Start]}, n: site.Listed}
	paths, numbers := []string{site.Start}, map[string]int{site.Start: 0}
	for v := 0; v < min(len(paths), most); v++ {
		var targets []int
		seen := map[int]bool{}
		for _, path := range site.Targets(paths[v]) {
			to, ok := numbers[path]
			if !ok {
				to, numbers[path] = len(paths), len(paths)
				paths, m.parent, m.listed = append(paths, path), append(m.parent, v), append(m.listed, listed[path])
			}
			if !seen[to] {
				seen[to], targets = true, append(targets, to)
			}
		}
		m.targets = append(m.targets, targets)
	}
	return m
}

// follow returns the curve of a crawler that fetches whatever next returns,
// until that is -1. It tells cleared of each listed page that it proves reachable.
func (m siteMap) follow(budget int, next func() int, cleared func(v int)) curve {
	reached := make([]bool, len(m.parent))
	unseen := m.n
	reach := func(v int) {
		if !reached[v] && m.listed[v] {
			unseen--
			cleared(v)
		}
		reached[v] = true
	}
	reach(0)
	c := curve{unseen}
	for v := next(); v >= 0 && len(c) <= budget; v = next() {
		for _, to := range m.targets[v] {
			reach(to)
		}
		c = append(c, unseen)
	}
	return c
}

func (m siteMap) breadthFirst(budget int) curve {
	v := -1
	return m.follow(budget, func() int {
		if v++; v < len(m.targets) {
			return v
		}
		return -1
	}, func(int) {})
}

// informed is a crawler that knows the graph. It heads for the page with the
// most unseen listed targets for each fetch that it takes to get there.
func (m siteMap) informed(budget int) curve {
	gain, sources := make([]int, len(m.targets)), make([][]int, len(m.parent))
	for v, targets := range m.targets {
		for _, to := range targets {
			if sources[to] = append(sources[to], v); m.listed[to] {
				gain[v]++
			}
		}
	}
	fetched := make([]bool, len(m.targets))
	cost, first := make([]int, len(m.targets)), make([]int, len(m.targets))
	next := func() int {
		best := -1
		for v := range m.targets { // a parent comes before its children
			if cost[v], first[v] = 1, v; v > 0 && !fetched[m.parent[v]] {
				cost[v], first[v] = cost[m.parent[v]]+1, first[m.parent[v]]
			}
			if gain[v] > 0 && (best < 0 || gain[v]*cost[best] > gain[best]*cost[v]) {
				best = v
			}
		}
		if best < 0 {
			return -1
		}
		fetched[first[best]] = true
		return first[best]
	}
	return m.follow(budget, next, func(v int) {
		for _, from := range sources[v] {
			gain[from]--
		}
	})
}
