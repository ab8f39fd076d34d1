package sitegraph

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

const (
	// MaxUnlistedHops is how far a chain of unlisted pages is followed while it
	// leads to nothing on the list. An endless calendar ends here.
	MaxUnlistedHops = 2000
	// MaxRedirects is how far a chain of unlisted redirects is followed.
	MaxRedirects = 20

	// A listed page with no more in-links than this is rarely linked, unlike
	// the pages of a menu.
	rarelyLinked = 3
	edgeBlock    = 1 << 16
)

// A Gain is what one page added to the graph. It is valid until the next page.
type Gain struct {
	// Links[i] is the first link to the page's i-th target.
	Links []Mention
	// Reached holds the vertices that were proved reachable, listed or not.
	Reached []Vertex
	// Cleared is the number of suspects among them.
	Cleared int
	// Linked is the number of suspects that got their first known in-link.
	Linked int
	// Rare is set if the page links to a listed page that few others do.
	Rare bool
}

// A Mention is how a page names a target.
type Mention struct {
	// Path is that of [Graph.Path], but does not wait for memory.
	Path, Anchor string
}

// A Builder adds pages to a graph.
type Builder struct {
	*Graph
	edges   []Vertex // the block that new adjacency lists are cut from
	warmed  flags    // scratch, which keeps the compiler from dropping warm
	targets []Vertex // scratch
	gain    Gain     // scratch
}

// Add records the page of v. found is what [Vertices.FindLinks] gave for its links.
func (g *Builder) Add(v Vertex, p *crawl.Page, found []Vertex) *Gain {
	gain := &g.gain
	*gain = Gain{Links: gain.Links[:0], Reached: gain.Reached[:0]}
	firstNew := Vertex(len(g.nodes))
	g.urls.respell(v, p.URL) // another view may have met it first in another spelling than is stored
	page := Page{Vertex: v, Location: None, Canonical: None, Status: int16(p.Status), Outcome: p.Outcome, Moved: IsMoved(p), NoIndex: p.NoIndex}
	if page.Moved {
		page.ByScript = p.Details != nil && p.Details.ScriptRedirect != ""
		if page.Location = g.Intern(p.Location); page.Location >= firstNew {
			g.redirects[page.Location] = g.redirects[v] + 1
		}
	}
	if g.isGenerated(v, p) {
		found = nil
	}
	g.readLinks(&page, p, found)
	g.markEditionIndex(&page, p.URL)
	g.pages = append(g.pages, page)
	g.nodes[v].page = int32(len(g.pages))

	for _, to := range page.Targets {
		g.countInLink(to)
		g.nodes[v].flags |= g.nodes[to].flags & (returns | wide)
	}
	for _, to := range page.Linked() {
		g.nodes[to].flags |= linked
	}
	g.inheritHops(v, firstNew)
	if p.Outcome == crawl.Unknown {
		g.unknown++
	} else if g.Reached(v) {
		g.unsettled--
		g.reach(page.Targets)
	}
	g.watchForTraps(v, p, firstNew)
	g.watchForSoft404(v, p)
	g.watchForRedLinks(v, p)
	g.noteAlternates(v, p)
	return gain
}

// readLinks gives page its distinct in-scope targets, and notes its rel=next links.
func (g *Builder) readLinks(page *Page, p *crawl.Page, found []Vertex) {
	v, location, targets := page.Vertex, page.Location, g.targets[:0]
	var weights []int32
	g.nodes[v].flags |= marked
	keep := func(to Vertex, path, anchor string, region crawl.Region) {
		switch {
		case g.nodes[to].flags&marked == 0:
			g.nodes[to].flags |= marked
			targets = append(targets, to)
			g.gain.Links = append(g.gain.Links, Mention{path, anchor})
			if g.options.Weighted {
				weights = append(weights, weight(region))
			}
		case g.options.Weighted && to != v:
			i := slices.Index(targets, to)
			weights[i] = min(weights[i], weight(region))
		}
	}
	if location != None {
		keep(location, g.Path(location), "", crawl.RegionContent)
	}
	g.warm(found)
	for i, to := range found {
		link := &p.Links[i]
		if g.options.View.Keeps(p, link) {
			if to == None {
				to = g.Intern(link.URL)
			}
			if to == None {
				g.noteStray(v, link.URL)
			} else {
				keep(to, g.pathOfLink(link.URL, to, found[i] != None), link.Anchor, link.Region)
			}
		}
		if link.Rel != "" && Next.Keeps(p, link) {
			if to := g.Intern(link.URL); to != None && to != v && !slices.Contains(g.next[v], to) {
				g.next[v] = append(g.next[v], to)
			}
		}
	}
	for _, to := range g.pickerTargets(v, p) {
		keep(to, g.Path(to), "", crawl.RegionNav)
	}
	if g.options.Guessing != nil && page.Live() && g.options.View.followsCanonicals() && g.heedsCanonical(v, p) && p.Canonical != "" {
		if to := g.Intern(p.Canonical); to != None && to != v {
			page.Canonical, page.ByCanonical = to, g.nodes[to].flags&marked == 0
			keep(to, g.Path(to), "", crawl.RegionContent)
		}
	}
	g.nodes[v].flags &^= marked
	for _, to := range targets {
		g.nodes[to].flags &^= marked
	}
	if g.options.Weighted {
		g.weights = append(g.weights, weights)
	}
	g.targets, page.Targets = targets, g.keepEdges(targets)
}

