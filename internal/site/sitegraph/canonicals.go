package sitegraph

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
)

// MayHaveLostPath reports whether a path to or from v may run along something that earlier
// releases took for an edge: a wiki's generated list, or a canonical that search engines ignore.
func (g *Graph) MayHaveLostPath(v Vertex) bool {
	if g.wiki.is {
		return true
	}
	if g.ignored.at != len(g.pages) {
		g.ignored.at, g.ignored.behind = len(g.pages), map[Vertex]bool{}
		for queue := slices.Clone(g.ignored.ends); len(queue) > 0; queue = queue[1:] {
			if u := queue[0]; !g.ignored.behind[u] {
				g.ignored.behind[u] = true
				if !g.Reached(u) {
					queue = append(queue, g.Targets(u)...)
				}
			}
		}
	}
	return g.ignored.behind[v]
}

// ignoredCanonicals are those outside the head, or with a language, a medium or a type.
type ignoredCanonicals struct {
	ends []Vertex
	// behind has the ends and the orphans that they lead to, as of so many pages.
	behind map[Vertex]bool
	at     int
}

// heedsCanonical reports whether search engines read a page's canonical, and takes note of those that they do not.
func (g *Builder) heedsCanonical(v Vertex, p *crawl.Page) (heeded bool) {
	if p.Details == nil || p.Details.Revision == 0 {
		return true
	}
	ignore := func(url string) {
		if to := g.Find(url); to != None && to != v {
			g.ignored.ends = append(g.ignored.ends, v, to)
		}
	}
	for _, r := range p.Details.Related {
		if r.Rel == "canonical" {
			ignore(r.URL)
		}
	}
	for _, r := range p.Details.Canonicals {
		if r.InBody {
			ignore(r.URL)
		} else if r.URL == p.Canonical {
			heeded = true
		}
	}
	return heeded || len(p.Details.Canonicals) == 0
}
