package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "canonical-conflict", Title: "Canonicals that disagree", Severity: result.Error,
	Meaning:      "These pages name more than one canonical URL, so search engines ignore them all.",
	Remedy:       "Keep one canonical, in the head or in a Link header. A theme and a plug-in often add one each.",
	Says:         "{names|name} two different canonicals",
	Do:           "Keep one.",
	DoInTemplate: "Keep one in their template. A theme and a plug-in often add one each.",
	Source:       `Google, "5 common mistakes with rel=canonical"`,
	Pages: byDetails(func(s *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		named := heededCanonicals(p)
		if len(named) < 2 || !slices.ContainsFunc(named, func(c crawl.Relation) bool { return !s.isSame(c.URL, named[0].URL) }) {
			return faultyIf(false)
		}
		var evidence []Evidence
		for _, c := range named {
			evidence = append(evidence, Evidence{Target: c.URL, Detail: "canonical", Position: c.Position})
		}
		return faultyAt(evidence)
	}),
})

// isSame reports whether two URLs are spellings of one.
func (s *Site) isSame(a, b string) bool {
	if a == "" || b == "" {
		return a == b
	}
	v := s.Graph.Find(a)
	return s.Graph.Spell(a) == s.Graph.Spell(b) || v != sitegraph.None && v == s.Graph.Find(b)
}
