// Package warn watches a run's pages for whatever may make its answers mislead.
package warn

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/feed"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/sitegraph"
)

// MissingName is the last segment of a URL that cannot exist.
const MissingName = "linksonde-no-such-page"

// A Watcher sees each page as it is consulted.
type Watcher struct {
	graph    *sitegraph.Graph
	noBudget bool

	shell    bool
	soft404s bool
	unlisted int
}

// New returns a watcher for a run that has no pages yet.
func New(site *rules.Site, budget int) *Watcher {
	return &Watcher{graph: site.Graph, noBudget: budget == feed.NoBudget}
}

// Observe sees a page that has just been consulted.
func (w *Watcher) Observe(a feed.Arrival) {
	g, page := w.graph, a.Page
	switch {
	case a.Vertex != sitegraph.None:
		w.shell = w.shell || g.IsHome(a.Vertex) && page.Shell
		if !g.IsListed(a.Vertex) {
			w.unlisted++
		}
	case !strings.HasSuffix(page.URL, MissingName):
	case page.Outcome == crawl.Redirect && page.Location != "":
		to := g.Find(page.Location)
		w.soft404s = to != sitegraph.None && g.IsHome(to)
	default:
		w.soft404s = page.Outcome == crawl.HTML || page.Outcome == crawl.File
	}
}

// Warnings returns a sentence or two on each thing that was amiss.
func (w *Watcher) Warnings() []string {
	warnings := []string{}
	if w.graph.Listed() == 0 {
		warnings = append(warnings, "There is no sitemap or other list of this site's URLs, and orphans cannot be known without one. Give one with --sitemap or --urls.")
	}
	if w.shell {
		warnings = append(warnings, "The start page looks like an empty application shell, whose links a script builds. Crawl with --render to see them.")
	}
	if w.soft404s {
		warnings = append(warnings, "The site answers a URL that cannot exist as if it did, so the counts of broken pages and links miss soft 404s.")
	}
	if limit := feed.UnlistedLimit(w.graph.Listed()); w.noBudget && w.unlisted >= limit && w.graph.Unread() > 0 {
		warnings = append(warnings, fmt.Sprintf("The site's URLs may be endless: --budget all stops at its limit of %s unlisted URLs. Use --exclude or --drop-param, or give a number as the budget.",
			humanize.Comma(int64(limit))))
	}
	return append(warnings, w.unlistedWarnings()...)
}

// unlistedWarnings tells of chains that were cut at a limit, and of suspects
// that are linked under another spelling.
func (w *Watcher) unlistedWarnings() []string {
	g := w.graph
	var deep, twins result.Examples
	for v := sitegraph.Vertex(g.Listed()); int(v) < g.Len(); v++ {
		if g.TooDeep(v) {
			deep.Add(g.URL(v))
		}
		if g.Suspects() == 0 || !g.Reached(v) {
			continue
		}
		for _, twin := range g.Twins(v) {
			if g.Counts(twin) && !g.Reached(twin) {
				twins.Add(g.URL(twin))
			}
		}
	}
	var warnings []string
	if deep.Count > 0 {
		warnings = append(warnings, fmt.Sprintf("The crawl stopped at %s: it lies past the limit of %d redirects, or of %s unlisted pages, in a row. Use --exclude if such URLs are endless.",
			deep.URLs[0], sitegraph.MaxRedirects, humanize.Comma(sitegraph.MaxUnlistedHops)))
	}
	if twins.Count > 0 {
		first := g.Find(twins.URLs[0])
		warnings = append(warnings, fmt.Sprintf("The list and the links spell some URLs differently (%s in all): no known link leads to %s, but its twin %s is linked. List the spelling that the links use.",
			humanize.Comma(int64(twins.Count)), g.URL(first), g.URL(g.ReachedTwin(first))))
	}
	return warnings
}
