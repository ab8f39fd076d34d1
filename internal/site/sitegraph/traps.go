package sitegraph

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/trap"
)

// menuLinks is the fewest in-links of a page that the site's template links to.
const menuLinks = 32

// traps holds what a graph knows of endless families of URLs.
type traps struct {
	finder   *trap.Finder // nil if none are looked for
	families []trap.ID    // of the unlisted vertices
}

func (g *Graph) isListedPath(path string) bool {
	v, ok := g.urls.find(path)
	return ok && g.IsListed(v)
}

// watchForTraps sees a page, which has made the vertices from firstNew on.
func (g *Builder) watchForTraps(v Vertex, p *crawl.Page, firstNew Vertex) {
	t := &g.traps
	if t.finder == nil {
		return
	}
	for u := g.listed + len(t.families); u < g.Len(); u++ {
		t.families = append(t.families, t.finder.Family(g.Path(Vertex(u))))
	}
	if g.IsListed(v) || p.Outcome == crawl.Unknown {
		return
	}
	page := trap.Page{Path: g.Path(v), Title: p.Title, Found: g.gain.Linked+g.gain.Cleared > 0, NoList: g.listed == 0}
	if to := g.Page(v).Canonical; to != None {
		page.Canonical = g.Path(to)
	}
	if p.Details != nil {
		page.Content = p.Details.Digests.Content
	}
	for u := firstNew; int(u) < g.Len(); u++ {
		page.New = append(page.New, g.Path(u))
	}
	for _, to := range g.Targets(v) {
		page.Items = page.Items || g.IsListed(to) && g.InLinks(to) < menuLinks
	}
	t.finder.Observe(page, t.families[int(firstNew)-g.listed:])
}

// family is zero for a listed vertex, and for one that came after the last page.
func (g *Graph) family(v Vertex) (id trap.ID, ok bool) {
	if i := int(v) - g.listed; i >= 0 && i < len(g.traps.families) {
		return g.traps.families[i], true
	}
	return 0, false
}

// InTrap reports whether v is in a family that the crawl has left.
func (g *Graph) InTrap(v Vertex) bool {
	id, ok := g.family(v)
	return ok && len(g.traps.finder.Traps()) > 0 && g.traps.finder.IsLeft(g.Path(v), id)
}

// A Trap is a family that the crawl has left, with its vertices that were not read.
type Trap struct {
	trap.Trap
	Unread []Vertex
}

// Traps returns those that have any such vertex.
func (g *Graph) Traps() (found []Trap) {
	if g.traps.finder == nil {
		return nil
	}
	for _, t := range g.traps.finder.Traps() {
		left := Trap{Trap: t}
		for i, id := range g.traps.families {
			if v := Vertex(g.listed + i); g.Page(v) == nil && t.Holds(g.Path(v), id) {
				left.Unread = append(left.Unread, v)
			}
		}
		if len(left.Unread) > 0 {
			found = append(found, left)
		}
	}
	return found
}
