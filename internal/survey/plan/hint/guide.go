// Package hint guesses which pages link to a given one, from URLs, breadcrumbs,
// rel attributes, regions and the order of paginated lists. It guides
// [testers.FindPath], and learns which kinds of guess pay on the site at hand.
package hint

import (
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/memory"
)

// A Guide serves all the searches of one crawl.
type Guide struct {
	graph  *sitegraph.Graph
	pagers *pagers.Set
	// Jumps says when a lead may be a page that no link names.
	Jumps Jumps
	// WalksFar has a search follow a pager's links for as long as it can afford, before it jumps.
	WalksFar bool
	// Memory, unless nil, gives the first leads.
	Memory *memory.Links

	// sources are the read pages that link to each vertex without a known path.
	sources map[sitegraph.Vertex][]sitegraph.Vertex
	// open holds the pages without a known path that have been read or searched for.
	open    map[sitegraph.Vertex]*subject
	records map[class]*record
	lists   map[sitegraph.Vertex][]item
	orders  map[orderKey]*order
	shapes  map[shape]shapeID
	stems   map[string][]sitegraph.Vertex
}

// Jumps is a policy on going straight to a deep page of a pager.
type Jumps uint8

// The policies.
const (
	NeverJump Jumps = iota
	// JumpIfFar jumps where following the pager's links would cost too much.
	JumpIfFar
	AlwaysJump
)

// A subject is a page whose sources are wanted.
type subject struct {
	title float64
	cues  map[sitegraph.Vertex]cue
	// guesses is nil until the page's first lead is asked for.
	guesses []guess
	// hits are followed leads that link to it, and have no known path themselves.
	hits []Lead
	// tried counts the guessed pages that were fetched for it, by any search.
	tried int
}

// A Lead is a page that is worth fetching.
type Lead struct {
	// Vertex is None for a page that no link names, which has a URL instead.
	Vertex sitegraph.Vertex
	URL    string
	// Chance is that of a useful link for each fetch. It is zero if there is no lead.
	Chance float64
	// Remembered is set for a step along a remembered path, which is no guess.
	Remembered bool

	subject sitegraph.Vertex
	guess   *guess
	record  *record
	prior   float64
}

// A record compares what the leads of one class gave with what they promised.
type record struct {
	promised, paid float64
	// wider is that of all the classes that differ only in detail. It is the prior of each.
	wider *record
}

// readingChance is what it is worth to read a page for its own links. A guess
// from its URL alone goes first only if it is better.
const readingChance = 0.6

// triesToHalve is how many guesses for one page may fail before the next is worth
// half. An orphan that links to everything would otherwise draw every search.
const triesToHalve = 3

// trust is how many successes the prior chances of a class count for.
const trust = 1.0

// ratio is what a lead of the class pays for each success that it promises.
func (r *record) ratio() float64 {
	if r == nil {
		return 1
	}
	return (r.paid + trust*r.wider.ratio()) / (r.promised + trust)
}

func (r *record) add(promised, paid float64) {
	for ; r != nil; r = r.wider {
		r.promised, r.paid = r.promised+promised, r.paid+paid
	}
}

// New returns a guide for a graph that has its list, and no pages yet. The
// pagers must see each page before the guide does.
func New(g *sitegraph.Graph, p *pagers.Set) *Guide {
	return &Guide{
		graph: g, pagers: p,
		sources: map[sitegraph.Vertex][]sitegraph.Vertex{},
		open:    map[sitegraph.Vertex]*subject{},
		records: map[class]*record{},
		lists:   map[sitegraph.Vertex][]item{},
		orders:  map[orderKey]*order{},
		shapes:  map[shape]shapeID{},
	}
}

