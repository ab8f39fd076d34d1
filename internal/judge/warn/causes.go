package warn

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// A measure is absurd at this share of the list, if that is at least fewestAbsurd pages.
	absurdShare  = 0.9
	fewestAbsurd = 8
	// With a cause in sight, a lesser share of orphans is enough.
	oddShare = 0.25
	// So is this share, if most are files that a build's sitemap leaves out.
	leftoverShare = 0.1
)

// A hint is a likely cause of some of the orphans.
type hint struct {
	text string
	// explains is how many suspects it accounts for, with those that they lead to.
	explains int
}

// orphanHints returns a hint for each kind of cause, the weightiest first.
func (w *Watcher) orphanHints() []hint {
	g, causes := w.graph, w.graph.OrphanCauses()
	byKind := map[sitegraph.CauseKind][]sitegraph.Vertex{}
	for _, v := range slices.Sorted(maps.Keys(causes)) {
		byKind[causes[v].Kind] = append(byKind[causes[v].Kind], v)
	}
	var hints []hint
	for _, kind := range slices.Sorted(maps.Keys(byKind)) {
		vs := byKind[kind]
		// Until all that home leads to is read, a link in the listed spelling may yet turn up.
		if kind > sitegraph.OtherCase && !g.Closed() && len(vs) < g.Counted()-g.Suspects() {
			continue
		}
		hints = append(hints, hint{w.describe(causes[vs[0]], g.URL(vs[0]), prose.Number(len(vs))), w.behind(vs)})
	}
	slices.SortStableFunc(hints, func(a, b hint) int { return cmp.Compare(b.explains, a.explains) })
	return hints
}

func (w *Watcher) describe(c sitegraph.Cause, orphan, count string) string {
	switch c.Kind {
	case sitegraph.OtherEnding, sitegraph.OtherCase:
		return fmt.Sprintf("The list and the links spell some URLs differently (%s in all): no known link leads to %s, but its twin %s is linked. List the spelling that the links use.", count, orphan, c.URL)
	case sitegraph.OtherQuery:
		_, query, _ := strings.Cut(c.URL, "?")
		name, _, _ := strings.Cut(query, "=")
		return fmt.Sprintf("Some listed pages (%s in all) are linked only with a query, such as %s. If that is the same page, give --drop-param %s.", count, c.URL, shellQuote(name))
	case sitegraph.OtherOrigin:
		return fmt.Sprintf("Some listed pages (%s in all) are linked only at another address, such as %s. If that is the same site, give --base-url %s, which asks nothing of it.", count, c.URL, shellQuote(weburl.Origin(c.URL)+weburl.Path(w.graph.Root())))
	case sitegraph.NoBasePath:
		return fmt.Sprintf("Some listed pages (%s in all) are linked only without the base path, such as %s. Correct the links, or give --base-url with the address that they were made for.", count, c.URL)
	}
	return fmt.Sprintf("Some listed pages (%s in all), such as %s, are named by hreflang but not linked, so they and what they lead to have no path. If a script switches the language, %s.", count, orphan, w.render())
}

// render says how to run the site's scripts, which a crawl of a directory cannot.
func (w *Watcher) render() string {
	if w.graph.IsDirectory() {
		return "serve the directory and crawl its URL with --render"
	}
	return "crawl with --render"
}

// unofferedEditions names the cause if most orphans are in editions that nothing leads into.
func (w *Watcher) unofferedEditions() string {
	g, orphans, example := w.graph, 0, ""
	for v := sitegraph.Vertex(0); len(g.Editions().All()) > 0 && g.IsListed(v); v++ {
		if e, _ := g.Editions().Of(g.URL(v)); e != nil && g.Counts(v) && !g.Reached(v) && !g.IsOffered(e) {
			orphans, example = orphans+1, cmp.Or(example, weburl.Path(e.Dir))
		}
	}
	if 2*orphans <= g.Suspects() {
		return ""
	}
	return fmt.Sprintf("Most orphans are in whole copies of the site, such as %s, which no link or picker is seen to lead into.", example)
}

// behind counts the suspects among vs and all that they are known to lead to.
func (w *Watcher) behind(vs []sitegraph.Vertex) (suspects int) {
	g, seen := w.graph, map[sitegraph.Vertex]bool{}
	for queue := slices.Clone(vs); len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; !seen[v] && !g.Reached(v) {
			seen[v], queue = true, append(queue, g.Targets(v)...)
			if g.Counts(v) {
				suspects++
			}
		}
	}
	return suspects
}

