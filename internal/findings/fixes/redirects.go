package fixes

import (
	"slices"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
)

// linksToRedirects gives a fix to each URL that redirects, and is linked. The fix names where it ends.
// A page that links to several counts for all, and is cleared by the least linked, which is mended last.
func (f *folder) linksToRedirects() {
	g := f.Graph
	isMoved := make([]bool, g.Len())
	for _, p := range g.Pages() {
		isMoved[p.Vertex] = p.Moved && g.Known(p.Vertex) && !g.Allowed(p.Vertex)
	}
	moved := func(v vertex) []vertex {
		return slices.DeleteFunc(slices.Clone(g.Page(v).Linked()), func(to vertex) bool { return !isMoved[to] })
	}
	pages := takePages(f.leftOf(rules.LinksToRedirect), func(v vertex) bool { return len(moved(v)) > 0 })
	carriers := map[vertex][]vertex{}
	for _, v := range pages {
		for _, to := range moved(v) {
			carriers[to] = append(carriers[to], v)
		}
	}
	leastLinked := func(v vertex) vertex {
		return slices.MinFunc(moved(v), func(a, b vertex) int { return len(carriers[a]) - len(carriers[b]) })
	}
	owned := owners{}
	for _, group := range groupBy(pages, leastLinked) {
		to := leastLinked(group[0])
		where := "on " + f.some(carriers[to])
		if len(carriers[to]) > 2 {
			where = "on " + prose.Counted(len(carriers[to]), "page")
		}
		do := say("Change the {link|links} to {old} {where}, so that {it leads|they lead} straight to {new}.", len(carriers[to]), "{old}", f.path(to), "{where}", where, "{new}", f.endOf(to))
		d := f.add(&findings.Check{Rule: rules.LinksToRedirect, Pages: group}, "", do)
		d.Pages = carriers[to]
		owned.own(d, to)
	}
	f.absorb(owned, rules.RedirectChains)
}
