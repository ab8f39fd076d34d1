package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// TitleMissing counts the pages with no title.
var TitleMissing = register(&Rule{
	Name: "title-missing", Title: "No title", Severity: result.Error,
	Meaning: "These pages have no title, or an empty one, so nothing names them in tabs, bookmarks and search results.",
	Remedy:  "Give each a title element that says what the page is about.",
	Says:    "{has|have} no title",
	Do:      "Give {it|each} a title element.",
	Lacks:   "title",
	Source:  `Google, "Influencing your title links"`,
	Pages:   byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement { return faultyIf(p.Title == "") }),
})
