package rules

import (
	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "page-too-large", Title: "Too large to be indexed whole", Severity: result.Warning,
	Meaning:      "The HTML of these pages is over 2 MiB uncompressed, and Google indexes nothing past that.",
	Remedy:       "Split the page, or move inline scripts, styles and images into files.",
	Says:         "{is|are} over 2 MiB of HTML, and Google indexes nothing past that",
	Do:           "Split {it|them}, or move inline scripts, styles and images into files.",
	DoInTemplate: "Move inline scripts, styles and images from their template into files.",
	Source:       `Google, "Overview of Google crawlers"`,
	Pages: func(s *Site) Judge {
		bySize := byPage(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
			if p.Size <= mostIndexed {
				return faultyIf(false)
			}
			return faultyIf(true, Evidence{Detail: humanize.IBytes(uint64(p.Size))})
		})(s)
		return func(v sitegraph.Vertex) Judgement {
			if !s.Graph.Known(v) && s.Page(v).Problem == web.ErrLargeBody.Error() {
				return faultyIf(true, Evidence{Detail: s.Page(v).Problem})
			}
			return bySize(v)
		}
	},
})

const mostIndexed = 2 << 20
