package hubs

import "github.com/linksonde/linksonde/internal/sitegraph"

// Sitemaps leave out pagination, so no sample of the list sees its links. Yet
// facets never run out, so not all unlisted pages can be read. A group of them
// is written off once a random handful in a row has led to nothing new.
const (
	handful = 20
	// A group that has yielded needs a longer run, of up to this many more.
	extraHandful = 200
)

// writtenOff reports whether g is unlikely to hide links to suspects.
func (g *group) writtenOff() bool {
	if g.size+g.pending == 0 {
		return true
	}
	// A kind that is spread over many sections is judged as a whole, or every
	// category's facets would need a handful of their own.
	if k := g.kind; k.groups >= handful && k.sinceGain >= handful+extraHandful && (g.gains == 0 || g.sinceGain > 0) {
		return true
	}
	run := g.sinceGain
	if g.size < handful {
		// A chain has no random handful: its later pages may differ from all so
		// far. It is written off only if, like a calendar, it repeats the menu.
		run = g.sinceRare
	}
	return run >= handful+min(g.gains, extraHandful)
}

// MayHideLinks reports whether unlisted pages that have not been read may still
// lead to suspects.
func (s *Seeker) MayHideLinks() bool {
	for _, g := range s.unlisted {
		if !g.writtenOff() {
			return true
		}
	}
	return false
}

// PickUnlisted returns a random page of an unlisted group that is not yet written off,
// or None. Its caller has the duties of a caller of [Seeker.Pick].
func (s *Seeker) PickUnlisted() sitegraph.Vertex {
	if s.observed < s.checkAt {
		return sitegraph.None
	}
	for range s.unlisted {
		s.checked = (s.checked + 1) % len(s.unlisted)
		if g := s.unlisted[s.checked]; !g.writtenOff() && (g.pending < handful || g.sinceGain+g.pending < handful+min(g.gains, extraHandful)) {
			if v := s.draw(g); v != sitegraph.None {
				return v
			}
		}
	}
	s.checkAt = s.observed + len(s.unlisted)/64 // a fruitless search is not repeated at once
	return sitegraph.None
}

// LargestHub is the most suspects that a listed page has led to, among those
// that look like some page still unread.
func (s *Seeker) LargestHub() int {
	unread := map[string]bool{}
	for _, g := range s.groups {
		if !g.kind.trait.unlisted && g.size > 0 {
			unread[g.kind.pattern] = true
		}
	}
	largest := 0
	for _, g := range s.groups {
		if !g.kind.trait.unlisted && unread[g.kind.pattern] {
			largest = max(largest, g.largest)
		}
	}
	return largest
}
