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
	// A section is split only if it holds more than one URL in dominant. A smaller one is
	// most likely one template, whose fault would be harder to see in pieces.
	dominant = 5
	// A directory that holds all but one URL in nearlyAll is the site itself, and any of its
	// directories may be a section. One of a lesser directory must hold one URL in nearlyAll.
	nearlyAll = 100
	// A directory with more than crowded directories has one for each item, such as a
	// product. Only those that hold one URL in 2*crowded are then sections.
	crowded = 100
	// A site that lies in one directory is split by the first words of its names. Such
	// a word must start one URL in leastFamily, and at least minFamily URLs.
	leastFamily, minFamily = 25, 10
	// anyNumber stands in a pattern for a directory whose name is a number, such as a year.
	anyNumber = "*/"
)

// A Section is one kind of page: the listed URLs that match its pattern, less those
// that match a longer one.
type Section struct {
	// ID is its place in [Sections.All].
	ID int
	// Pattern has a star for any text, and ends in one. If sitemaps split the URLs
	// of one pattern, the name follows in brackets.
	Pattern string
	// Name is what the site's sitemaps or the user call these pages. It may be empty.
	Name string
	// Rest is set if other sections take some of the URLs that match.
	Rest   bool
	Listed int
}

// Sections split a list, so that each of its URLs is in exactly one.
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
	section  *Section
}

// LearnSections splits a list into kinds of page. It goes by the paths, whatever their
// order, and by any names that the site or the user gives to parts of the list.
func LearnSections(list List, names Names) *Sections {
	// A pick by hash cannot keep step with a list that cycles through its directories.
	var paths []string
	for v, every := 0, uint64(list.Listed()/surveyed+1); v < list.Listed(); v++ {
		if uint64(v)*0x9e3779b97f4a7c15>>32%every == 0 {
			paths = append(paths, list.Path(oracle.Vertex(v)))
		}
	}
	l := &learner{total: len(paths)}
	root := l.newBranch("")
	l.split(root, paths, 0)

	s := &Sections{All: l.sections, of: make([]uint16, list.Listed())}
	for v := range s.of {
		s.of[v] = uint16(root.find(list.Path(oracle.Vertex(v))).section.ID)
	}
	s.applyPatterns(list, names.Patterns)
	s.applySitemaps(names.Sitemaps)
	s.dropEmpty()
	return s
}

func (s *Sections) add(pattern, name string) *Section {
	s.All = append(s.All, &Section{ID: len(s.All), Pattern: pattern, Name: name})
	return s.All[len(s.All)-1]
}

// dropEmpty counts the URLs of each section, and numbers those that have any.
func (s *Sections) dropEmpty() {
	for _, id := range s.of {
		s.All[id].Listed++
	}
	newID := make([]uint16, len(s.All))
	s.All = slices.DeleteFunc(s.All, func(section *Section) bool { return section.Listed == 0 })
	for i, section := range s.All {
		newID[section.ID], section.ID = uint16(i), i
	}
	for v, id := range s.of {
		s.of[v] = newID[id]
	}
}

// find returns the branch of a path, given the part of it that follows b's prefix.
func (b *branch) find(rest string) *branch {
	for len(b.children) > 0 {
		name, length := directory(rest)
		if b.children[name] == nil {
			name, length = firstWord(rest)
		}
		if b.children[name] == nil {
			break
		}
		b, rest = b.children[name], rest[length:]
	}
	return b
}

type learner struct {
	total    int
	sections []*Section
}

func (l *learner) newBranch(prefix string) *branch {
	section := &Section{ID: len(l.sections), Pattern: prefix + "*"}
	l.sections = append(l.sections, section)
	return &branch{prefix: prefix, section: section, children: map[string]*branch{}}
}

