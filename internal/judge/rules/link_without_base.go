package rules

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// LinkWithoutBase counts the root-relative links that leave the site's directory, and name one of its pages but for that.
var LinkWithoutBase = register(&Rule{
	Name: "link-without-base", Title: "Links that lack the base path", Severity: result.Warning,
	Meaning: "These links leave the site's directory, though it has a page of the same path, so they are probably broken once it is published.",
	Remedy:  "Start them with the base path, or make them relative.",
	Do:      "Add the base path to the {link|links} to {target} {where}.",
	Targets: func(s *Site) Finder { return baselessLinks{s} },
})

type baselessLinks struct{ *Site }

func (b baselessLinks) Count() (int, bool) { return len(b.Faults()), b.Whole() }

func (b baselessLinks) Faults() []Fault {
	var faults []Fault
	for _, link := range b.Graph.Baseless() {
		if !b.Graph.AllowsURL(link.URL) {
			faults = append(faults, Fault{URL: link.URL, Vertex: sitegraph.None, Detail: "probably meant " + b.Graph.Path(link.Meant), Pages: link.Pages})
		}
	}
	return faults
}

func (b baselessLinks) Truth(url string) Truth {
	switch {
	case slices.ContainsFunc(b.Faults(), func(f Fault) bool { return f.URL == url }):
		return Yes
	case b.Whole():
		return No
	}
	return Maybe
}

func (b baselessLinks) Evidence(f Fault, page sitegraph.Vertex) []Evidence {
	var evidence []Evidence
	p := b.Page(page)
	for i, link := range p.Links {
		if b.Graph.Spell(link.URL) == f.URL {
			evidence = append(evidence, Evidence{Target: f.URL, Anchor: strings.Clone(link.Anchor), Detail: f.Detail, Region: link.Region, Position: p.LinkPosition(i)})
		}
	}
	return evidence
}
