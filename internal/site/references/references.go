// Package references follows what pages refer to besides the graph's edges:
// assets, links to other sites, and fragments. All that it says follows from the
// pages that it has been shown.
package references

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A State is what is known of a reference, or of all those of a page.
type State uint8

// The states. Of several references, the greatest is the state of all.
const (
	Good State = iota
	// Unknown gave no clear answer, and no fetch would help.
	Unknown
	// Open waits for a fetch.
	Open
	Broken
)

// A Fault is a broken reference.
type Fault struct {
	URL string
	// Reason says in a few words why it is broken.
	Reason string
	// Pages are those that refer to it, in the order consulted.
	Pages []sitegraph.Vertex
}

// A Place is where a page refers to something.
type Place struct {
	// Sheet is the style sheet that the Position is in, if it is not in the page.
	Sheet    string
	Anchor   string
	Region   crawl.Region
	Position crawl.Position
	// Since is the first [crawl.Revision] that finds the fault here, or zero if all do.
	Since uint8
}

// secondRevision is the Since of what the first did not find.
const secondRevision = 2

// A Reader returns the run's version of a URL that has been consulted.
type Reader func(url string) *crawl.Page

// lacksDetails reports whether a page was stored without its references, as in cache format 1.
func lacksDetails(p *crawl.Page) bool { return p.Outcome == crawl.HTML && p.Details == nil }

// pageLists keeps a list for each consulted page, by its turn in the graph.
type pageLists[T any] struct {
	items []T
	ends  []uint32
}

// endPage makes the items since the last call those of the next page.
func (l *pageLists[T]) endPage() { l.ends = append(l.ends, uint32(len(l.items))) }

func (l *pageLists[T]) of(turn int) []T {
	if turn == 0 {
		return l.items[:l.ends[0]]
	}
	return l.items[l.ends[turn-1]:l.ends[turn]]
}

// A Mention is a place in a page that refers to something broken.
type Mention struct {
	URL, Reason string
	Place
}
