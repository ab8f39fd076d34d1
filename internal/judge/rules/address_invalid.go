package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "address-invalid", Title: "Addresses that are no URLs", Severity: result.Warning,
	Meaning:   "A link or an asset on these pages has an address that no browser can open, such as one with a space in its host.",
	Remedy:    "Correct the address.",
	Says:      "{has|have} an address that no browser can open",
	InContent: true,
	Do:        "Correct the address.",
	Source:    `WHATWG, "URL parsing"`,
	Pages:     bySecondDetails(func(p *crawl.Page) []Evidence { return atAddresses(p.Details.BadAddresses) }),
})

// bySecondDetails is the Pages of a rule about details that cache format 2 lacks.
func bySecondDetails(find func(*crawl.Page) []Evidence) func(*Site) Judge {
	return byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		if Revision(p.Details.Revision) < SecondRevision {
			return lacksFacts
		}
		return faultyAt(find(p))
	})
}

// atAddresses is the evidence of marks whose text is an address, but no URL of the web.
func atAddresses(marks []crawl.Mark) (evidence []Evidence) {
	for _, mark := range marks {
		evidence = append(evidence, Evidence{Detail: mark.Text, Position: mark.Position, Since: Revision(mark.Since)})
	}
	return evidence
}
