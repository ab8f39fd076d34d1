package audit

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// suspectFlag is no fault: the search found no path to the URL, but there may be one.
const suspectFlag = "suspect"

// A flag is the URLs that are proved to have one fault.
type flag struct {
	name string
	has  []bool // by vertex
	// isMeasure is set if the URLs themselves count in a measure.
	isMeasure bool
}

// setFlags gives a fault's flag to its URL, or to the pages that carry it if
// that URL is no vertex.
func (s *Site) setFlags() {
	g := s.Graph
	named := func(name string) *flag {
		if i := slices.IndexFunc(s.flags, func(f flag) bool { return f.name == name }); i >= 0 {
			return &s.flags[i]
		}
		s.flags = append(s.flags, flag{name: name, has: make([]bool, g.Len())})
		return &s.flags[len(s.flags)-1]
	}
	for _, t := range s.Result.Checks {
		rule, faults := t.Rule, s.Result.Faults(t)
		if len(faults) == 0 {
			continue
		}
		f, own := named(cmp.Or(rule.Flag, rule.Name)), true
		for _, fault := range faults {
			if fault.Vertex != sitegraph.None {
				f.has[fault.Vertex] = true
				continue
			}
			own = false
			for _, v := range fault.Pages {
				f.has[v] = true
			}
		}
		f.isMeasure = f.isMeasure || own && rule.Measure > 0
	}
	if len(s.Result.Suspects) > 0 {
		f := named(suspectFlag)
		for _, v := range s.Result.Suspects {
			f.has[v] = true
		}
	}
}

// Flags names the faults that v is proved to have, and says if it is a suspect.
func (s *Site) Flags(v Vertex) []string {
	var names []string
	for _, f := range s.flags {
		if f.has[v] {
			names = append(names, f.name)
		}
	}
	return names
}

// Faulty reports whether v counts in a measure.
func (s *Site) Faulty(v Vertex) bool {
	return slices.ContainsFunc(s.flags, func(f flag) bool { return f.isMeasure && f.has[v] })
}
