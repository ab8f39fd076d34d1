package unread

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A family is the pages of one directory and pattern.
type family struct {
	directory *urlshape.Directory
	pattern   string
}

// families numbers the families of the pages read. Every checkpoint asks about all
// those pages, so each one's path is looked at only once.
type families struct {
	numbers map[family]int32
	ofTurn  []int32
}

func (s *Groups) numberNewPages() {
	f := &s.families
	for _, page := range s.graph.Pages()[len(f.ofTurn):] {
		directory, pattern := s.shapes.Shape(s.graph.Path(page.Vertex))
		number, known := f.numbers[family{directory, string(pattern)}]
		if !known {
			number = int32(len(f.numbers))
			f.numbers[family{directory, string(pattern)}] = number
		}
		f.ofTurn = append(f.ofTurn, number)
	}
}

// Finished returns a test of whether a page has been read, and so has every known
// page of its directory and pattern. The test is valid until the next page comes.
func (s *Groups) Finished() func(sitegraph.Vertex) bool {
	if len(s.groups) >= maxGroups { // the later groups mix families
		return func(sitegraph.Vertex) bool { return false }
	}
	s.numberNewPages()
	hasUnread := make([]bool, len(s.families.numbers))
	for _, g := range s.groups {
		number, known := s.families.numbers[family{g.Directory, g.Kind.pattern}]
		if known && g.Size > 0 {
			hasUnread[number] = true
		}
	}
	return func(v sitegraph.Vertex) bool {
		turn := s.graph.Turn(v)
		return turn >= 0 && !hasUnread[s.families.ofTurn[turn]]
	}
}
