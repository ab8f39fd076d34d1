package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// BrokenLinks counts the broken URLs, listed or not, that some page links to.
var BrokenLinks = register(&Rule{
	Name: "broken-links", Flag: "broken", Title: "Broken links", Measure: 5, Severity: result.Error,
	Meaning: "Pages link to these URLs, and they answer with an error or are marked as missing.",
	Remedy:  "Correct or remove the links to them, or redirect them.",
	Do:      "Correct or remove the broken {link|links} to {target} {where}.",
	Since:   func(s *Site, f Fault) Revision { return s.sinceOfAnswer(f.Vertex) },
	Targets: func(s *Site) Finder { return brokenLinks{s} },
})

type brokenLinks struct{ *Site }

func (b brokenLinks) targets() []sitegraph.Vertex {
	var vs []sitegraph.Vertex
	for _, p := range b.Graph.Pages() {
		if soft, _ := b.Graph.Soft404(p.Vertex); (p.Outcome == crawl.Broken || p.Moved || soft) && b.truth(p.Vertex) == Yes {
			vs = append(vs, p.Vertex)
		}
	}
	return b.withoutHops(vs)
}

// withoutHops counts a link that redirects to an error once, under the URL that
// the page names. A redirect that no page links to counts under its end.
func (b brokenLinks) withoutHops(broken []sitegraph.Vertex) []sitegraph.Vertex {
	g := b.Graph
	if !slices.ContainsFunc(broken, func(v sitegraph.Vertex) bool { return g.Page(v).Moved }) {
		return broken
	}
	named, accounted := make([]bool, g.Len()), map[sitegraph.Vertex]bool{}
	for _, p := range g.Pages() {
		for _, to := range p.Linked() {
			named[to] = named[to] || to != p.Location
		}
	}
	for _, v := range broken {
		if named[v] {
			end, _ := g.EndOfRedirects(v)
			accounted[end] = true
		}
	}
	return slices.DeleteFunc(broken, func(v sitegraph.Vertex) bool {
		end, loops := g.EndOfRedirects(v)
		return !named[v] && (loops || v != end || accounted[v])
	})
}

func (b brokenLinks) Count() (int, bool) {
	return len(b.targets()), b.Whole() && !b.Graph.AwaitsMissing()
}

func (b brokenLinks) Faults() []Fault { return linkedFrom(b.Graph, b.targets()) }

func (b brokenLinks) Truth(url string) Truth {
	v := b.Graph.Find(url)
	if v == sitegraph.None && !b.Graph.InScope(url) {
		return Maybe
	}
	return b.truth(v)
}

func (b brokenLinks) truth(v sitegraph.Vertex) Truth {
	if g := b.Graph; v != sitegraph.None {
		broken := IsBroken(g, v).Truth
		if broken == No || g.Allowed(v) {
			return No
		}
		if g.IsLinked(v) {
			return broken
		}
	}
	if b.Whole() {
		return No
	}
	return Maybe // a page that was not fetched may link to it
}

func (b brokenLinks) Evidence(f Fault, page sitegraph.Vertex) []Evidence {
	return b.linksTo(page, f.Vertex)
}
