package audit

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// A folder with more pages than crowded is split by the first word of their
	// names, where at least smallestFamily share one.
	crowded        = 60
	smallestFamily = 5
	maxSubsections = 60
)

// A Section is the URLs whose paths begin alike.
type Section struct {
	// ID is unique in its tree.
	ID     int
	Prefix string
	Tally
	// Sections are the largest within it, and Pages the URLs that are in none of those.
	Sections []*Section
	Pages    []Vertex
}

// A Tally counts URLs, and those with the marks that a map shows. A URL counts
// for the first of its marks only.
type Tally struct {
	URLs, Orphans, Trapped, Broken, Suspects int
}

// Tally counts vs.
func (s *Site) Tally(vs []Vertex) Tally {
	t := Tally{URLs: len(vs)}
	for _, v := range vs {
		switch marks := s.marks[v]; {
		case marks&Orphan != 0:
			t.Orphans++
		case marks&Trapped != 0:
			t.Trapped++
		case marks&Broken != 0:
			t.Broken++
		case marks&Suspect != 0:
			t.Suspects++
		}
	}
	return t
}

// Sections returns the site as a tree of about so many sections, split from the top down.
func (s *Site) Sections(most int) *Section {
	all := slices.Collect(s.Vertices())
	queue := []*Section{{Tally: s.Tally(all), Pages: all}}
	for i := 0; i < len(queue) && len(queue) < most; i++ {
		s.split(queue[i])
		queue = append(queue, queue[i].Sections...)
	}
	for i, section := range queue {
		section.ID = i
	}
	return queue[0]
}

// All yields the section and all within it.
func (s *Section) All() iter.Seq[*Section] {
	return func(yield func(*Section) bool) {
		for queue := []*Section{s}; len(queue) > 0 && yield(queue[0]); {
			queue = append(queue[1:], queue[0].Sections...)
		}
	}
}

func (s *Site) split(section *Section) {
	folders, loose := s.group(section.Pages, section.Prefix, urlshape.Folder, 2)
	for len(folders) == 1 && len(loose) == 0 { // a folder that holds only a folder
		section.Prefix = folders[0].Prefix
		folders, loose = s.group(section.Pages, section.Prefix, urlshape.Folder, 2)
	}
	if len(loose) > crowded && strings.HasSuffix(section.Prefix, "/") {
		// One family alone says nothing about a folder.
		if families, rest := s.group(loose, section.Prefix, urlshape.Family, smallestFamily); len(families) > 1 {
			folders, loose = append(folders, families...), rest
		}
	}
	slices.SortStableFunc(folders, func(a, b *Section) int { return cmp.Compare(b.URLs, a.URLs) })
	section.Sections = first(folders, maxSubsections)
	for _, small := range folders[len(section.Sections):] {
		loose = append(loose, small.Pages...)
	}
	section.Pages = loose
}

// group makes a section of the URLs that share a next part, if there are enough, and returns the rest.
func (s *Site) group(vs []Vertex, prefix string, next func(rest string) string, fewest int) (sections []*Section, rest []Vertex) {
	groups := map[string][]Vertex{}
	for _, v := range vs {
		path, _, _ := strings.Cut(s.Graph.Path(v)[len(prefix):], "?")
		part := next(path)
		if prefix == "" && !strings.HasPrefix(path, "/") {
			part = weburl.Origin(path) + "/"
		}
		groups[part] = append(groups[part], v)
	}
	for _, part := range slices.Sorted(maps.Keys(groups)) {
		if members := groups[part]; part == "" || len(members) < fewest {
			rest = append(rest, members...)
		} else {
			sections = append(sections, &Section{Prefix: prefix + part, Tally: s.Tally(members), Pages: members})
		}
	}
	return sections, rest
}
