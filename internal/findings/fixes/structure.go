package fixes

import (
	"slices"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// sequences gives a fix to each place where a pager breaks. It takes the forks around that place too.
func (f *folder) sequences() {
	broken, forks := f.leftOf(rules.PaginationBroken), f.leftOf(rules.Forks)
	owned := owners{}
	for _, fault := range broken.Targets {
		do := "Mend the pagination at " + f.path(fault.Vertex) + ": " + f.answer(fault) + "."
		owned.own(f.add(&findings.Check{Rule: broken.Rule, Targets: []rules.Fault{fault}}, "", do), fault.Vertex)
	}
	broken.Targets = nil
	for _, star := range forks.Targets {
		if i := slices.IndexFunc(star.Pages, func(v vertex) bool { return owned[v] != nil }); i >= 0 {
			owned.own(owned[star.Pages[i]], star.Vertex)
		}
	}
	f.absorb(owned, rules.Forks)
}

// depth takes the pages that are too deep, by what makes them so: a long pager, or a long chain of other pages.
func (f *folder) depth() {
	deep := takePages(f.leftOf(rules.Deep), every)
	if len(deep) == 0 {
		return
	}
	g, paths := f.Graph, f.Graph.Depths().Paths
	// pagerOn holds, for each vertex, a later page of a list that its shortest path goes through.
	pagerOn := slices.Repeat([]vertex{analysis.None}, g.Len())
	for _, v := range paths.Order {
		parent := paths.Parent[v]
		if parent == analysis.None {
			continue
		}
		_, isLater := urlshape.FirstPage(g.Path(v))
		if pagerOn[v] = pagerOn[parent]; isLater && pagerOn[v] == analysis.None {
			pagerOn[v] = v
		}
	}
	for _, alike := range groupBy(deep, func(v vertex) bool { return pagerOn[v] == analysis.None }) {
		for _, pages := range f.bySection(alike, fewInSection) {
			deepest := slices.MaxFunc(pages, func(a, b vertex) int { return int(paths.Depth[a] - paths.Depth[b]) })
			do := "{pages} {is|are} more than {limit} from home. Link to {it|them} from a page nearer home, such as {near}."
			near := deepest
			for int(paths.Depth[near]) >= f.MaxDepth {
				near = paths.Parent[near]
			}
			if pager := pagerOn[deepest]; pager != analysis.None {
				near, do = pager, "{pages} {is|are} more than {limit} from home, behind long pagination such as {near}. Show more on each page, or link to more page numbers."
				if f.pagesOnlyToNext(pager) {
					do = `{pages} {is|are} more than {limit} from home, as pagination such as {near} has only "next". Link to page numbers too.`
				}
			}
			do = say(do, len(pages), "{pages}", f.some(pages), "{limit}", prose.Counted(f.MaxDepth, "click"), "{near}", f.path(near))
			f.add(&findings.Check{Rule: rules.Deep, Pages: pages}, "", capital(do))
		}
	}
}

// pagesOnlyToNext reports whether a page of a list links to just one later page.
func (f *folder) pagesOnlyToNext(v vertex) bool {
	own, later := urlshape.Number(f.Graph.Path(v)), 0
	for _, to := range f.Graph.Targets(v) {
		if other := urlshape.Number(f.Graph.Path(to)); other.Series == own.Series && other.Number > own.Number {
			later++
		}
	}
	return later == 1
}
