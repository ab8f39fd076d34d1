package audit

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var redirectChains = &rules.Rule{
	Name: string(RedirectChains), Title: "Links to redirect chains", Severity: result.Notice,
	Meaning: "These links pass two redirects or more.",
	Remedy:  "Point them at the end of the chain.",
}

// redirectChains finds the URLs that a page links to, and that work only after
// two redirects or more.
func (r *Run) redirectChains() *Finding {
	g := r.Graph
	carriers := map[Vertex][]Vertex{}
	for _, p := range g.Pages() {
		if p.Location == sitegraph.None || g.Allowed(p.Vertex) {
			continue
		}
		if next := g.Page(p.Location); next != nil && next.Moved && rules.IsBroken(g, p.Vertex).Truth != rules.Yes {
			carriers[p.Vertex] = nil
		}
	}
	if len(carriers) == 0 {
		return nil
	}
	for _, p := range g.Pages() {
		for _, to := range p.Linked() {
			if pages, ok := carriers[to]; ok {
				carriers[to] = append(pages, p.Vertex)
			}
		}
	}
	var faults []rules.Fault
	for v, pages := range carriers {
		if slices.ContainsFunc(pages, func(from Vertex) bool { return g.Page(from).Location != v }) {
			faults = append(faults, rules.Fault{URL: g.URL(v), Vertex: v, Pages: pages})
		}
	}
	slices.SortFunc(faults, func(a, b rules.Fault) int { return strings.Compare(a.URL, b.URL) })
	f := r.newFinding(redirectChains, mostPagesFirst(faults))
	f.ByLink, f.evidence = true, r.linksTo
	return f
}

// linksTo returns the links of a page that are edges to a fault's vertex.
func (r *Run) linksTo(f rules.Fault, from Vertex) []rules.Evidence {
	var evidence []rules.Evidence
	page := r.Result.Details.Page(from)
	for i := range page.Links {
		if link := &page.Links[i]; r.Graph.Find(link.URL) == f.Vertex && r.Graph.View().Keeps(page, link) {
			evidence = append(evidence, rules.Evidence{Anchor: link.Anchor, Region: link.Region, Position: page.LinkPosition(i)})
		}
	}
	return evidence
}
