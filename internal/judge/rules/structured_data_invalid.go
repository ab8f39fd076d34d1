package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "structured-data-invalid", Title: "Unreadable structured data", Severity: result.Error,
	Meaning:      "A JSON-LD script on these pages is not valid JSON, so search engines ignore it and show no rich result.",
	Remedy:       "Have the template write it with a JSON encoder. Look for unescaped quotes and trailing commas.",
	Says:         "{has|have} JSON-LD that is not valid JSON",
	Do:           "Look for unescaped quotes and trailing commas.",
	DoInTemplate: "Have their template write it with a JSON encoder.",
	Source:       `W3C, "JSON-LD 1.1"`,
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		var evidence []Evidence
		for _, mark := range p.Details.InvalidJSONLD {
			evidence = append(evidence, Evidence{Detail: mark.Text, Position: mark.Position})
		}
		return faultyAt(evidence)
	}),
})