// pathOfLink returns the path of a link's target. Whether the link was found
// ahead depends on timing, so nothing else may depend on that.
func (g *Builder) pathOfLink(url string, to Vertex, foundAhead bool) string {
	if foundAhead && strings.IndexByte(url, '%') < 0 && g.nodes[to].flags&escaped == 0 {
		return g.urls.key(url) // it is spelled so, and this spares a trip to memory
	}
	g.noteSpelling(url, to)
	return g.Path(to)
}

// warm reads the nodes of vs in a loop that never branches on them, so that
// the waits for memory overlap.
func (g *Builder) warm(vs []Vertex) {
	var all flags
	for _, v := range vs {
		all |= g.nodes[max(v, 0)].flags
	}
	g.warmed = all
}

// keepEdges copies an adjacency list into a large shared block, which wastes
// less than an allocation each.
func (g *Builder) keepEdges(targets []Vertex) []Vertex {
	if len(targets) > cap(g.edges)-len(g.edges) {
		g.edges = make([]Vertex, 0, max(edgeBlock, len(targets)))
	}
	start := len(g.edges)
	g.edges = append(g.edges, targets...)
	return slices.Clip(g.edges[start:])
}

// Intern returns the vertex of a link's URL, new if need be, or None if the
// URL is out of scope.
func (g *Builder) Intern(url string) Vertex {
	if v := g.Find(url); v != None {
		return v
	}
	url = g.options.Scope.Vertex(url)
	switch g.options.Scope.Place(url) {
	case crawl.Inside:
		v := g.newVertex(url)
		if g.homeURLs[url] {
			g.makeHome(v)
		}
		return v
	case crawl.Blocked:
		g.blocked.Add(url)
	}
	return None
}

func (g *Builder) countInLink(v Vertex) {
	n := &g.nodes[v]
	if g.IsListed(v) && n.inLinks < rarelyLinked {
		g.gain.Rare = true
		if n.inLinks == 0 && n.flags&(allowed|reached) == 0 {
			g.unlinked--
			g.gain.Linked++
		}
	}
	if n.inLinks < 255 {
		n.inLinks++
	}
}

// reach marks vs as reachable, with all that they are known to lead to.
func (g *Builder) reach(vs []Vertex) {
	for done := len(g.gain.Reached); ; done++ {
		for _, v := range vs {
			if !g.Reached(v) {
				g.markReached(v)
			}
		}
		if done == len(g.gain.Reached) {
			return
		}
		vs = g.Targets(g.gain.Reached[done])
	}
}

func (g *Builder) markReached(v Vertex) {
	g.nodes[v].flags |= reached
	g.gain.Reached = append(g.gain.Reached, v)
	if !g.Known(v) {
		g.unsettled++
	}
	if g.Counts(v) {
		g.suspects--
		g.gain.Cleared++
		if g.InLinks(v) == 0 {
			g.unlinked--
		}
	}
}

// inheritHops tells the vertices that v has just revealed how far they lie
// from the list.
func (g *Builder) inheritHops(v, firstNew Vertex) {
	hops := g.nodes[v].offList + 1
	if g.gain.Rare {
		hops = 1
	}
	for to := int(firstNew); to < len(g.nodes); to++ {
		g.nodes[to].offList = hops
	}
}
