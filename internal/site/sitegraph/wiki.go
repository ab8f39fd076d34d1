package sitegraph

import (
	"github.com/linksonde/linksonde/crawl"
)

// wiki holds what a graph knows of a wiki's missing and generated pages.
type wiki struct {
	is bool
	// red has the targets of red links, and missing those of them that answered as if they existed.
	red, missing map[Vertex]bool
	// closed is set if home itself tells robots not to follow its links, which then sets no page apart.
	closed bool
}

// isGenerated reports whether a page is one of a wiki's own lists, which link to every
// orphan. Wikis keep those off the sitemap, and tell robots to neither index nor follow them.
func (g *Builder) isGenerated(v Vertex, p *crawl.Page) bool {
	if g.IsHome(v) {
		g.wiki.closed = g.wiki.closed || p.NoFollow
		return false
	}
	return g.wiki.is && !g.wiki.closed && p.NoIndex && p.NoFollow && g.listed > 0 && !g.IsListed(v)
}

// watchForRedLinks takes note of a page's red links, and of whether it is itself a missing page that invites an edit.
func (g *Builder) watchForRedLinks(v Vertex, p *crawl.Page) {
	if !g.wiki.is || p.Details == nil || !g.Page(v).Live() {
		return
	}
	for _, url := range p.Details.RedLinks {
		if to := g.Find(url); to != None {
			g.wiki.red[to] = true
		}
	}
	// A class such as "new" may be a mere badge, so the page has to agree.
	isHidden := p.NoIndex && !g.wiki.closed
	isRed := g.wiki.red[v] && (isHidden || g.listed > 0 && !g.IsListed(v) || mayMean404(p.Title))
	if !g.IsHome(v) && (isRed || isHidden && mayMean404(p.Title)) {
		g.wiki.missing[v] = true
	}
}

// IsRed reports whether v is a missing page of a wiki that did not answer with an error.
func (g *Graph) IsRed(v Vertex) bool { return g.wiki.missing[v] }
