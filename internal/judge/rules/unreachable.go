package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Unreachable counts the orphans.
var Unreachable = register(&Rule{
	Name: "unreachable", Flag: "orphan", Finding: "orphans", Title: "Orphans", Measure: 1, Severity: result.Error,
	Meaning: "No path of links leads from the start to these listed pages, so visitors cannot find them.",
	Remedy:  "Link to them, or remove those that are not wanted.",
	ByPaths: true,
	Since:   sinceOfPaths,
	Pages: func(s *Site) Judge {
		return func(v sitegraph.Vertex) Judgement {
			if g := s.Graph; g.Reached(v) || g.Closed() {
				return faultyIf(!g.Reached(v))
			}
			return unjudged
		}
	},
})