// split gives a branch its children. paths are what follows its prefix in the surveyed paths.
func (l *learner) split(b *branch, paths []string, depth int) {
	if len(paths)*dominant <= l.total && depth > 0 || depth > maxDepth {
		return
	}
	groups := l.directories(b, paths, depth)
	maps.Copy(groups, l.families(paths, groups))
	names := slices.SortedFunc(maps.Keys(groups), func(x, y string) int { return cmp.Or(len(groups[y])-len(groups[x]), cmp.Compare(x, y)) })
	for _, name := range names {
		if len(l.sections) >= maxSections {
			return
		}
		child := l.newBranch(b.prefix + name)
		b.children[name], b.section.Rest = child, true
		if strings.HasSuffix(name, "/") {
			l.split(child, groups[name], depth+1)
		}
	}
}

// directories returns the directories of a branch that are sections.
func (l *learner) directories(b *branch, paths []string, depth int) map[string][]string {
	groups := group(paths, directory)
	if depth == 0 { // the start's origin is "/", and any other is given whole
		return groups
	}
	maps.DeleteFunc(groups, func(_ string, members []string) bool { return len(members) < minSection })
	isSite := (l.total-len(paths))*nearlyAll <= l.total
	isCrowded := len(groups) > crowded
	maps.DeleteFunc(groups, func(name string, members []string) bool {
		switch {
		case name == anyNumber:
			// Years and ids share a template. /blog/*/* says no more than /blog/*, but
			// at the top of a site only the numbers tell the posts from other pages.
			return depth > 1 && (!strings.HasSuffix(b.prefix, anyNumber) || 2*len(members) < len(paths))
		case isCrowded:
			return len(members)*2*crowded < l.total
		}
		return !isSite && len(members)*nearlyAll < l.total
	})
	return groups
}

// families splits a site that keeps nearly all its pages in one directory, by the first
// words of their names: sql-select.html and sql-update.html are of one kind.
func (l *learner) families(paths []string, directories map[string][]string) map[string][]string {
	loose := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		name, _ := directory(path)
		return directories[name] != nil
	})
	if (l.total-len(loose))*dominant > l.total {
		return nil
	}
	families := group(loose, firstWord)
	maps.DeleteFunc(families, func(word string, members []string) bool {
		// A generator names its files by their kind. A slug starts with any word of a title.
		isSlug := strings.ContainsAny(word[len(word)-1:], "-_") && (l.total-len(paths) > 1 || !strings.Contains(members[0], ".htm"))
		return isSlug || len(members) < minFamily || len(members)*leastFamily < l.total || len(members) == len(loose)
	})
	return families
}

// group sorts paths by the name that they start with, and cuts that name off.
func group(paths []string, nameOf func(string) (name string, length int)) map[string][]string {
	groups := map[string][]string{}
	for _, path := range paths {
		name, length := nameOf(path)
		if name != "" && !strings.Contains(path[:length], "*") {
			groups[name] = append(groups[name], path[length:])
		}
	}
	return groups
}

// directory returns the first segment of a path with its slash, or a URL's origin with
// its slash, and the length of that. The name of a segment of digits is anyNumber.
func directory(path string) (name string, length int) {
	from := 0
	if strings.HasPrefix(path, "http://") || strings.HasPrefix(path, "https://") {
		from = len("https://")
	}
	digits := true
	for i := from; i < len(path) && path[i] != '?'; i++ {
		switch {
		case path[i] != '/':
			digits = digits && IsDigit(path[i])
		case digits && i > 0 && from == 0:
			return anyNumber, i + 1
		default:
			return path[:i+1], i + 1
		}
	}
	return "", 0
}

// firstWord returns the start of a name with its first separator, as "sql-", "Category:"
// or "item.php?". It returns nothing if a slash comes first, or the word is a number.
func firstWord(name string) (word string, length int) {
	end := strings.IndexAny(name, "-_:?/")
	if end < 0 || name[end] == '/' || IsDigit(name[0]) {
		return "", 0
	}
	return name[:end+1], end + 1
}
