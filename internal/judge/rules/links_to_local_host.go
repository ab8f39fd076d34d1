package rules

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

var _ = register(&Rule{
	Name: "links-to-local-host", Title: "Links to localhost", Severity: result.Error,
	Meaning:      "These pages refer to localhost, a loopback address or a local file, which works only on their author's machine.",
	Remedy:       "Use the public address, or a relative URL. Check the base URL that the site was built with.",
	Says:         "{refers|refer} to localhost or a local file, which visitors cannot reach",
	SaysOf:       "{refers|refer} to {target}, which visitors cannot reach",
	Do:           "Use the public address, or a relative URL.",
	DoInTemplate: "Check their template, and the base URL that the site was built with.",
	Source:       "RFC 6761",
	Pages: byDetails(func(s *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		own := weburl.Origin(p.URL) + "/"
		isLocal := func(url string) bool {
			return url != "" && !strings.HasPrefix(url, own) && mayBeLoopback(url) && weburl.IsLoopback(url) && !s.Graph.InScope(url)
		}
		var evidence []Evidence
		for i := range p.Links {
			// A link that shows its address is meant so, as in a tutorial.
			if link := &p.Links[i]; isLocal(link.URL) && !strings.Contains(link.Anchor, weburl.Host(link.URL)) {
				evidence = append(evidence, atLink(p, i, link.URL, ""))
			}
		}
		for _, a := range p.Details.Assets {
			if isLocal(a.URL) {
				evidence = append(evidence, Evidence{Target: a.URL, Region: a.Region, Position: a.Position, Since: Revision(a.Since)})
			}
		}
		for _, r := range slices.Concat(p.Details.Canonicals, p.Details.Alternates) {
			if isLocal(r.URL) {
				evidence = append(evidence, Evidence{Target: r.URL, Detail: r.Rel, Position: r.Position})
			}
		}
		return faultyAt(append(evidence, atAddresses(p.Details.LocalAddresses)...))
	}),
})

// mayBeLoopback spares most hosts the cost of being parsed as an address.
func mayBeLoopback(url string) bool {
	host := weburl.Host(url)
	return strings.Contains(host, "localhost") || strings.IndexAny(host, "01[") == 0
}
