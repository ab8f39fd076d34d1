package hint

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// maxGuesses is how many of a page's possible sources are kept.
	maxGuesses   = 64
	maxRedirects = 3
	// fewLinks is the most links that a page can have and still make each of them telling.
	fewLinks = 25
)

// A cue is a reason to think that one page links to another.
type cue uint16

const (
	linked     cue = 1 << iota // the other links to it
	parent                     // and calls it so, by its last breadcrumb or rel=up
	filedUnder                 // by an earlier breadcrumb, or as its tag, category or contents
	beside                     // by rel=prev or rel=next
	inMenu                     // from navigation, a header or an aside
	inFooter
	urlPrefix // its URL is the start of the other's
	sameStem
	indexName // many pages have its name
	nearby    // it is in the same directory, or the one above
	unlisted
	alike // their names share most of their words
	akin  // or some
)

// weights are the log odds that each cue adds. A [record] corrects them.
var weights = [...]struct {
	cue    cue
	weight float64
}{
	{parent, 4}, {filedUnder, 1.5}, {beside, 1}, {inFooter, -1}, {urlPrefix, 2.3}, {sameStem, 2},
	{indexName, 1}, {nearby, 0.7}, {unlisted, 0.5}, {alike, 0.8}, {akin, 0.3},
}

// More log odds.
const (
	baseOdds     = -2.5
	fewLinksOdds = 0.5
	reachedOdds  = 1.5
	everywhere   = -0.7
	// peerOdds is for a page like the subject with no known path, which is no nearer home.
	peerOdds   = -1
	pagedOdds  = 1.5
	sortedOdds = 1.5
)

// A class is a kind of guess, whose members are taken to pay alike.
type class struct {
	cues cue
	// shape is that of the guessed page, and same is set if its subject has it too.
	shape         shape
	same, reached bool
	popularity    uint8
	// paged is set for the later pages of a list, and sorted if its order is known.
	paged, sorted bool
}

// wider is the class with its details left out.
func (c class) wider() class {
	c.cues, c.popularity = c.cues&(linked|parent|filedUnder|beside|urlPrefix|sameStem), onFewPages
	return c
}

// standing is the part of the log odds that changes as the crawl goes on.
func (c class) standing() float64 {
	odds := 0.0
	for _, term := range [...]struct {
		holds bool
		odds  float64
	}{{c.reached, reachedOdds}, {c.popularity == onMostPages, everywhere}, {c.same && !c.reached && c.cues&(parent|urlPrefix) == 0, peerOdds}, {c.paged, pagedOdds}, {c.sorted, sortedOdds}} {
		if term.holds {
			odds += term.odds
		}
	}
	return odds
}

func chanceOf(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// How widely a page is linked.
const (
	onFewPages = iota
	onSomePages
	onMostPages
)

func (h *Guide) popularity(v sitegraph.Vertex) uint8 {
	switch share := h.graph.LinkedShare(v); {
	case share < 0.03:
		return onFewPages
	case share < 0.3:
		return onSomePages
	}
	return onMostPages
}

// A guess is a page that may link to a subject, or open a list that does.
type guess struct {
	vertex    sitegraph.Vertex
	class     class
	score     float64
	redirects int
	// opened is the record that paid for fetching it, if that was for this subject.
	opened *record
}

// cuesOf returns what a page's markup says of the pages that it names.
func (h *Guide) cuesOf(page *crawl.Page) map[sitegraph.Vertex]cue {
	cues := map[sitegraph.Vertex]cue{}
	note := func(url string, c cue) {
		if c != 0 {
			if v := h.graph.Find(url); v != sitegraph.None {
				cues[v] |= c
			}
		}
	}
	for i := range page.Links {
		link := &page.Links[i]
		note(link.URL, relCue(link.Rel)|regionCue(link.Region))
	}
	if d := page.Details; d != nil {
		for _, related := range d.Related {
			note(related.URL, relCue(related.Rel))
		}
		for i, url := range d.Breadcrumbs {
			if i == len(d.Breadcrumbs)-1 {
				note(url, parent)
			} else if i > 0 {
				note(url, filedUnder)
			}
		}
	}
	return cues
}

func relCue(rel string) (c cue) {
	for word := range strings.FieldsSeq(rel) {
		switch word {
		case "up":
			c |= parent
		case "tag", "category", "contents": // not "index": generators put one on every page, linked or not
			c |= filedUnder
		case "prev", "next":
			c |= beside
		}
	}
	return c
}

func regionCue(region crawl.Region) cue {
	switch region {
	case crawl.RegionContent:
		return 0
	case crawl.RegionFooter:
		return inFooter
	}
	return inMenu
}

// guess returns the likeliest sources of v: the pages that it names, those whose
// URLs start its own or share its stem, and home, whose pager may list anything.
func (h *Guide) guess(v sitegraph.Vertex, cues map[sitegraph.Vertex]cue) []guess {
	g := h.graph
	own := h.nameOf(v)
	for _, to := range g.Targets(v) {
		cues[to] |= linked
	}
	for _, other := range slices.Concat(h.urlParents(v, own), h.namesakes(own), g.Home()) {
		cues[other] |= 0
	}
	delete(cues, v)
	base := baseOdds
	if g.Known(v) && len(g.Targets(v)) <= fewLinks {
		base += fewLinksOdds
	}
	opened := h.pagers.Of(v)
	guesses := make([]guess, 0, len(cues))
	for other, c := range cues {
		if g.Page(other) != nil && g.Page(other).Location == sitegraph.None && h.pagers.Of(other) == nil {
			continue
		}
		if opened != nil && opened.Leads(other) {
			continue // the way to a list's later pages is through its first
		}
		name := h.nameOf(other)
		if c |= own.cuesFor(name); !g.IsListed(other) {
			c |= unlisted
		}
		if c&(parent|filedUnder|beside) != 0 {
			c &^= inMenu | inFooter // an article's own navigation and footer
		}
		score := base
		for _, w := range weights {
			if c&w.cue != 0 {
				score += w.weight
			}
		}
		guesses = append(guesses, guess{vertex: other, score: score, class: class{cues: c, shape: name.shape, same: name.shape == own.shape}})
	}
	rank := func(a *guess) float64 {
		return a.score + class{reached: g.Reached(a.vertex), paged: g.IsHome(a.vertex)}.standing()
	}
	slices.SortFunc(guesses, func(a, b guess) int { return cmp.Or(cmp.Compare(rank(&b), rank(&a)), cmp.Compare(a.vertex, b.vertex)) })
	return append([]guess{}, guesses[:min(len(guesses), maxGuesses)]...)
}
