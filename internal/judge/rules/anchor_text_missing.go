package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "anchor-text-missing", Title: "Links with no text", Severity: result.Warning,
	Meaning:      "A link on these pages has no text, image's alt or label, so neither screen readers nor search engines can tell where it leads.",
	Remedy:       "Give the link some text, its image an alt, or an icon an aria-label.",
	Says:         "{has|have} links with no text",
	InContent:    true,
	SaysOf:       "{has|have} a link to {target} with no text",
	Do:           "Give the link some text, its image an alt, or its icon an aria-label.",
	DoInTemplate: "In their template, give the link some text or an aria-label.",
	Source:       "WCAG, technique H30",
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		return faultyAt(atURLs(p.Details.UnnamedLinks, "link with no text"))
	}),
})
