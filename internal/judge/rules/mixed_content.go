package rules

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

var _ = register(&Rule{
	Name: "mixed-content", Title: "Mixed content", Severity: result.Error,
	Meaning: "These https pages load something over plain http, which browsers block or must rewrite.",
	Remedy:  "Load it over https.",
	Source:  `W3C, "Mixed Content"`,
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		if !strings.HasPrefix(p.URL, "https:") || p.Details.UpgradesHTTP {
			return faultyIf(false)
		}
		const detail = "loaded over http"
		var evidence []Evidence
		for _, a := range p.Details.Assets {
			if isInsecure(a.URL) {
				evidence = append(evidence, Evidence{Target: a.URL, Detail: detail, Region: a.Region, Position: a.Position})
			}
		}
		for i := range p.Links {
			if link := &p.Links[i]; (link.Element == crawl.ElementFrame || link.Element == crawl.ElementIframe) && isInsecure(link.URL) {
				evidence = append(evidence, atLink(p, i, link.URL, detail))
			}
		}
		return faultyAt(evidence)
	}),
})

// isInsecure leaves out the visitor's own machine, which browsers trust.
func isInsecure(url string) bool { return strings.HasPrefix(url, "http:") && !weburl.IsLoopback(url) }
