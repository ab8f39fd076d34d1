package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "noindex", Title: "Listed but noindex", Severity: result.Error,
	Meaning:      "The list offers these pages to search engines, but a meta tag or a header tells those to leave them out.",
	Remedy:       "Remove the noindex, or take the pages off the list.",
	Says:         "{tells|tell} search engines not to index {it|them}",
	Do:           "Remove the noindex, or take {it|them} off the sitemap.",
	DoInTemplate: "Remove the noindex from their template or headers, or take them off the sitemap.",
	Hides:        true,
	OfIndex:      true,
	Source:       `Google, "Robots meta tag"`,
	Pages: func(s *Site) Judge {
		ofPage := byPage(judgeNoIndex)(s)
		return func(v sitegraph.Vertex) Judgement {
			if p := s.Graph.Page(v); p != nil && p.Outcome == crawl.File { // a PDF has it in a header
				return judgeNoIndex(s, v, s.Page(v))
			}
			return ofPage(v)
		}
	},
})

func judgeNoIndex(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
	if p.Details == nil || len(p.Details.NoIndex) == 0 {
		return faultyIf(p.NoIndex)
	}
	var evidence []Evidence
	for _, mark := range p.Details.NoIndex {
		evidence = append(evidence, Evidence{Detail: "noindex for " + mark.Text, Position: mark.Position})
	}
	return faultyAt(evidence)
}

func isNoIndex(p *crawl.Page) bool {
	return p.NoIndex || p.Details != nil && len(p.Details.NoIndex) > 0
}
