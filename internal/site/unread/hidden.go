package unread

import "github.com/linksonde/linksonde/internal/site/urlshape"

// Sitemaps leave out pagination, so no sample of the list sees its links. Yet
// facets never run out, so not all unlisted pages can be read. A group of them
// is written off once a random handful in a row has led to nothing new.
const (
	handful = 20
	// A group that has yielded needs a longer run, of up to this many more.
	extraHandful = 200
)

// writtenOff reports whether g is unlikely to hide links to suspects.
func (g *Group) writtenOff() bool {
	if g.Size == 0 {
		return true
	}
	// A kind that is spread over many sections is judged as a whole, or every
	// category's facets would need a handful of their own.
	if k := g.Kind; k.groups >= handful && k.sinceGain >= handful+extraHandful && (g.Gains == 0 || g.SinceGain > 0) {
		return true
	}
	run := g.SinceGain
	if g.Size < handful {
		// A chain has no random handful: its later pages may differ from all so
		// far. It is written off only if, like a calendar, it repeats the menu.
		run = g.sinceRare
	}
	return run >= handful+min(g.Gains, extraHandful)
}

// MayHideLinks reports whether unlisted pages that have not been read may still
// lead to suspects.
func (s *Groups) MayHideLinks() bool {
	for _, g := range s.unlisted {
		if !g.writtenOff() {
			return true
		}
	}
	return false
}

// LargestHub is the most suspects that a listed page has led to, among those
// that look like some page still unread.
func (s *Groups) LargestHub() int {
	unread := map[string]bool{}
	for _, g := range s.groups {
		if !g.Kind.Trait.unlisted && g.Size > 0 {
			unread[g.Kind.pattern] = true
		}
	}
	largest := 0
	for _, g := range s.groups {
		if !g.Kind.Trait.unlisted && unread[g.Kind.pattern] {
			largest = max(largest, g.largest)
		}
	}
	return largest
}

// Shapes is what the list shows of the site's URLs.
func (s *Groups) Shapes() *urlshape.Shapes { return s.shapes }

// WantsTrial reports whether another page of g should be read before it can be
// written off, given that so many are already under way.
func (g *Group) WantsTrial(pending int) bool {
	return !g.writtenOff() && (pending < handful || g.SinceGain+pending < handful+min(g.Gains, extraHandful))
}
