package rules

import (
	"iter"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/references"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// BrokenFragments counts the pairs of a page and a fragment that some link names, and the page has no target for.
var BrokenFragments = register(&Rule{
	Name: "broken-fragments", Title: "Broken fragments", Measure: 7, Severity: result.Warning,
	Meaning: "Links name these places in a page, and the page has no such id, so visitors land at its top.",
	Remedy:  "Correct the links, or give the place its id again.",
	Do:      "Correct the {link|links} to {target} {where}.",
	Source:  `HTML, "Scrolling to a fragment"`,
	Checked: checksFragments,
	Targets: func(s *Site) Finder { return brokenFragments{s, s.useFragments()} },
})

type brokenFragments struct {
	site  *Site
	index *references.Fragments
}

func (b brokenFragments) Count() (int, bool) {
	count, settled := b.index.Count()
	return count, settled && b.site.Whole()
}

func (b brokenFragments) Unsettled() iter.Seq[string] { return b.index.Unsettled() }

func (b brokenFragments) Faults() []Fault {
	return faultsOfReferences(b.index.Faults(b.site.Crawled.Render))
}

func (b brokenFragments) Truth(url string) Truth {
	state, named := b.index.State(url)
	return truthOfReference(b, state, named)
}

func (b brokenFragments) Evidence(f Fault, page sitegraph.Vertex) (evidence []Evidence) {
	for _, place := range b.index.Places(f.URL, page) {
		evidence = append(evidence, evidenceAt(references.Mention{URL: f.URL, Place: place}))
	}
	return evidence
}
