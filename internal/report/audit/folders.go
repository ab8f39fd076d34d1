package audit

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// A folder with more pages than crowded is split by the first word of their
	// names, where at least smallestFamily share one.
	crowded        = 60
	smallestFamily = 5
	maxSubfolders  = 60
)

// A Folder is the URLs, listed or not, whose paths begin alike. It is a part of the site's map.
type Folder struct {
	// ID is unique in its tree.
	ID     int
	Prefix string
	Tally
	// Folders are the largest within it, and Pages the URLs that are in none of those.
	Folders []*Folder
	Pages   []Vertex
}

// A Tally counts URLs, and in Marked those with each of the site's Marks. A URL
// counts for the first of its marks only.
type Tally struct {
	URLs   int
	Marked []int
}

// Tally counts vs.
func (s *Site) Tally(vs []Vertex) Tally {
	t := Tally{URLs: len(vs), Marked: make([]int, len(s.Marks))}
	for _, v := range vs {
		if i := slices.IndexFunc(s.Marks, func(m Mark) bool { return m.has[v] }); i >= 0 {
			t.Marked[i]++
		}
	}
	return t
}

// Folders returns the site as a tree of about so many folders, split from the top down.
func (s *Site) Folders(most int) *Folder {
	all := slices.Collect(s.Vertices())
	queue := []*Folder{{Tally: s.Tally(all), Pages: all}}
	for i := 0; i < len(queue) && len(queue) < most; i++ {
		s.split(queue[i])
		queue = append(queue, queue[i].Folders...)
	}
	for i, folder := range queue {
		folder.ID = i
	}
	return queue[0]
}

// All yields the folder and all within it.
func (s *Folder) All() iter.Seq[*Folder] {
	return func(yield func(*Folder) bool) {
		for queue := []*Folder{s}; len(queue) > 0 && yield(queue[0]); {
			queue = append(queue[1:], queue[0].Folders...)
		}
	}
}

func (s *Site) split(folder *Folder) {
	inner, loose := s.group(folder.Pages, folder.Prefix, urlshape.Folder, 2)
	for len(inner) == 1 && len(loose) == 0 { // a folder that holds only a folder
		folder.Prefix = inner[0].Prefix
		inner, loose = s.group(folder.Pages, folder.Prefix, urlshape.Folder, 2)
	}
	if len(loose) > crowded && strings.HasSuffix(folder.Prefix, "/") {
		// One family alone says nothing about a folder.
		if families, rest := s.group(loose, folder.Prefix, urlshape.Family, smallestFamily); len(families) > 1 {
			inner, loose = append(inner, families...), rest
		}
	}
	slices.SortStableFunc(inner, func(a, b *Folder) int { return cmp.Compare(b.URLs, a.URLs) })
	folder.Folders = first(inner, maxSubfolders)
	for _, small := range inner[len(folder.Folders):] {
		loose = append(loose, small.Pages...)
	}
	folder.Pages = loose
}

// group makes a folder of the URLs that share a next part, if there are enough, and returns the rest.
func (s *Site) group(vs []Vertex, prefix string, next func(rest string) string, fewest int) (folders []*Folder, rest []Vertex) {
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
			folders = append(folders, &Folder{Prefix: prefix + part, Tally: s.Tally(members), Pages: members})
		}
	}
	return folders, rest
}
