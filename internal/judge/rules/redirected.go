package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Redirected counts the listed URLs that redirect, by status or by meta refresh.
var Redirected = register(&Rule{
	Name: "redirected", Title: "Redirected pages", Measure: 4, Severity: result.Warning,
	Meaning: "The list names these URLs, and they have moved.",
	Remedy:  "List the URL where each redirect ends instead.",
	Since:   func(s *Site, f Fault) Revision { return s.sinceOfAnswer(f.Vertex) },
	Pages: func(s *Site) Judge {
		return func(v sitegraph.Vertex) Judgement {
			if !s.Graph.Known(v) {
				return awaiting(s.Graph, v)
			}
			return faultyIf(s.Graph.Page(v).Moved)
		}
	},
})
