package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "hreflang-no-return", Title: "One-way hreflang", Severity: result.Warning, FollowsUp: true,
	Meaning: "These pages name a translation that does not name them in return, so search engines ignore the pair.",
	Remedy:  "Give all versions of a page the same set of hreflang links.",
	Says:    "{names|name} a translation that does not name {it|them} in return",
	Source:  `Google, "Localized versions"`,
	Since:   sinceSitemapAlternates,
	Pages: func(s *Site) Judge {
		r := returnLinks{s, map[sitegraph.Vertex][]sitegraph.Vertex{}}
		return s.judgeRelations(relationTest{of: r.expected, test: r.lacks, detail: "hreflang has no return link", needsDetails: true})
	},
})

type returnLinks struct {
	*Site
	// named has the listed translations of each page that some other has named.
	named map[sitegraph.Vertex][]sitegraph.Vertex
}

// expected leaves out a copy's alternates, which rightly name its canonical in return.
func (r returnLinks) expected(v sitegraph.Vertex, p *crawl.Page) []crawl.Relation {
	if len(r.alternates(p)) == 0 || r.isCopy(v, p) {
		return nil
	}
	return r.otherAlternates(v, p)
}

func (r returnLinks) lacks(v, to sitegraph.Vertex) Judgement {
	g := r.Graph
	switch broken := IsBroken(g, to); broken.Truth {
	case Maybe:
		return broken
	case Yes:
		return faultyIf(false) // that is another rule's
	}
	end, _ := g.EndOfRedirects(to)
	named, ok := r.named[end]
	if !ok {
		p := r.stored(g.URL(end))
		if !g.Page(end).Live() || p.Details == nil { // it is on another site, or its alternates were not stored
			return unjudged
		}
		for _, a := range r.otherAlternates(end, p) {
			if u := g.Find(a.URL); u != sitegraph.None && g.IsListed(u) {
				named = append(named, u)
			}
		}
		r.named[end] = named
	}
	return faultyIf(end != v && !slices.Contains(named, v))
}
