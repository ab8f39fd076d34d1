package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Trapped counts the dead ends: HTML pages that lead to at most
// [sitegraph.DeadEndSize] URLs, with home not among them.
var Trapped = register(&Rule{
	Name: "trapped", Finding: "traps", Title: "Dead ends", Measure: 2, Severity: result.Warning,
	Meaning:      "From these listed pages no path of links leads back to the start, or to that of their edition.",
	Remedy:       "Give them the site's menu, or a link home.",
	Says:         "{has|have} no link that leads back to the rest of the site",
	Do:           "Give {it|them} the site's menu, or a link home.",
	DoInTemplate: "Add the site's menu to their template.",
	Lacks:        "way back to the home page",
	Witness:      (*sitegraph.Graph).Near,
	Since:        sinceOfPaths,
	Pages: func(s *Site) Judge {
		return func(v sitegraph.Vertex) Judgement { return isDeadEnd(s.Graph, v) }
	},
})

func isDeadEnd(g *sitegraph.Graph, v sitegraph.Vertex) Judgement {
	switch {
	case g.IsHome(v):
		return faultyIf(false)
	case !g.Known(v):
		return awaiting(g, v)
	case g.Page(v).Outcome != crawl.HTML || g.Escapes(v):
		return faultyIf(false)
	}
	sure := g.HomeSure()
	for _, u := range g.Near(v) {
		if !g.Known(u) {
			if next := awaiting(g, u); next.Need != sitegraph.None {
				return next
			}
			sure = false
		}
	}
	// The start page of its edition may redirect to one of these.
	edition, _ := g.Editions().Of(g.URL(v))
	if index := g.IndexOf(edition); index != sitegraph.None && !g.Known(index) {
		return awaiting(g, index)
	}
	if !sure {
		return unjudged
	}
	return faultyIf(true)
}
