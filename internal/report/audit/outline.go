package audit

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A few pages are too few to stand for a section, or to be said to hang from a link.
const few = 5

// A NodeKind says what the pages of a [Node] have in common.
type NodeKind int

// The kinds of node.
const (
	HomePage NodeKind = iota
	OneSection
	// OtherSections holds the sections that have no node of their own.
	OtherSections
	// Pagination holds unlisted later pages of lists, and Unlisted the other unlisted URLs.
	Pagination
	Unlisted
)

// A Reach says whether links lead from home to most pages of a node.
type Reach int

// The reaches. A node is Suspected if its sampled pages are suspects, and
// NotChecked if nobody looked for a path to its pages.
const (
	Reached Reach = iota
	CutOff
	Suspected
	NotChecked
)

// A Node is a part of a site in its [Outline].
type Node struct {
	Kind NodeKind
	// Section is the node's own, or for pagination that of the first pages. It may be nil.
	Section *urlshape.Section
	// Sections is how many it holds, and Pages how many URLs.
	Sections, Pages int
	// Orphans is the number of its pages that are proved to have no path from home.
	Orphans int
	Reach   Reach
	// Depth is the median of the known depths of its pages, and Nearest the least. Both are zero if none is known.
	Depth, Nearest int
	// Ways holds, for each other node, the share of this one's pages whose shortest known path comes from it.
	Ways map[*Node]float64
	// Hub is the page that most of those paths come from, or None.
	Hub Vertex
	// Links holds, for each other node, the mean number of links to it from a page of this one that was read.
	Links map[*Node]float64
	// Gateway is a page on every path to nearly all of the node, and OnlyLink the one
	// page that leads to the gateway. Either is None if there is none, or it is not proved.
	Gateway, OnlyLink Vertex

	reached []Vertex
}

// An Outline is a site as a few nodes.
type Outline struct {
	// Nodes has home first, and then the largest.
	Nodes []*Node
	of    []*Node
}

// NodeOf returns the node of a URL. It is nil for an unlisted error, redirect or file.
func (o *Outline) NodeOf(v Vertex) *Node { return o.of[v] }

// allURLs lets sections be learnt on a site with no list.
type allURLs struct{ *sitegraph.Graph }

func (a allURLs) Listed() int { return a.Len() }

// Outline sums up the site in home, so many sections, and the nodes for what is left.
func (s *Site) Outline(sections int) *Outline {
	o := s.sortIntoNodes(sections)
	for _, v := range s.Paths.Order {
		if n := o.of[v]; n != nil {
			n.reached = append(n.reached, v)
		}
	}
	s.findWays(o)
	s.findLinks(o)
	s.findReaches(o)
	if s.Dependants != nil {
		s.findGateways(o)
	}
	return o
}

func (s *Site) sortIntoNodes(most int) *Outline {
	g, kinds := s.Graph, s.Result.Kinds
	sorted := g.Listed()
	if kinds == nil {
		kinds, sorted = urlshape.LearnSections(allURLs{g}, urlshape.Names{}), g.Len()
	}
	o := &Outline{of: make([]*Node, g.Len())}
	add := func(kind NodeKind, section *urlshape.Section) *Node {
		o.Nodes = append(o.Nodes, &Node{
			Kind: kind, Section: section, Ways: map[*Node]float64{}, Links: map[*Node]float64{},
			Hub: sitegraph.None, Gateway: sitegraph.None, OnlyLink: sitegraph.None,
		})
		return o.Nodes[len(o.Nodes)-1]
	}
	home, others, unlisted := add(HomePage, nil), add(OtherSections, nil), add(Unlisted, nil)
	own, pagers := make([]*Node, len(kinds.All)), map[*urlshape.Section]*Node{nil: add(Pagination, nil)}
	ranked := s.rankSections(kinds, sorted)
	for i, section := range ranked {
		own[section.ID] = others
		if i < most || len(ranked) == most+1 {
			own[section.ID] = add(OneSection, section)
		}
		own[section.ID].Sections++
	}
	pagerOf := func(firstPath string) *Node {
		v := g.Find(s.Result.Origin() + firstPath)
		if v == sitegraph.None || int(v) >= sorted {
			return pagers[nil]
		}
		section := own[kinds.Of(v).ID].Section
		if pagers[section] == nil {
			pagers[section] = add(Pagination, section)
		}
		return pagers[section]
	}
	for v := range s.Vertices() {
		if g.IsListed(v) && int(v) < sorted {
			o.of[v] = own[kinds.Of(v).ID]
			o.of[v].Pages++
			continue
		}
		firstPath, later := urlshape.FirstPage(g.Path(v))
		switch {
		case g.Known(v) && !g.Page(v).Live():
			continue
		case later:
			o.of[v] = pagerOf(firstPath)
		case int(v) < sorted:
			o.of[v] = own[kinds.Of(v).ID]
		default:
			o.of[v] = unlisted
		}
		o.of[v].Pages++
	}
	// Home still counts in its section, so that a section has one size wherever it is shown.
	for _, v := range g.Home() {
		o.of[v], home.Pages = home, 1
	}
	used := map[*Node]bool{}
	for v, n := range o.of {
		if v == 0 || n != o.of[v-1] {
			used[n] = true
		}
	}
	slices.SortStableFunc(o.Nodes[1:], func(a, b *Node) int { return cmp.Compare(b.Pages, a.Pages) })
	o.Nodes = slices.DeleteFunc(o.Nodes, func(n *Node) bool { return !used[n] })
	return o
}

