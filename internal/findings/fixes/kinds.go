package fixes

import (
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A section is a kind of page, with what the run read of it.
type section struct {
	*urlshape.Section
	// read counts its live pages that were read, apart from those of old versions.
	read int
}

// kinds says which section each page is in.
type kinds struct {
	graph    *sitegraph.Graph
	learnt   *urlshape.Sections
	sections []*section
	// outside holds the pages that are not on the list, if there is one.
	outside *section
	// live counts all the live pages that were read.
	live int
}

// allURLs lets sections be learnt on a site with no list.
type allURLs struct{ *sitegraph.Graph }

func (a allURLs) Listed() int { return a.Len() }

func newKinds(run *findings.Run) kinds {
	k := kinds{graph: run.Graph, learnt: run.Kinds, outside: &section{Section: &urlshape.Section{}}}
	if k.learnt == nil {
		k.learnt = urlshape.LearnSections(allURLs{run.Graph}, urlshape.Names{})
	}
	for _, s := range k.learnt.All {
		k.sections = append(k.sections, &section{Section: s})
	}
	editions := run.Graph.Editions()
	for _, p := range run.Graph.Pages() {
		if p.Live() && !run.Graph.Allowed(p.Vertex) && (len(editions.All()) == 0 || !editions.IsOld(run.Graph.URL(p.Vertex))) {
			k.sectionOf(p.Vertex).read++
			k.live++
		}
	}
	return k
}

func (k kinds) sectionOf(v vertex) *section {
	if k.graph.Listed() > 0 && !k.graph.IsListed(v) {
		return k.outside
	}
	return k.sections[k.learnt.Of(v).ID]
}

// bySection groups pages by section. The sections with only a few of them make one more group.
func (k kinds) bySection(pages []vertex, few int) (groups [][]vertex) {
	var rest []vertex
	for _, group := range groupBy(pages, k.sectionOf) {
		if len(group) > few {
			groups = append(groups, group)
		} else {
			rest = append(rest, group...)
		}
	}
	if len(rest) > 0 {
		groups = append(groups, rest)
	}
	return groups
}

// commonSection returns the section that holds all of some pages, or nil.
func (k kinds) commonSection(pages []vertex) *section {
	s := k.sectionOf(pages[0])
	for _, v := range pages {
		if k.sectionOf(v) != s {
			return nil
		}
	}
	return s
}

// isMost reports whether some pages are so many of a section's that its template is likely at fault.
func (s *section) isMost(pages int) bool {
	const fewest = 3
	return pages >= fewest && 2*pages > s.read
}