// Observe learns from a page, whoever chose it. lead is the one that it was fetched for, if any.
func (h *Guide) Observe(v sitegraph.Vertex, page *crawl.Page, gain *sitegraph.Gain, lead Lead) {
	g := h.graph
	if h.pagers.Of(v) != nil {
		h.lists[v] = h.itemsOf(v, page, gain)
	}
	if !g.Reached(v) {
		s := h.subjectOf(v)
		s.title, s.cues, s.guesses = alphabetical(page.Title), h.cuesOf(page), nil
		for _, to := range g.Targets(v) {
			if !g.Reached(to) {
				h.sources[to] = append(h.sources[to], v)
			}
		}
	}
	if lead.Vertex = v; lead.record != nil {
		lead.record.add(lead.prior, 0)
		if lead.guess != nil && lead.guess.vertex == v {
			lead.guess.opened = lead.record
			if s := h.open[lead.subject]; s != nil {
				s.tried++
			}
		}
		if s := h.open[lead.subject]; s != nil && slices.Contains(g.Targets(v), lead.subject) {
			if h.pagers.Page(v) != nil {
				lead.pay()
			} else {
				s.hits = append(s.hits, lead)
			}
		}
	}
	// A lead pays if it gets its path before its subject does. Neighbours that
	// link to each other would otherwise earn credit for one another.
	for _, u := range gain.Reached {
		if s := h.open[u]; s != nil {
			for _, hit := range s.hits {
				if g.Reached(hit.Vertex) && h.open[hit.Vertex] == nil {
					hit.pay()
				}
			}
			delete(h.open, u)
		}
		delete(h.sources, u)
	}
}

func (h *Guide) subjectOf(v sitegraph.Vertex) *subject {
	s := h.open[v]
	if s == nil {
		s = &subject{title: math.NaN(), cues: map[sitegraph.Vertex]cue{}}
		h.open[v] = s
	}
	return s
}

func (l Lead) pay() {
	l.record.add(0, 1)
	if l.guess != nil && l.guess.opened != l.record {
		l.guess.opened.add(0, 1)
	}
}

// Sources returns the read pages that link to v, if no known path leads to it.
func (h *Guide) Sources(v sitegraph.Vertex) []sitegraph.Vertex { return h.sources[v] }

// Lead returns the best lead to v for a search that may spend so many more
// fetches. Its page may be under way.
func (h *Guide) Lead(v sitegraph.Vertex, allowance int) Lead {
	if lead := h.rememberedLead(v); lead.Chance > 0 {
		return lead
	}
	s := h.subjectOf(v)
	if page := h.pagers.Page(v); page != nil && !h.graph.IsListed(v) {
		if lead := h.leadToPage(page, allowance); lead.Chance > 0 || page.Number > page.Pager.Opening() {
			return lead
		}
	}
	if s.guesses == nil {
		s.guesses, s.cues = h.guess(v, s.cues), nil
	}
	var best Lead
	if h.graph.Page(v) == nil {
		best = Lead{Vertex: v, Chance: readingChance}
	}
	for i := range s.guesses {
		if lead := h.leadOf(v, &s.guesses[i], allowance); lead.Chance > best.Chance {
			best = lead
		}
	}
	return best
}

// leadOf returns the guessed page, or once that is read, the page of its pager to go on with.
func (h *Guide) leadOf(v sitegraph.Vertex, guess *guess, allowance int) Lead {
	g := h.graph
	if page := g.Page(guess.vertex); page != nil && page.Location != sitegraph.None && guess.redirects < maxRedirects {
		guess.vertex = page.Location
		guess.redirects++
		return h.leadOf(v, guess, allowance)
	}
	c := guess.class
	var lead Lead
	switch {
	case g.TooDeep(guess.vertex):
		return Lead{}
	case g.Page(guess.vertex) == nil:
		c.reached, c.popularity = g.Reached(guess.vertex), h.popularity(guess.vertex)
		lead = Lead{Vertex: guess.vertex, prior: chanceOf(guess.score+c.standing()) / (1 + float64(h.open[v].tried)/triesToHalve)}
	case h.pagers.Of(guess.vertex) != nil:
		var sorted bool
		if lead, sorted = h.leadInList(v, guess.vertex, c.cues, allowance); lead.prior == 0 {
			return Lead{}
		}
		c.paged, c.sorted = true, sorted
		lead.prior *= chanceOf(guess.score + c.standing())
	default:
		return Lead{}
	}
	lead.subject, lead.guess, lead.record = v, guess, h.recordOf(c)
	lead.Chance = min(1, lead.prior*lead.record.ratio())
	return lead
}

func (h *Guide) recordOf(c class) *record {
	r := h.records[c]
	if r == nil {
		r = &record{}
		h.records[c] = r
		if wider := c.wider(); wider != c {
			r.wider = h.recordOf(wider)
		}
	}
	return r
}