// orphans are the listed pages that are proved to have no path from home.
func (s *Site) orphans() []Vertex {
	if c := s.Result.Check(rules.Unreachable.Name); c != nil {
		return c.Pages
	}
	return nil
}

// rankSections puts first the sections that are cut off, then those that lead to most other pages or have most pages.
func (s *Site) rankSections(kinds *urlshape.Sections, sorted int) []*urlshape.Section {
	orphans, weights := make([]int, len(kinds.All)), make([]int, len(kinds.All))
	for _, v := range s.orphans() {
		if int(v) < sorted {
			orphans[kinds.Of(v).ID]++
		}
	}
	for _, v := range s.Paths.Order {
		from := s.Paths.Parent[v]
		if from != analysis.None && int(max(from, v)) < sorted && !s.Graph.IsHome(from) && kinds.Of(from) != kinds.Of(v) {
			weights[kinds.Of(from).ID]++
		}
	}
	for _, section := range kinds.All {
		weights[section.ID] += section.Listed
		if section.Listed >= few && 2*orphans[section.ID] > section.Listed {
			weights[section.ID] += s.Graph.Len()
		}
	}
	return slices.SortedStableFunc(slices.Values(kinds.All), func(a, b *urlshape.Section) int { return cmp.Compare(weights[b.ID], weights[a.ID]) })
}

// findWays sets each node's depth and ways in. It goes by the sample where that has enough
// pages, as the other pages with a known path are mostly those near home.
func (s *Site) findWays(o *Outline) {
	// cameFrom is the last page of another node on the path to a URL.
	cameFrom := make([]Vertex, len(o.of))
	for _, v := range s.Paths.Order {
		cameFrom[v] = sitegraph.None
		if from := s.Paths.Parent[v]; from != analysis.None {
			cameFrom[v] = from
			if o.of[from] == nil || o.of[from] == o.of[v] {
				cameFrom[v] = cameFrom[from]
			}
		}
	}
	sampled := map[*Node][]Vertex{}
	for _, v := range s.Result.Sample {
		if s.Paths.Reaches(v) {
			sampled[o.of[v]] = append(sampled[o.of[v]], v)
		}
	}
	for _, n := range o.Nodes {
		pages := n.reached
		if len(sampled[n]) >= few && !s.Graph.Closed() {
			pages = slices.SortedFunc(slices.Values(sampled[n]), s.Result.ByDepth)
		}
		if len(pages) == 0 || n.Kind == HomePage {
			continue
		}
		n.Depth, n.Nearest = int(s.Paths.Depth[pages[len(pages)/2]]), int(s.Paths.Depth[n.reached[0]])
		through := map[Vertex]int{}
		for _, v := range pages {
			from := cameFrom[v]
			if from == sitegraph.None || o.of[from] == n {
				continue
			}
			n.Ways[o.of[from]] += 1 / float64(len(pages))
			if through[from]++; 2*through[from] > len(pages) {
				n.Hub = from
			}
		}
	}
}

func (s *Site) findLinks(o *Outline) {
	read := map[*Node]float64{}
	for _, p := range s.Graph.Pages() {
		from := o.of[p.Vertex]
		if from == nil || !p.Live() {
			continue
		}
		read[from]++
		for _, v := range p.Linked() {
			if to := o.of[v]; to != nil && to != from {
				from.Links[to]++
			}
		}
	}
	for _, n := range o.Nodes {
		for to := range n.Links {
			n.Links[to] /= read[n]
		}
	}
}

// findReaches also drops the nodes whose pages have no path and need none, such as redirect stubs.
func (s *Site) findReaches(o *Outline) {
	count := func(vs []Vertex) map[*Node]int {
		counts := map[*Node]int{}
		for _, v := range vs {
			counts[o.of[v]]++
		}
		return counts
	}
	orphans, suspects := count(s.orphans()), count(s.Result.Suspects)
	for _, n := range o.Nodes {
		n.Orphans = orphans[n]
		switch {
		case n.Orphans > len(n.reached):
			n.Reach = CutOff
		case len(n.reached) > 0:
			n.Reach = Reached
		case suspects[n] > 0:
			n.Reach = Suspected
		default:
			n.Reach = NotChecked
		}
	}
	if s.Graph.Closed() {
		o.Nodes = slices.DeleteFunc(o.Nodes, func(n *Node) bool { return n.Reach == NotChecked })
	}
}

func (s *Site) findGateways(o *Outline) {
	// top is the first page after home that is on every path to a URL. It may be the URL itself.
	top := make([]Vertex, len(o.of))
	for _, v := range s.Paths.Order {
		top[v] = v
		if above := s.dominators.Immediate[v]; above != analysis.None && !s.Graph.IsHome(above) {
			top[v] = top[above]
		}
	}
	for _, n := range o.Nodes {
		if len(n.reached) < few || n.Reach != Reached {
			continue
		}
		behind := map[Vertex]int{}
		for _, v := range n.reached {
			behind[top[v]]++
		}
		for gateway, count := range behind {
			if 10*count < 9*len(n.reached) || s.Graph.IsHome(gateway) {
				continue
			}
			n.Gateway = gateway
			outside := slices.DeleteFunc(slices.Clone(s.In.Targets(gateway)), func(v Vertex) bool { return !s.Paths.Reaches(v) || top[v] == gateway })
			if len(outside) == 1 {
				n.OnlyLink = outside[0]
			}
		}
	}
}
