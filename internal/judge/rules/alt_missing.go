package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "alt-missing", Title: "Images with no alt", Severity: result.Warning,
	Meaning:   "An image on these pages has no alt attribute, so those who cannot see it get nothing in its place.",
	Remedy:    `Say in alt what the image shows, or write alt="" if it is only decoration.`,
	Says:      "{has|have} images with no alt text",
	InContent: true,
	SaysOf:    "{shows|show} {target} with no alt text",
	Do:        `Say in alt what an image shows, or write alt="" if it is only decoration.`,
	Source:    `HTML, "Images"`,
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		return faultyAt(atURLs(p.Details.ImagesWithoutAlt, "image with no alt"))
	}),
})
