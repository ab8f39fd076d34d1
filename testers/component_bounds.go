package testers

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// A countRange is a pair of bounds that hold whatever the unread vertices contain.
type countRange struct{ low, high float64 }

func (r countRange) exact() bool { return r.low == r.high }

// A componentCensus is what the reader proves about the components that hold a page.
type componentCensus struct {
	components countRange
	// treeWeight bounds the weight of a minimum spanning tree, if weights
	// matter and the pages are connected.
	treeWeight countRange
	// island is the smallest component known in full, if a page is known to lie outside it.
	island *Witness
	// whole is set if every edge is known.
	whole bool
}

// settled reports whether no more reading could change the census.
func (c componentCensus) settled() bool { return c.components.exact() && c.treeWeight.exact() }

// A part is a set of vertices that known edges join.
type part struct {
	parent, size int32
	hasPage      bool
	mayHavePage  bool
	open         bool // a member is unread or unknown
}

// A partition is a union-find structure that counts its parts by kind.
type partition struct {
	parts []part
	// closed and open count the parts known to hold a page, possible those that may.
	closed, open, possible int
}

func (p *partition) add(one part) int32 {
	one.parent, one.size = int32(len(p.parts)), 1
	p.parts = append(p.parts, one)
	p.count(one, 1)
	return one.parent
}

func (p *partition) count(one part, change int) {
	switch {
	case one.hasPage && one.open:
		p.open += change
	case one.hasPage:
		p.closed += change
	}
	if one.mayHavePage {
		p.possible += change
	}
}

func (p *partition) root(i int32) int32 {
	for p.parts[i].parent != i {
		p.parts[i].parent = p.parts[p.parts[i].parent].parent
		i = p.parts[i].parent
	}
	return i
}

func (p *partition) join(i, j int32) {
	into, from := &p.parts[p.root(i)], &p.parts[p.root(j)]
	if into == from {
		return
	}
	if into.size < from.size {
		into, from = from, into
	}
	p.count(*into, -1)
	p.count(*from, -1)
	from.parent = into.parent
	into.size += from.size
	into.hasPage = into.hasPage || from.hasPage
	into.mayHavePage = into.mayHavePage || from.mayHavePage
	into.open = into.open || from.open
	p.count(*into, 1)
}

// bounds are those on the number of components: the open parts may all be one.
func (p *partition) bounds() countRange {
	return countRange{float64(p.closed + min(p.open, 1)), float64(p.possible)}
}

// census runs Kruskal's algorithm over the known edges. A spanning tree has one
// edge heavier than i for each component at level i but the first, so its
// weight is the sum of those counts over the levels.
func (a *undirectedRun) census() componentCensus {
	p, joins := a.singletons()
	slices.SortFunc(joins, func(x, y partJoin) int { return cmp.Compare(x.weight, y.weight) })
	c := componentCensus{whole: a.listed == a.n && a.unknowns == 0 && len(p.parts) == len(a.vertices)}
	level := 0
	riseTo := func(next int) {
		b, passed := p.bounds(), float64(next-level)
		c.treeWeight.low += passed * max(b.low-1, 0)
		c.treeWeight.high += passed * max(b.high-1, 0)
		level = next
	}
	for _, j := range joins {
		riseTo(int(j.weight))
		p.join(j.from, j.to)
	}
	riseTo(a.maxWeight)
	if c.components = p.bounds(); c.components.low > 1 {
		c.island = a.smallestIsland(p)
	}
	return c
}

type partJoin struct{ from, to, weight int32 }

// singletons makes a part of each vertex seen, first the read ones in the
// reader's order, and lists the known edges between them.
func (a *undirectedRun) singletons() (*partition, []partJoin) {
	p := &partition{possible: a.n - a.listed}
	for i, v := range a.vertices {
		p.add(part{hasPage: a.isPage(v), mayHavePage: a.mayBePage(v), open: a.answers[i].Unknown})
	}
	var joins []partJoin
	unread := map[oracle.Vertex]int32{}
	for from, answer := range a.answers {
		for i, t := range answer.Targets {
			to, ok := a.index[t]
			if !ok {
				to, ok = unread[t]
			}
			if !ok {
				to = p.add(part{mayHavePage: a.mayBePage(t), open: true})
				unread[t] = to
				if a.isListed(t) {
					p.possible-- // it was counted among the unseen
				}
			}
			joins = append(joins, partJoin{int32(from), to, int32(a.weight(answer, i))})
		}
	}
	return p, joins
}

func (a *undirectedRun) smallestIsland(p *partition) *Witness {
	best := int32(-1)
	for i, one := range p.parts {
		if one.parent == int32(i) && one.hasPage && !one.open && (best < 0 || one.size < p.parts[best].size) {
			best = int32(i)
		}
	}
	var w Witness
	for i, v := range a.vertices {
		if p.root(int32(i)) == best {
			w.Vertices = append(w.Vertices, v)
		}
	}
	slices.Sort(w.Vertices)
	for _, v := range w.Vertices {
		for _, t := range a.answer(v).Targets {
			if v < t {
				w.Edges = append(w.Edges, oracle.Edge{From: v, To: t})
			}
		}
	}
	return &w
}
