package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Broken counts the listed URLs that answer with an error, or whose redirects end so, or loop.
var Broken = register(&Rule{
	Name: "broken", Title: "Broken pages", Measure: 3, Severity: result.Error,
	Meaning: "The list sends search engines to these URLs, and they answer with an error.",
	Remedy:  "Restore the pages, or take them off the list.",
	Since:   func(s *Site, f Fault) Revision { return s.sinceOfAnswer(f.Vertex) },
	Pages: func(s *Site) Judge {
		return func(v sitegraph.Vertex) Judgement { return IsBroken(s.Graph, v) }
	},
})

// IsBroken is the judge of [Broken], for a vertex that need not be listed.
func IsBroken(g *sitegraph.Graph, v sitegraph.Vertex) Judgement {
	end, loops := g.EndOfRedirects(v)
	if !loops && !g.Known(end) {
		return awaiting(g, end)
	}
	// An error page may be reached by a redirect, or be served in place.
	for hop := v; !loops; hop = g.Page(hop).Location {
		if soft, known := g.Soft404(hop); soft {
			return faultyIf(true)
		} else if !known {
			return unjudged
		}
		if hop == end {
			break
		}
	}
	return faultyIf(loops || g.Page(end).Outcome == crawl.Broken)
}
