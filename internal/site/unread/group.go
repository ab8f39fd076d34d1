package unread

import "github.com/linksonde/linksonde/internal/site/urlshape"

// A Trait is what is known of a page apart from the shape of its URL.
type Trait struct {
	// Paged is set for an unlisted page whose link reads like a further page of a list.
	Paged    bool
	unlisted bool
	// besideGain is set for an unlisted page that was found on a page that gained something.
	besideGain bool
	// popular is set for a page that several of the pages read link to.
	popular bool
}

// A Kind is all the pages with one URL pattern and one trait, in any directory.
type Kind struct {
	Trait   Trait
	pattern string
	groups  int
	// sinceGain counts the fetches since the last one that gained something.
	sinceGain int
}

// A Group is the pages of one kind in one directory, at one depth. A page "gains"
// when it gives a listed page its first known link, or its first known path.
type Group struct {
	// ID counts from zero, in the order that the groups were made.
	ID        int32
	Kind      *Kind
	Directory *urlshape.Directory
	depth     uint8

	// Size is the number of its pages that have not been read.
	Size int
	// Gains counts the fetches that gained something, and SinceGain those since the last one.
	Gains, SinceGain int
	// LeadsToItself is set once one of its pages has led to another, as in pagination.
	LeadsToItself bool

	sinceRare int // fetches since the last that linked to a rarely linked page
	largest   int // the most listed pages that one page gave their first link
}

// count notes what one fetch from the group gave.
func (g *Group) count(gained int, rare bool) {
	g.SinceGain++
	g.Kind.sinceGain++
	g.sinceRare++
	if gained > 0 {
		g.Gains++
		g.SinceGain, g.Kind.sinceGain = 0, 0
	}
	if rare || gained > 0 {
		g.sinceRare = 0
	}
}
