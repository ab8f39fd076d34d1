package audit

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// suspectFlag is no fault: the search found no path to the URL, but there may be one.
const suspectFlag = "suspect"

// A flag is the URLs that are proved to have one fault.
type flag struct {
	name string
	has  []bool // by vertex
}

// A Mark is a measure that a URL has itself, or being a suspect.
type Mark struct {
	flag
	// Rule is nil for suspects.
	Rule *rules.Rule
}

// Name is the mark's among the [Site.Flags].
func (m Mark) Name() string { return m.name }

// setFlags gives a fault's flag to its URL, or to the pages that carry it if
// that URL is no vertex.
func (s *Site) setFlags() {
	g := s.Graph
	named := func(name string) flag {
		if i := slices.IndexFunc(s.flags, func(f flag) bool { return f.name == name }); i >= 0 {
			return s.flags[i]
		}
		s.flags = append(s.flags, flag{name, make([]bool, g.Len())})
		return s.flags[len(s.flags)-1]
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
		if own && rule.Measure > 0 && !slices.ContainsFunc(s.Marks, func(m Mark) bool { return m.name == f.name }) {
			s.Marks = append(s.Marks, Mark{f, rule})
		}
	}
	if len(s.Result.Suspects) > 0 {
		f := named(suspectFlag)
		for _, v := range s.Result.Suspects {
			f.has[v] = true
		}
		s.Marks = append(s.Marks, Mark{flag: f})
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
	return slices.ContainsFunc(s.Marks, func(m Mark) bool { return m.Rule != nil && m.has[v] })
}
