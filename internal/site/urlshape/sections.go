package urlshape

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/oracle"
)

const (
	// maxSections leaves only the largest, on a site with more directories.
	maxSections = 500
	// A section is parted only if it holds more than one URL in dominant. A smaller one is
	// most likely one template, whose fault would be harder to see in pieces.
	dominant = 5
	// A directory that holds all but one URL in nearlyAll is the site itself, and any of its
	// directories may be a section. One of a lesser directory must hold one URL in nearlyAll.
	nearlyAll = 100
	// A site that lies in one directory, but for one URL in dominant, is parted by the first
	// words of its names. Such a word must start one URL in leastFamily, and minFamily URLs.
	leastFamily, minFamily = 50, 10
)

// A Section is the listed URLs whose paths start alike, less those of any section with a longer pattern.
type Section struct {
	// ID is its place in [Sections.All].
	ID int
	// Pattern is that start, and a star.
	Pattern string
	// Rest is set if longer patterns take some URLs.
	Rest   bool
	Listed int
}

// Sections part a list.
type Sections struct {
	All []*Section
	of  []uint16
}

// Of returns the section of a listed vertex.
func (s *Sections) Of(v oracle.Vertex) *Section { return s.All[s.of[v]] }

// A branch is a section in the making.
type branch struct {
	prefix   string
	children map[string]*branch // by what follows prefix
	size     int
	id       uint16
}

// LearnSections parts a list by its paths alone, whatever their order.
func LearnSections(list List) *Sections {
	// A pick by hash cannot keep step with a list that cycles through its directories.
	var paths []string
	for v, every := 0, uint64(list.Listed()/surveyed+1); v < list.Listed(); v++ {
		if uint64(v)*0x9e3779b97f4a7c15>>32%every == 0 {
			paths = append(paths, list.Path(oracle.Vertex(v)))
		}
	}
	root := &branch{}
	l := &learner{total: len(paths), branches: []*branch{root}}
	l.part(root, paths, 0)

	s := &Sections{of: make([]uint16, list.Listed())}
	for v := range s.of {
		b := root.find(list.Path(oracle.Vertex(v)))
		s.of[v] = b.id
		b.size++
	}
	ids := make([]uint16, len(l.branches))
	for _, b := range l.branches {
		if ids[b.id] = uint16(len(s.All)); b.size > 0 {
			s.All = append(s.All, &Section{ID: len(s.All), Pattern: b.prefix + "*", Rest: len(b.children) > 0, Listed: b.size})
		}
	}
	for v, id := range s.of {
		s.of[v] = ids[id]
	}
	return s
}

func (b *branch) find(path string) *branch {
	for len(b.children) > 0 {
		rest := path[len(b.prefix):]
		child := b.children[directory(rest)]
		if child == nil {
			if child = b.children[firstWord(rest)]; child == nil {
				break
			}
		}
		b = child
	}
	return b
}

type learner struct {
	total    int
	branches []*branch
}

// part gives a branch its children, from the surveyed paths that start with its prefix.
func (l *learner) part(b *branch, paths []string, depth int) {
	if len(paths)*dominant <= l.total && depth > 0 || depth > maxDepth {
		return
	}
	isSite := (l.total-len(paths))*nearlyAll <= l.total
	groups, rest := group(paths, len(b.prefix), directory, func(name string, size int) bool {
		switch {
		case depth == 0: // the start's origin is "/", and any other is given whole
			return true
		case !isSite && strings.Trim(name, "0123456789") == "/": // years and ids share a template
			return size >= minSection && size*2 > len(paths)
		}
		return size >= minSection && (isSite || size*nearlyAll >= l.total)
	})
	if (l.total-len(rest))*dominant <= l.total {
		families, _ := group(rest, len(b.prefix), firstWord, func(_ string, size int) bool {
			return size >= minFamily && size*leastFamily >= l.total && size < len(rest)
		})
		maps.Copy(groups, families)
	}
	names := slices.SortedFunc(maps.Keys(groups), func(x, y string) int { return cmp.Or(len(groups[y])-len(groups[x]), cmp.Compare(x, y)) })
	b.children = map[string]*branch{}
	for _, name := range names {
		if len(l.branches) < maxSections {
			child := &branch{prefix: b.prefix + name, id: uint16(len(l.branches))}
			b.children[name], l.branches = child, append(l.branches, child)
			if strings.HasSuffix(name, "/") {
				l.part(child, groups[name], depth+1)
			}
		}
	}
}

// group sorts paths by a name that follows their first bytes, and returns the groups that qualify and the other paths.
func group(paths []string, skip int, nameOf func(string) string, qualifies func(name string, size int) bool) (groups map[string][]string, rest []string) {
	sizes := map[string]int{}
	for _, path := range paths {
		sizes[nameOf(path[skip:])]++
	}
	groups = map[string][]string{}
	for _, path := range paths {
		if name := nameOf(path[skip:]); name != "" && !strings.Contains(name, "*") && qualifies(name, sizes[name]) {
			groups[name] = append(groups[name], path)
		} else {
			rest = append(rest, path)
		}
	}
	return groups, rest
}

// directory returns the first segment of a path with its slash, or a URL's origin with its slash.
func directory(path string) string {
	from := 0
	if strings.HasPrefix(path, "http://") || strings.HasPrefix(path, "https://") {
		from = len("https://")
	}
	for i := from; i < len(path) && path[i] != '?'; i++ {
		if path[i] == '/' {
			return path[:i+1]
		}
	}
	return ""
}

// firstWord returns the start of a name up to and with its first separator, as "sql-",
// "Category:" or "item.php?", or nothing if a slash comes first.
func firstWord(name string) string {
	if end := strings.IndexAny(name, "-_:?/"); end >= 0 && name[end] != '/' {
		return name[:end+1]
	}
	return ""
}
