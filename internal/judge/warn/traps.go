package warn

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/trap"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxTraps    = 5
	maxPatterns = 12 // the months of a calendar
)

var trapWords = [...]string{
	trap.Numbers: "numbered pages that go on and on", trap.Calendar: "a calendar", trap.Facets: "facets", trap.PathFacets: "facets",
	trap.Sorts: "sort orders", trap.Sessions: "session ids", trap.PathSessions: "session ids", trap.Returns: "return addresses within one another",
	trap.Nesting: "a relative link that leads ever deeper", trap.Copies: "facets", trap.Records: "a page for each of very many ids",
}

// trapWarnings names each trap, with the flags that would settle the answers.
func (w *Watcher) trapWarnings() (warnings []string) {
	g, traps := w.graph, w.graph.Traps()
	var rest []string
	for i, t := range traps {
		if i >= maxTraps {
			rest = append(rest, w.flagsFor(t))
			continue
		}
		warnings = append(warnings, fmt.Sprintf("The crawl left a trap, which looks like %s: URLs such as %.200s led only to more of their kind. Those that were not read (%s so far) stay unknown. To settle the answers, give %s; --as-spelled crawls on.",
			trapWords[t.Kind], g.Path(t.Unread[0]), prose.Number(len(t.Unread)), w.flagsFor(t)))
	}
	if len(rest) > 0 {
		warnings = append(warnings, fmt.Sprintf("The crawl left %d more traps. To settle those, give %s.", len(rest), strings.Join(rest, " ")))
	}
	return warnings
}

// flagsFor prefers a trap's patterns, then narrower ones, and takes the first that leave out no listed page.
func (w *Watcher) flagsFor(t sitegraph.Trap) string {
	if t.Kind == trap.Sessions || t.Kind == trap.Returns {
		return "--drop-param " + shellQuote(t.Name)
	}
	g := w.graph
	var patterns []string
	for _, patternOf := range []func(path string) string{t.Pattern, t.NarrowPattern, func(path string) string { return path }} {
		patterns = patterns[:0]
		var covered weburl.Patterns
		for _, v := range t.Unread {
			if !covered.Match(g.URL(v)) && len(patterns) <= maxPatterns {
				// A comma before a star or a slash would be taken for a list.
				pattern := strings.NewReplacer(",*", "*", ",/", "*/").Replace(patternOf(g.Path(v)))
				compiled, _ := weburl.CompilePatterns([]string{pattern})
				patterns, covered = append(patterns, pattern), append(covered, compiled...)
			}
		}
		if !w.matchesListed(covered) {
			break
		}
	}
	flags := slices.Compact(patterns)
	for i, pattern := range flags {
		flags[i] = "--exclude " + shellQuote(pattern)
	}
	return strings.Join(flags, " ")
}

func (w *Watcher) matchesListed(patterns weburl.Patterns) bool {
	for url := range w.graph.ListedURLs() {
		if patterns.Match(url) {
			return true
		}
	}
	return false
}

// shellQuote keeps a site's text from running as a command when the advice is pasted.
func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
