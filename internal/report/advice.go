package report

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/survey"
)

// advice is a finding in a site owner's words.
type advice struct {
	Title string
	// Extent says how many pages are affected, and how sure that is.
	Extent string
	Remedy string
	// Estimate is what a sample says of the whole site.
	Estimate string
}

func adviceOn(f audit.Finding, r *survey.Result) advice {
	a := map[audit.Kind]advice{
		audit.Suspects: {Title: "Suspects, with no path found yet",
			Remedy: "These are not proved to be orphans: a page that was not fetched may link to them. A larger budget clears or confirms them."},
		audit.RedirectChains: {Title: "Links to redirect chains",
			Remedy: "These links pass two redirects or more. Point them at the end of the chain."},
		audit.Forks: {Title: "Forks in rel=next sequences",
			Remedy: "A page in a sequence should have one next page, and be the next page of one. Correct the extra links."},
		audit.NoIndexed: {Title: "Listed, but noindex",
			Remedy: "The list offers these pages to search engines, and the pages refuse. Drop the noindex, or take them off the list."},
		audit.Copies: {Title: "Listed, but canonical to another",
			Remedy: "These pages name another URL as the one to index. List that one instead."},
		audit.NotListed: {Title: "Linked, but missing from the list",
			Remedy: "These pages could be indexed, and the list leaves them out. Add those that matter: pagination is often left out on purpose."},
	}[f.Kind]
	if a.Title == "" {
		a.Title, a.Remedy = f.Rule.Title, f.Rule.Meaning+" "+f.Rule.Remedy
	}

	hedge := ""
	if !f.Exact && f.Kind != audit.Suspects {
		hedge = "at least "
	}
	if a.Extent = hedge + counted(f.Pages, "page"); f.ByLink {
		a.Extent = hedge + counted(f.Count, "URL") + ", on " + a.Extent
	}
	if f.Rule == nil || f.Rule.Pages == nil {
		return a
	}
	if m := result.Of(&r.Result, f.Rule.Name); !m.Certain.Exact() {
		noun := "such page"
		if f.Kind == audit.Suspects {
			noun = "orphan"
		}
		a.Estimate = fmt.Sprintf("The whole site likely (%s) has %s to %s", confidenceText(r.Confidence), number(m.Likely.Low), counted(m.Likely.High, noun))
		if len(m.Assumes) > 0 {
			a.Estimate += ", if " + strings.Join(m.Assumes, ", and ")
		}
		a.Estimate += "."
	}
	return a
}

// measureNote is what a measure takes on trust, or why it has no lower bound.
func measureNote(m result.Measure) string {
	switch {
	case len(m.Assumes) > 0:
		return "If " + strings.Join(m.Assumes, ", and ") + "."
	case m.Withheld != "":
		return "No lower bound yet: " + m.Withheld + "."
	}
	return ""
}

// gateLines says how each gate stands.
func gateLines(r *survey.Result) []string {
	var p printer
	p.gates(r)
	return strings.FieldsFunc(p.String(), func(r rune) bool { return r == '\n' })
}

// answerText says what the URL of a case answered, if that is amiss.
func answerText(c audit.Case) string {
	switch {
	case c.Loops:
		return "redirect loop"
	case c.Problem != "":
		return c.Problem
	case c.Status >= 400:
		return fmt.Sprint(c.Status)
	}
	return ""
}

// reportCommand is the command for another form of the same report. It names
// no folder, as a report is made to be sent on.
func reportCommand(r *survey.Result, flags string) string {
	cache := "CACHE"
	if r.Run.Cache != "" {
		cache = shellWord(filepath.Base(r.Run.Cache))
	}
	if r.Run.Number > 1 {
		cache += fmt.Sprint(" --run ", r.Run.Number)
	}
	if r.Links != "all" {
		cache += " --links " + shellWord(r.Links)
	}
	return "linksonde report " + cache + " " + flags
}

const needsCompleteCrawl = "This needs a complete crawl. Crawl again with --continue --budget all."

// newLinksText introduces the links that would make a site strongly connected.
func newLinksText(s *audit.Site, links []audit.NewLink) string {
	switch {
	case s.Result.Listed == 0:
		return "This needs a list of the site's pages. Give one with --sitemap or --urls."
	case links == nil:
		return needsCompleteCrawl
	case len(links) == 0:
		return "None are needed: every listed page can reach every other."
	}
	return "With " + counted(len(links), "new link") + ", every listed page could reach every other. No fewer links between listed pages would do."
}

// dominatorsText introduces the pages that others hang from.
func dominatorsText(dominators []audit.Dominator) string {
	switch {
	case dominators == nil:
		return needsCompleteCrawl
	case len(dominators) == 0:
		return "Apart from the start, no page is the only way to another."
	}
	return "Each is the only way to other pages. Remove it, and this many become unreachable."
}