// Explain gives r the likely cause, if its figures are absurd.
func (w *Watcher) Explain(r *result.Result) {
	g := w.graph
	exceeds := func(rule *rules.Rule, share float64) bool {
		m, ok := r.Measures[rule.Name]
		least := max(m.Certain.Low, m.Likely.Low)
		return ok && least >= fewestAbsurd && float64(least) >= share*float64(g.Counted())
	}
	var cause string
	switch {
	case exceeds(rules.Broken, absurdShare):
		cause = "Nearly all listed URLs answer with an error, so the list is probably out of date, or made for another address. If the site is served under another path than it was built for, give that address with --base-url; if it is no copy of the site that the list names, give --as-spelled."
	case exceeds(rules.Redirected, absurdShare):
		cause = w.causeOfRedirects()
	case r.Unknown.Count >= fewestAbsurd && 2*r.Unknown.Count > r.Consulted:
		cause = "Most pages could not be read, so the site is probably overloaded or turning the crawl away. Give --preset polite, or a longer --timeout."
	case g.View() != sitegraph.All && g.View() != sitegraph.Follow: // few links are expected
	case exceeds(rules.Unreachable, leftoverShare) && w.unmappedOrphans() >= max(fewestUnmapped, g.Suspects()/2+1):
		cause = w.unmappedWarnings()[0]
	case exceeds(rules.Unreachable, oddShare):
		cause = w.causeOfOrphans(exceeds(rules.Unreachable, absurdShare))
	case exceeds(rules.Trapped, absurdShare):
		cause = "Nearly no page links back to the start, so the menu is probably built by a script, or the start is not the home page. Start from the page that the menu links to, or " + w.render() + "."
	}
	if cause != "" {
		r.Causes = []string{cause}
		r.Warnings = slices.DeleteFunc(r.Warnings, func(warning string) bool { return warning == cause })
	}
}

func (w *Watcher) causeOfRedirects() string {
	g, start := w.graph, "Nearly all listed URLs redirect"
	for _, p := range g.Pages() {
		if g.Counts(p.Vertex) && !g.IsHome(p.Vertex) && p.Location != sitegraph.None {
			from, to := g.Path(p.Vertex), g.Path(p.Location)
			if start += fmt.Sprintf(" (%s to %s)", from, to); strings.TrimSuffix(from, "/") == strings.TrimSuffix(to, "/") {
				return start + ", as the list and this server disagree on the final slash. Have the list written as the server wants it, or give such a list with --sitemap."
			}
			break
		}
	}
	return start + ", so the list probably has an old spelling, or the pages need a login. Give a current list with --sitemap, or credentials with --cookies."
}

func (w *Watcher) causeOfOrphans(absurd bool) string {
	g := w.graph
	if cause := w.unofferedEditions(); cause != "" {
		return cause
	}
	if hints := w.orphanHints(); len(hints) > 0 && (absurd || 2*hints[0].explains >= g.Suspects()) {
		return hints[0].text
	}
	const start = "Nearly all pages are orphans, probably because "
	switch broken, read := w.brokenNearHome(); {
	case !absurd:
		return ""
	case w.shell:
		return start + "a script builds the start page's links. To see them, " + w.render() + "."
	case 2*broken > read:
		return start + "most links of the start page are broken, as when a site is served under another path than it was built for. Give that address with --base-url."
	case g.Blocked().Count > 0:
		return start + fmt.Sprintf("robots.txt forbids the URLs that lead to them, such as %s. If the site is yours, give --ignore-robots.", g.Blocked().URLs[0])
	}
	return start + "a script builds the menu, or the start is not the home page. Start from the page that has the menu, or " + w.render() + "; with --include or --exclude, check that those keep it."
}

func (w *Watcher) brokenNearHome() (broken, read int) {
	g := w.graph
	for _, home := range g.Home() {
		for _, v := range g.Targets(home) {
			if p := g.Page(v); p != nil && !g.IsHome(v) {
				if read++; p.Outcome == crawl.Broken {
					broken++
				}
			}
		}
	}
	return broken, read
}
