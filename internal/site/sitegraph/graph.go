// Package sitegraph holds what is known of a site's link graph. A [Lister] gives
// it the list, a [Builder] adds pages, and all others only read it.
package sitegraph

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/editions"
	"github.com/linksonde/linksonde/internal/site/trap"
	"github.com/linksonde/linksonde/internal/weburl"
	"github.com/linksonde/linksonde/oracle"
)

// A Vertex is a URL in scope. The listed ones come first, in the list's order.
type Vertex = oracle.Vertex

// None stands for a URL that is not a vertex.
const None Vertex = -1

// A Scope says which URLs are vertices. [crawl.Scope] is one.
type Scope interface {
	Vertex(url string) string
	Place(url string) crawl.Placement
}

// Options define a graph.
type Options struct {
	// Start is the start URL, followed by the URLs that it redirects through.
	Start []string
	// Root is the origin and directory of the site. It may be left out.
	Root     string
	Scope    Scope
	Platform string
	// Directory is set if the site is a directory of files.
	Directory bool
	// Guessing, if set, is the Scope of a run that does not take URLs as spelled. A
	// canonical is then an edge, soft 404s are looked for, and traps are left.
	Guessing *crawl.Scope
	View     View
	// Allow, if set, marks the URLs that are kept out of measures and verdicts.
	Allow func(url string) bool
	// Weighted keeps a weight for each edge.
	Weighted bool
}

type flags uint8

const (
	reached flags = 1 << iota // a known path leads to it from home
	atHome
	allowed
	returns // a known path leads from it to home
	wide    // it is known to reach more URLs than a dead end holds
	linked  // some page links to it, and is not merely canonical to it
	escaped // its first spelling has an escape
	marked  // scratch, for one page or one search
)

type node struct {
	page    int32  // index in pages plus one, or zero until it is consulted
	offList uint16 // hops since the last page that had to do with the list
	inLinks uint8  // known in-links, up to 255
	flags   flags
}

// A Page is what the graph keeps of a consulted URL.
type Page struct {
	Targets []Vertex
	Vertex  Vertex
	// Location is where it redirects to, if that is in scope, or else None.
	Location Vertex
	// Canonical is the other vertex that it is a copy of, if the view makes that an edge, or else None.
	Canonical Vertex
	Status    int16
	Outcome   crawl.Outcome
	// Moved is set for a redirect, by status or by meta refresh.
	Moved bool
	// ByScript is set if it redirects by a script.
	ByScript bool
	// ByCanonical is set if the last of Targets is Canonical, and is not linked as well.
	ByCanonical bool
	NoIndex     bool
}

// Linked returns the Targets that p links or redirects to.
func (p *Page) Linked() []Vertex {
	if p.ByCanonical {
		return p.Targets[:len(p.Targets)-1]
	}
	return p.Targets
}

// Live reports whether p is an HTML page in its own right.
func (p *Page) Live() bool { return p.Outcome == crawl.HTML && !p.Moved }

// A Graph is the part of a site's link graph that the consulted pages show.
// It is not safe for concurrent use.
type Graph struct {
	Vertices
	options   Options
	pages     []Page
	weights   [][]int32           // by page, if Weighted
	next      map[Vertex][]Vertex // edges of the next view
	redirects map[Vertex]uint8    // how many redirects in a row first led to a vertex

	suspects  int // listed, not allowed, not reached
	unlinked  int // of those, the ones with no known in-link
	unsettled int // reached, and unknown or not consulted
	unknown   int

	home     []Vertex
	homeURLs map[string]bool
	homeRead bool // the start and its redirects have been asked for
	homeSure bool // and all of them could be read
	blocked  result.Examples

	traps    traps
	missing  missingPage
	clues    clues
	editions editions.Set
	wiki     wiki
	ignored  ignoredCanonicals
	depths   *Depths // nil until asked for

}

