package audit

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/analysis"
)

// A Precision says how a figure stands to the truth.
type Precision string

// The precisions.
const (
	Exactly Precision = "exact"
	AtLeast Precision = "at least"
	AtMost  Precision = "at most"
)

// DepthIs is the precision of depths: an unfetched page may hold a shorter way.
func (s *Site) DepthIs() Precision {
	if s.Graph.Closed() {
		return Exactly
	}
	return AtMost
}

// InLinksAre is the precision of counts of links: an unfetched page may hold more.
func (s *Site) InLinksAre() Precision {
	if s.Graph.Complete() {
		return Exactly
	}
	return AtLeast
}

// leaders is the length of a ranking of pages.
const leaders = 20

// Structure sums up how a site is built. What the run does not support is nil.
type Structure struct {
	URLs  int `json:"urls"`
	Links int `json:"links"`
	// Depth covers the URLs with a known path, and OutLinks the HTML pages that were read.
	Depth    Distribution `json:"depth"`
	InLinks  Distribution `json:"in-links"`
	OutLinks Distribution `json:"out-links"`

	Components *ComponentCount `json:"components"`
	BowTie     *BowTie         `json:"bow-tie"`
	PageRank   []Ranked        `json:"pagerank"`
	NewLinks   []NewLink       `json:"suggested-links"`
	Dominators []Dominator     `json:"dominators"`
}

// A Distribution holds pairs of a value and the number of URLs that have it, in ascending order.
type Distribution struct {
	Precision Precision `json:"precision"`
	Counts    [][2]int  `json:"counts"`
}

// A ComponentCount is the number of strong components, and the size of the largest.
type ComponentCount struct {
	Count   int `json:"count"`
	Largest int `json:"largest"`
}

// A BowTie counts the URLs in each [analysis.Region].
type BowTie struct {
	Core     int `json:"core"`
	In       int `json:"in"`
	Out      int `json:"out"`
	Detached int `json:"detached"`
}

// Ranked is a URL with its PageRank.
type Ranked struct {
	URL  string  `json:"url"`
	Rank float64 `json:"rank"`
}

// A NewLink is a link to add.
type NewLink struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// A Dominator is a page without which so many listed URLs would be unreachable.
type Dominator struct {
	URL        string `json:"url"`
	Dependants int    `json:"dependants"`
}

// Structure sums up how the site is built.
func (s *Site) Structure() Structure {
	g := s.Graph
	st := Structure{
		URLs: g.Len(), Links: s.Links,
		Depth:   s.distribution(s.DepthIs(), func(v Vertex) (int, bool) { return int(s.Paths.Depth[v]), s.Paths.Reaches(v) }),
		InLinks: s.distribution(s.InLinksAre(), func(v Vertex) (int, bool) { return len(s.In.Targets(v)), true }),
		OutLinks: s.distribution(Exactly, func(v Vertex) (int, bool) {
			return len(g.Targets(v)), g.Known(v) && g.Page(v).Live()
		}),
		Dominators: s.ChiefDominators(),
	}
	w := s.Whole
	if w == nil {
		return st
	}
	st.Components = &ComponentCount{len(w.Components.Sizes), int(slices.Max(w.Components.Sizes))}
	var sizes [analysis.Core + 1]int
	for _, region := range w.Regions {
		sizes[region]++
	}
	st.BowTie = &BowTie{sizes[analysis.Core], sizes[analysis.In], sizes[analysis.Out], sizes[analysis.Detached]}
	ranked := slices.SortedFunc(s.Vertices(), func(a, b Vertex) int { return cmp.Or(cmp.Compare(w.Ranks[b], w.Ranks[a]), cmp.Compare(a, b)) })
	for _, v := range prose.First(ranked, leaders) {
		st.PageRank = append(st.PageRank, Ranked{g.URL(v), w.Ranks[v]})
	}
	if g.Listed() > 0 {
		st.NewLinks = make([]NewLink, len(w.NewLinks))
		for i, edge := range w.NewLinks {
			st.NewLinks[i] = NewLink{g.URL(edge.From), g.URL(edge.To)}
		}
	}
	return st
}

func (s *Site) distribution(precision Precision, value func(Vertex) (int, bool)) Distribution {
	var counts []int
	for v := range s.Vertices() {
		if x, ok := value(v); ok {
			counts = append(counts, make([]int, max(0, x+1-len(counts)))...)
			counts[x]++
		}
	}
	d := Distribution{Precision: precision, Counts: [][2]int{}}
	for x, count := range counts {
		if count > 0 {
			d.Counts = append(d.Counts, [2]int{x, count})
		}
	}
	return d
}

// ChiefDominators ranks the pages that others hang from, home aside, or is nil if they are not known. It skips a
// page that carries most of the load of the one above it, or else one long
// pagination would fill the list.
func (s *Site) ChiefDominators() []Dominator {
	if s.Dependants == nil {
		return nil
	}
	var chiefs []Vertex
	for v := range s.Vertices() {
		above := s.dominators.Immediate[v]
		repeats := above != analysis.None && !s.Graph.IsHome(above) && 2*s.Dependants[v] >= s.Dependants[above]
		if s.Dependants[v] > 0 && !s.Graph.IsHome(v) && !repeats {
			chiefs = append(chiefs, v)
		}
	}
	slices.SortFunc(chiefs, func(a, b Vertex) int {
		return cmp.Or(cmp.Compare(s.Dependants[b], s.Dependants[a]), s.Result.ByPath(a, b))
	})
	dominators := []Dominator{}
	for _, v := range prose.First(chiefs, leaders) {
		dominators = append(dominators, Dominator{s.Graph.URL(v), int(s.Dependants[v])})
	}
	return dominators
}
