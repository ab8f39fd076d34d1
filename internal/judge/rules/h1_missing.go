package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "h1-missing", Title: "No main heading", Severity: result.Warning,
	Meaning:      "These pages have no h1, which screen readers jump to and search engines take for the main title.",
	Remedy:       "Mark up the page's main heading as an h1.",
	Says:         "{has|have} no main heading",
	Do:           "Mark up the heading as an h1.",
	DoInTemplate: "In their template, mark up the heading as an h1.",
	Lacks:        "main heading",
	Source:       `HTML, "Headings and outlines"`,
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		// A frameset has no body to hold one.
		return faultyIf(!p.Details.HasH1 && !slices.ContainsFunc(p.Links, func(l crawl.Link) bool { return l.Element == crawl.ElementFrame }))
	}),
})
