// Package urlshape is the one notion of a URL's pattern. It learns a site's
// sections and its common names from the list, and leaves out of a path whatever
// is particular to one page.
package urlshape

import (
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/oracle"
)

const (
	// surveyed is about the most listed URLs that shapes are learnt from.
	surveyed = 1 << 16
	// A directory is a section, and a name is a word of the site, if this many
	// surveyed URLs have it.
	minSection = 4
	minWord    = 3
	maxDepth   = 8
)

// A List is the paths, with their queries, that a site lists.
type List interface {
	Listed() int
	Path(v oracle.Vertex) string
}

// A Directory is one with several listed URLs below it.
type Directory struct {
	// ID counts from 0, which is the root's, to [Shapes.Directories].
	ID     int
	Prefix string
	Parent *Directory
}

// Shapes is what the list shows of a site's URLs. It is not safe for concurrent use.
type Shapes struct {
	// Stride is the step between the listed URLs that were surveyed.
	Stride      int
	Root        *Directory
	directories map[string]*Directory
	words       map[string]bool
	scratch     []byte
}

// Learn surveys a list.
func Learn(list List) *Shapes {
	a := &Shapes{
		Stride: list.Listed()/surveyed | 1, Root: &Directory{Prefix: "/"},
		directories: map[string]*Directory{}, words: map[string]bool{},
	}
	below, named := map[string]int{}, map[string]int{}
	for v := 0; v < list.Listed(); v += a.Stride {
		dir, name, _ := Split(list.Path(oracle.Vertex(v)))
		named[name]++
		for end, depth := 1, 0; end < len(dir) && depth < maxDepth; end++ {
			if dir[end] == '/' {
				below[dir[:end+1]]++
				depth++
			}
		}
	}
	for name, count := range named {
		if count >= minWord && !strings.ContainsAny(name, "0123456789") {
			a.words[name] = true
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(below)) { // parents come first
		if below[dir] >= minSection {
			parent, _ := a.DirectoryOf(dir)
			a.directories[dir] = &Directory{ID: a.Directories(), Prefix: dir, Parent: parent}
		}
	}
	return a
}

// Directories is the number of directories, the root included.
func (a *Shapes) Directories() int { return len(a.directories) + 1 }

// DirectoryOf returns the deepest directory that holds a path with no query, and the rest of the path.
func (a *Shapes) DirectoryOf(path string) (*Directory, string) {
	deepest, rest := a.Root, strings.TrimPrefix(path, "/")
	for end := 1; end < len(path); end++ {
		if path[end] == '/' {
			d := a.directories[path[:end+1]]
			if d == nil {
				break
			}
			deepest, rest = d, path[end+1:]
		}
	}
	return deepest, rest
}

// Shape returns the directory of a path, and the shape of the rest: its segments,
// with 0 for a number and * for any other name that is not common, and then a ?
// before each key of its query. The shape is valid until the next call.
func (a *Shapes) Shape(path string) (*Directory, []byte) {
	path, query, _ := strings.Cut(path, "?")
	d, rest := a.DirectoryOf(path)
	shape := a.scratch[:0]
	depth := 0
	for segment := range strings.SplitSeq(rest, "/") {
		if depth++; depth > maxDepth {
			break
		}
		shape = a.appendSegment(append(shape, '/'), segment)
	}
	for _, key := range QueryKeys(query) {
		shape = append(append(shape, '?'), key...)
	}
	a.scratch = shape
	return d, shape
}

// QueryKeys returns the distinct keys of a query in order, with * for a part that has no value.
func QueryKeys(query string) []string {
	if query == "" {
		return nil
	}
	var keys []string
	for pair := range strings.SplitSeq(query, "&") {
		key, _, valued := strings.Cut(pair, "=")
		if !valued {
			key = "*"
		}
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Split cuts a path into its directory, its last segment and its query.
func Split(path string) (dir, name, query string) {
	path, query, _ = strings.Cut(path, "?")
	cut := strings.LastIndexByte(path, '/') + 1
	return path[:cut], path[cut:], query
}

func (a *Shapes) appendSegment(shape []byte, segment string) []byte {
	if segment == "" || a.words[segment] {
		return append(shape, segment...)
	}
	stem, extension := segment, ""
	if dot := strings.LastIndexByte(segment, '.'); dot > 0 && len(segment)-dot <= len(".html") && isLetter(segment[len(segment)-1]) {
		stem, extension = segment[:dot], segment[dot:]
	}
	mark := byte('*')
	if strings.Trim(stem, "0123456789") == "" {
		mark = '0'
	}
	return append(append(shape, mark), extension...)
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

// Folder returns the first segment of a relative path with its slash, or nothing if it has only one.
func Folder(path string) string { return path[:strings.IndexByte(path, '/')+1] }

// Family returns the first word of a name with its separator, as "sql-" of "sql-select.html".
func Family(name string) string { return name[:strings.IndexAny(name, "-_")+1] }
