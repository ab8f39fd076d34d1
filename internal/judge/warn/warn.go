// Package warn watches a run's pages for whatever may make its answers mislead.
package warn

import (
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Watcher sees each page as it is consulted.
type Watcher struct {
	graph *sitegraph.Graph
	scope *crawl.Scope // nil for a graph that is no site
	// limit is the most unlisted URLs that a crawl with no budget reads. It is zero if there is a budget.
	limit int

	shell    bool
	soft404s bool
	unlisted int
}

// New returns a watcher for a run that has no pages yet.
func New(site *rules.Site, limit int) *Watcher {
	return &Watcher{graph: site.Graph, scope: site.Scope, limit: limit}
}

// Observe sees a page that has just been consulted.
func (w *Watcher) Observe(a sitegraph.Arrival) {
	g, page := w.graph, a.Page
	if a.Vertex == sitegraph.None {
		g.SeeOutside(page)
	}
	switch {
	case a.Vertex != sitegraph.None:
		w.shell = w.shell || g.IsHome(a.Vertex) && page.Shell
		if !g.IsListed(a.Vertex) {
			w.unlisted++
		}
	case !sitegraph.IsMissingURL(page.URL):
	case page.Outcome == crawl.Redirect && page.Location != "":
		// One that only respells the URL, or leads to a login, tells nothing.
		to := g.Find(page.Location)
		w.soft404s = to != sitegraph.None && g.IsHome(to) || g.CountsSoft404s()
	default:
		w.soft404s = page.Outcome == crawl.HTML || page.Outcome == crawl.File
	}
}

// Warnings returns a sentence or two on each thing that was amiss.
func (w *Watcher) Warnings() []string {
	warnings := []string{}
	if w.shell {
		warnings = append(warnings, "The start page looks like an empty application shell, whose links a script builds. To see them, "+w.render()+".")
	}
	if w.soft404s && w.graph.CountsSoft404s() {
		warnings = append(warnings, "The site answers a URL that cannot exist with an error page, and no error status. Pages that answer alike are soft 404s, and count as broken; --as-spelled turns this off.")
	} else if w.soft404s {
		warnings = append(warnings, "The site answers a URL that cannot exist as if it did, so the counts of broken pages and links miss soft 404s.")
	}
	if w.limit > 0 && w.unlisted >= w.limit && w.graph.Unread() > 0 {
		warnings = append(warnings, fmt.Sprintf("The site's URLs may be endless: --budget all stops at its limit of %s unlisted URLs. Use --exclude or --drop-param, or give a number as the budget.",
			prose.Number(w.limit)))
	}
	warnings = slices.Concat(warnings, w.trapWarnings(), w.chainWarnings(), w.pathWarnings())
	return append([]string{}, warnings...)
}

// chainWarnings tells of chains that were cut at a limit.
func (w *Watcher) chainWarnings() []string {
	g := w.graph
	for v := sitegraph.Vertex(g.Listed()); int(v) < g.Len(); v++ {
		if g.TooDeep(v) && !g.InTrap(v) {
			return []string{fmt.Sprintf("The crawl stopped at %s: it lies past the limit of %d redirects, or of %s unlisted pages, in a row. Use --exclude if such URLs are endless.",
				g.URL(v), sitegraph.MaxRedirects, prose.Number(sitegraph.MaxUnlistedHops))}
		}
	}
	return nil
}

// pathWarnings tells of links that probably miss the page that they mean.
func (w *Watcher) pathWarnings() (warnings []string) {
	g := w.graph
	for _, h := range w.orphanHints() {
		warnings = append(warnings, h.text)
	}
	warnings = append(warnings, w.unmappedWarnings()...)
	if links := g.Baseless(); len(links) > 0 {
		warnings = append(warnings, fmt.Sprintf("Some links (%s in all) lack the site's base path, and are not followed: %s on %s probably means %s.",
			prose.Number(len(links)), weburl.Target(links[0].URL), g.Path(links[0].Pages[0]), g.Path(links[0].Meant)))
	}
	if blocked := g.Blocked(); blocked.Count > 0 && g.Closed() && g.Suspects() > 0 {
		warnings = append(warnings, fmt.Sprintf("robots.txt forbids %s of the linked URLs, such as %s, and some orphans may be linked from there. If the site is yours, --ignore-robots shows which.",
			prose.Number(blocked.Count), blocked.URLs[0]))
	}
	return warnings
}

// unmappedOrphans counts the orphans among a directory's files that its sitemap leaves out.
func (w *Watcher) unmappedOrphans() (unmapped int) {
	g := w.graph
	if w.scope == nil || !w.scope.HasUnmapped() || !g.Closed() {
		return 0
	}
	for v := sitegraph.Vertex(0); g.IsListed(v); v++ {
		if g.Counts(v) && !g.Reached(v) && w.scope.IsUnmapped(g.URL(v)) {
			unmapped++
		}
	}
	return unmapped
}

// fewestUnmapped is how many such orphans are worth a word.
const fewestUnmapped = 10

func (w *Watcher) unmappedWarnings() []string {
	g, unmapped := w.graph, w.unmappedOrphans()
	if unmapped < fewestUnmapped {
		return nil
	}
	return []string{fmt.Sprintf("The directory's sitemap lists %s of the orphans. The other %s are files that it leaves out, as when earlier builds left them behind. To count only its pages, give its file with --sitemap.",
		prose.Number(g.Suspects()-unmapped), prose.Number(unmapped))}
}
