package sitegraph

import (
	"path"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/editions"
)

// Editions returns the site's editions.
func (g *Graph) Editions() editions.Set { return g.editions }

// SetEditions must come before any page.
func (g *Graph) SetEditions(found []editions.Edition) { g.editions = editions.NewSet(found) }

// IsOffered reports whether visitors are known to have a way into an edition, by a picker or by a link.
func (g *Graph) IsOffered(e *editions.Edition) bool {
	index := g.IndexOf(e)
	return e.Current || e.InPicker || index == None || g.Reached(index)
}

// IndexOf returns the start page of an edition, which may be nil, or None if there is none.
func (g *Graph) IndexOf(e *editions.Edition) Vertex {
	if e == nil || e.Index == "" {
		return None
	}
	return g.Find(e.Index)
}

// pickerTargets returns the start pages of the editions that a page's picker offers. A picker
// that a script fills from a list is taken to be on home and on each edition's start page.
func (g *Builder) pickerTargets(v Vertex, p *crawl.Page) (targets []Vertex) {
	if len(g.editions.All()) == 0 || p.Outcome != crawl.HTML || !g.options.View.followsPickers() {
		return nil
	}
	offer := func(e *editions.Edition) {
		if index := g.IndexOf(e); index != None {
			targets = append(targets, index)
		}
	}
	own, _ := g.editions.Of(p.URL)
	for _, e := range g.editions.All() {
		if e.InPicker && g.IsHome(v) && !IsMoved(p) && e.Family == g.options.Root {
			offer(e)
		}
	}
	for e := own; e != nil; e = g.editions.Around(e) {
		if g.IsHome(v) || e.IsIndex(p.URL) {
			for _, sibling := range g.editions.Siblings(e) {
				if sibling.InPicker {
					offer(sibling)
				}
			}
		}
	}
	if p.Details != nil {
		for _, url := range p.Details.Options {
			g.offerOption(g.Spell(url), own, offer)
		}
	}
	return targets
}

// offerOption offers the editions that an option names, by a path into them or by their name alone.
func (g *Builder) offerOption(url string, own *editions.Edition, offer func(*editions.Edition)) {
	if e, _ := g.editions.Of(url); e != own {
		offer(e)
		return
	}
	for e := own; e != nil; e = g.editions.Around(e) {
		siblings := g.editions.Siblings(e)
		if i := slices.IndexFunc(siblings, func(s *editions.Edition) bool { return s.Name() == path.Base(url) }); i >= 0 {
			offer(siblings[i])
		}
	}
}

// markEditionIndex makes the start page of an edition a place to return to, as home is.
func (g *Builder) markEditionIndex(page *Page, url string) {
	e, _ := g.editions.Of(url)
	if e == nil || !e.IsIndex(url) {
		return
	}
	g.nodes[page.Vertex].flags |= returns
	if page.Location != None {
		g.nodes[page.Location].flags |= returns
	}
}
