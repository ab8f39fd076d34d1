package rules

import "github.com/linksonde/linksonde/internal/site/sitegraph"

// A search is the Finder of a rule whose faults are found by going through all
// the pages read. It searches again only when more have come.
type search struct {
	site *Site
	find func() []Fault
	// evidence may be nil, if a fault has no place in a page.
	evidence func(f Fault, page sitegraph.Vertex) []Evidence

	pages  int // read at the last search
	faults []Fault
	urls   map[string]bool
}

func (s *search) Faults() []Fault {
	if read := len(s.site.Graph.Pages()); s.urls == nil || s.pages != read {
		s.pages, s.faults, s.urls = read, s.find(), map[string]bool{}
		for _, f := range s.faults {
			s.urls[f.URL] = true
		}
	}
	return s.faults
}

func (s *search) Count() (int, bool) { return len(s.Faults()), s.site.Whole() }

func (s *search) Truth(url string) Truth {
	s.Faults()
	switch {
	case s.urls[url]:
		return Yes
	case s.site.Whole():
		return No
	}
	return Maybe
}

func (s *search) Evidence(f Fault, page sitegraph.Vertex) []Evidence {
	if s.evidence == nil {
		return nil
	}
	return s.evidence(f, page)
}

// ownFault is a fault of the page v itself.
func ownFault(g *sitegraph.Graph, v sitegraph.Vertex, detail string) Fault {
	return Fault{URL: g.URL(v), Vertex: v, Detail: detail, Pages: []sitegraph.Vertex{v}}
}

// linkedFrom returns a fault for each of some targets, with the pages that link or redirect to it.
func linkedFrom(g *sitegraph.Graph, targets []sitegraph.Vertex) []Fault {
	if len(targets) == 0 {
		return nil
	}
	faults, place := make([]Fault, len(targets)), make([]int32, g.Len())
	for i, v := range targets {
		faults[i], place[v] = Fault{URL: g.URL(v), Vertex: v}, int32(i+1)
	}
	for _, p := range g.Pages() {
		for _, to := range p.Linked() {
			if i := place[to] - 1; i >= 0 {
				faults[i].Pages = append(faults[i].Pages, p.Vertex)
			}
		}
	}
	return faults
}