// New returns a graph with no vertices.
func New(o Options) *Graph {
	g := &Graph{
		options:   o,
		Vertices:  Vertices{scope: o.Scope, allow: o.Allow, guessing: o.Guessing, urls: newTable(weburl.Origin(o.Start[len(o.Start)-1]))},
		next:      map[Vertex][]Vertex{},
		redirects: map[Vertex]uint8{},
		homeURLs:  map[string]bool{},
		clues:     clues{elsewhere: map[Vertex]stray{}, alternates: map[Vertex][]Vertex{}, baselessAt: map[string]int{}},
	}
	if o.Guessing != nil {
		g.urls.spelling = o.Guessing
		g.wiki = wiki{is: o.Guessing.IsWiki(), red: map[Vertex]bool{}, missing: map[Vertex]bool{}}
	}
	if o.Guessing != nil && !o.Directory {
		g.traps.finder, g.missing.suspects = trap.NewFinder(g.isListedPath), map[Vertex]string{}
	}
	return g
}

// View is the view that the graph shows.
func (g *Graph) View() View { return g.options.View }

// Platform is the title of the platform that the site was seen to run on, or nothing.
func (g *Graph) Platform() string { return g.options.Platform }

// IsDirectory reports whether the site is a directory of files.
func (g *Graph) IsDirectory() bool { return g.options.Directory }

// Root is the origin and directory of the site.
func (g *Graph) Root() string { return g.options.Root }

// IsPage reports whether v is known to be one of the pages that must reach one another.
func (g *Graph) IsPage(v Vertex) bool { return g.Counts(v) && g.Known(v) && g.Page(v).Live() }

// Page returns what is known of v, or nil if it has not been consulted.
func (g *Graph) Page(v Vertex) *Page {
	if i := g.nodes[v].page; i > 0 {
		return &g.pages[i-1]
	}
	return nil
}

// Pages returns the consulted vertices, in the order consulted.
func (g *Graph) Pages() []Page { return g.pages }

// Turn is the place of v in [Graph.Pages], or -1 if it has not been consulted.
func (g *Graph) Turn(v Vertex) int { return int(g.nodes[v].page) - 1 }

// Known reports whether the edges of v are known.
func (g *Graph) Known(v Vertex) bool {
	p := g.Page(v)
	return p != nil && p.Outcome != crawl.Unknown
}

// Targets returns the known out-edges of v.
func (g *Graph) Targets(v Vertex) []Vertex {
	if p := g.Page(v); p != nil {
		return p.Targets
	}
	return nil
}

// NextTargets returns the targets of the rel=next links of v, whatever the view.
func (g *Graph) NextTargets(v Vertex) []Vertex { return g.next[v] }

// HasSequences reports whether any consulted page has a rel=next link.
func (g *Graph) HasSequences() bool { return len(g.next) > 0 }

// Reached reports whether a known path leads to v from home.
func (g *Graph) Reached(v Vertex) bool { return g.nodes[v].flags&reached != 0 }

// InLinks is the number of known in-links of v, up to 255.
func (g *Graph) InLinks(v Vertex) int { return int(g.nodes[v].inLinks) }

// IsLinked reports whether a consulted page links or redirects to v. Unlike
// [Graph.InLinks] it leaves out the copies that are only canonical to v.
func (g *Graph) IsLinked(v Vertex) bool { return g.nodes[v].flags&linked != 0 }

// Suspects is the number of counted URLs that no known path leads to.
func (g *Graph) Suspects() int { return g.suspects }

// Unlinked is the number of suspects that no consulted page links to.
func (g *Graph) Unlinked() int { return g.unlinked }

// Closed reports whether all that home leads to is known, so that every
// suspect is an orphan.
func (g *Graph) Closed() bool { return g.homeSure && g.unsettled == 0 }

// Unknown is the number of consulted URLs that could not be read.
func (g *Graph) Unknown() int { return g.unknown }

// Complete reports whether every vertex has been read.
func (g *Graph) Complete() bool { return g.homeSure && len(g.pages) == len(g.nodes) && g.unknown == 0 }

// Blocked returns the linked URLs that robots.txt keeps out of scope.
func (g *Graph) Blocked() *result.Examples { return &g.blocked }

// TooDeep reports whether v lies past the limit on a chain of unlisted pages
// or of redirects, or in a trap, and so is not fetched.
func (g *Graph) TooDeep(v Vertex) bool {
	return g.nodes[v].offList > MaxUnlistedHops || g.redirects[v] > MaxRedirects || g.InTrap(v)
}

// Unread is the number of vertices that a larger budget would fetch.
func (g *Graph) Unread() int {
	unread := 0
	for v := range Vertex(g.Len()) {
		if g.Page(v) == nil && !g.TooDeep(v) {
			unread++
		}
	}
	return unread
}
