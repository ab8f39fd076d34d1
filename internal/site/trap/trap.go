// Package trap finds the patterns of unlisted URLs that keep yielding more of
// themselves and nothing else: calendars, facets, sort orders, session ids, return
// addresses and ever-deeper relative links. What it finds depends only on the order of the pages read.
package trap

import (
	"slices"
	"strings"
	"unicode"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// patience is how many of a family's pages in a row must give nothing before it
// is left. The likelier a kind is to be a real part of a site, the more.
var patience = [...]int{Calendar: 60, Copies: 60, Facets: 100, Sorts: 100, Sessions: 100, Returns: 100, PathSessions: 200, PathFacets: 200, Numbers: 250}

// A Trap is a family that the crawl has left.
type Trap struct {
	Kind Kind
	// Name is the parameter for Sessions, Records and Returns, the repeated segments for Nesting, and otherwise a pattern or its start.
	Name string
	id   ID
}

// An ID stands for the family of a URL. It is zero for one that can be in none.
type ID uint64

// A Page is what reading one unlisted URL gave.
type Page struct {
	Path, Title string
	// Canonical is the path of the page's canonical, if that is another page of the site.
	Canonical string
	// Content is equal for pages that say the same. It is zero if that is not known.
	Content uint64
	// New are the paths of the unlisted URLs that no earlier page had named.
	New []string
	// Found is set if it gave some listed page its first link or path.
	Found bool
	// Items is set if it links to a listed page that few others do, as a page of a listing does.
	Items bool
	// NoList is set if the site lists nothing. Its numbered pages may then be all that it has.
	NoList bool
}

// A streak is the run of a family's pages that have given nothing.
type streak struct {
	pages int
	// idle goes on counting through pages that only led to other families.
	idle int
	// yielded counts the family's own URLs that they named, and yielding the pages that named any.
	yielded, yielding int
	words             map[uint64]bool // of all the family's titles
	contents          map[uint64]bool // of the run's pages
}

// A Finder watches the unlisted pages of one crawl.
type Finder struct {
	isListed  func(path string) bool
	streaks   map[ID]*streak
	calendars map[ID]bool
	left      map[ID]bool
	nestings  []Trap
	traps     []Trap
	// Both are by [startOf].
	copies     map[string]streak
	leftCopies []string
}

// NewFinder returns a Finder for a site that lists the paths for which isListed holds.
func NewFinder(isListed func(path string) bool) *Finder {
	return &Finder{
		isListed: isListed, streaks: map[ID]*streak{}, calendars: map[ID]bool{}, left: map[ID]bool{},
		copies: map[string]streak{},
	}
}

func (f family) id() ID {
	if f.kind == none {
		return 0
	}
	return ID(xxhash.Sum64String(f.name)<<kindBits | uint64(f.kind))
}

// Family returns the family of an unlisted path.
func (f *Finder) Family(path string) ID { return familyOf(path, f.isListed).id() }

// Traps returns the traps in the order found.
func (f *Finder) Traps() []Trap { return f.traps }

// Holds reports whether an unlisted path, of the given family, is in t.
func (t Trap) Holds(path string, id ID) bool {
	switch t.Kind {
	case Nesting:
		return strings.Contains(path, t.Name)
	case Copies:
		return combines(path, t.Name)
	}
	return t.id == id
}

// IsLeft reports whether an unlisted path, of the given family, is in some trap.
func (f *Finder) IsLeft(path string, id ID) bool {
	return f.left[id] || f.isLeftCopy(path) ||
		slices.ContainsFunc(f.nestings, func(t Trap) bool { return t.Holds(path, id) })
}

// Observe takes an unlisted page, and the families of its New.
func (f *Finder) Observe(p Page, families []ID) {
	f.watchCopies(p)
	own := familyOf(p.Path, f.isListed)
	// plain is set if the page named a URL that is in no family, and elsewhere if one in a family that may lead on.
	id, yielded, plain, elsewhere := own.id(), 0, false, false
	for i, other := range families {
		if tail := repeatedTail(p.New[i]); tail != "" && !p.Found && !f.IsLeft(p.New[i], 0) {
			t := Trap{Kind: Nesting, Name: strings.Clone(tail)}
			f.nestings, f.traps = append(f.nestings, t), append(f.traps, t)
		}
		switch kind := Kind(other & (1<<kindBits - 1)); {
		case other == id, kind.isFilter() && own.kind.isFilter(), kind == Numbers && f.isIdle(other):
			yielded++
		case kind == Calendar:
			elsewhere, f.calendars[other] = elsewhere || !f.calendars[other], true
		case kind == none:
			plain = true
		case (kind == Numbers || kind == PathSessions) && !own.kind.isFilter():
			elsewhere = true
		}
	}
	if id == 0 || f.left[id] || p.NoList && (own.kind == Numbers || own.kind == PathSessions) {
		return
	}
	s := f.streaks[id]
	if s == nil {
		// Most families are one page with a number in its name, and need no record of words.
		f.streaks[id] = &streak{}
		return
	}
	// Facets and sort orders show again what the plain listing does.
	isListing := p.Items && !own.kind.isFilter() && own.kind != PathFacets
	if s.learn(p.Title) || p.Found || isListing || plain {
		*s = streak{words: s.words}
		return
	}
	if s.idle++; elsewhere {
		*s = streak{words: s.words, idle: s.idle}
		return
	}
	s.pages, s.yielded, s.yielding = s.pages+1, s.yielded+yielded, s.yielding+min(yielded, 1)
	if s.contents == nil {
		s.contents = map[uint64]bool{}
	}
	s.contents[p.Content] = true
	growth := s.yielded
	if own.kind == PathFacets { // a tree of folders grows too, but at few of its pages
		growth = s.yielding
	}
	if s.pages >= patience[own.kind] && 2*growth >= s.pages {
		if own.kind == Sessions && len(s.contents) == s.pages {
			own.kind = Records // to drop the parameter would merge pages that differ
		}
		f.left[id], f.traps = true, append(f.traps, Trap{Kind: own.kind, Name: strings.Clone(own.name), id: id})
		delete(f.streaks, id)
	}
}

// isFilter reports whether a kind's pages only pick from, or reorder, a plain listing.
func (k Kind) isFilter() bool { return k == Facets || k == Sorts }

// isIdle reports whether a family has long given nothing, so that to lead to it is no
// sign of life. Two families that feed each other would otherwise never be left.
func (f *Finder) isIdle(id ID) bool {
	s := f.streaks[id]
	return f.left[id] || s != nil && s.idle >= patience[Calendar]
}

// learn reports whether a title has a word that is new to the family. Pages with
// something to say keep bringing some, and months and colours soon run out.
func (s *streak) learn(title string) (isNew bool) {
	if s.words == nil {
		s.words = map[uint64]bool{}
	}
	for word := range strings.FieldsFuncSeq(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if hash := xxhash.Sum64String(word); !s.words[hash] && !strings.ContainsAny(word, "0123456789") {
			s.words[hash], isNew = true, true
		}
	}
	return isNew
}

// Pattern returns what --exclude takes to leave out a path of t.
func (t Trap) Pattern(path string) string {
	switch t.Kind {
	case Nesting:
		return "*" + t.Name + "*"
	case PathSessions, Copies:
		return t.Name + "*"
	case Sessions, Records, Returns:
		return "*?*" + t.Name + "=*"
	case Calendar:
		if path, query, found := strings.Cut(path, "?"); found {
			key, _, _ := strings.Cut(query, "=")
			return urlshape.Glob(path) + "?" + urlshape.Glob(key) + "*"
		}
		return urlshape.Glob(path)
	}
	return t.Name
}

// NarrowPattern is a pattern for a path of t that holds fewer other URLs than [Trap.Pattern].
func (t Trap) NarrowPattern(path string) string {
	switch t.Kind {
	case Nesting:
		return "*" + t.Name + t.Name[1:] + "*"
	case PathSessions:
		before := beforeID(path)
		return t.Name + "*" + urlshape.Glob(strings.TrimLeftFunc(path[len(before):], func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }))
	}
	return urlshape.Glob(path)
}
