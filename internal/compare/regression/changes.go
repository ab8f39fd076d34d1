package regression

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/prose"
)

// menuChanges goes by home's links, so that a link which has only moved within the page is no change.
// It does not repeat a loss that a regression has told in full.
func (p *pair) menuChanges(regressions []result.Change) (changes []result.Change) {
	if !p.g.HomeSure() || !p.old.HomeSure() {
		return nil
	}
	var lost, gained []string
	for _, old := range p.menu {
		linksTo := func(home vertex) bool { return slices.Contains(p.g.Targets(home), p.current(old)) }
		if url := p.urlOf(old); !slices.ContainsFunc(p.g.Home(), linksTo) && p.g.InScope(url) {
			lost = append(lost, url)
		}
	}
	for _, v := range p.now.menu() {
		linksTo := func(home vertex) bool { return slices.Contains(p.old.Targets(home), p.former(v)) }
		if url := p.g.URL(v); !slices.ContainsFunc(p.old.Home(), linksTo) && p.old.InScope(moved(url, p.origin, p.oldOrigin)) {
			gained = append(gained, url)
		}
	}
	isTold := slices.ContainsFunc(regressions, func(c result.Change) bool { return c.Kind == WayIn && slices.Equal(c.URLs, lost) })
	if len(lost) > 0 && !isTold {
		changes = append(changes, change("menu", lost, "The menu lost %s.", p.names(lost, len(lost))))
	}
	if len(gained) > 0 {
		changes = append(changes, change("menu", gained, "The menu gained %s.", p.names(gained, len(gained))))
	}
	return changes
}

// A fact is something about a page that is compared between runs.
type fact struct {
	kind string
	// of returns it in words. short leaves a run's own origin out of a URL.
	of func(page *crawl.Page, short func(url string) string) string
}

var status = fact{"status", func(page *crawl.Page, short func(string) string) string {
	if page.Location != "" {
		return "a redirect to " + short(page.Location)
	}
	return strconv.Itoa(page.Status)
}}

// pageFacts are compared on pages whose status is the same.
var pageFacts = []fact{
	{"title", func(page *crawl.Page, _ func(string) string) string { return orNone(page.Title, `"`) }},
	{"canonical", func(page *crawl.Page, short func(string) string) string { return orNone(short(page.Canonical), "") }},
}

func orNone(text, quote string) string {
	if text == "" {
		return "none"
	}
	return quote + text + quote
}

// pageChanges compares the pages that both runs read.
func (p *pair) pageChanges() (changes []result.Change) {
	type tally struct {
		result.Examples
		example string
	}
	tallies := map[string]*tally{}
	differs := func(f fact, was, is *crawl.Page) bool {
		from, to := f.of(was, p.before.Short), f.of(is, p.after.Short)
		if from == to {
			return false
		}
		if tallies[f.kind] == nil {
			tallies[f.kind] = &tally{example: fmt.Sprintf("from %s to %s", clip(from), clip(to))}
		}
		tallies[f.kind].Add(is.URL)
		return true
	}
	for _, page := range p.old.Pages() {
		is := p.answer(page.Vertex)
		if page.Outcome == crawl.Unknown || is.Outcome == crawl.Unknown {
			continue
		}
		if was := p.before.Details.Page(page.Vertex); !differs(status, was, is) {
			for _, f := range pageFacts {
				differs(f, was, is)
			}
		}
	}
	for _, f := range append([]fact{status}, pageFacts...) {
		switch t := tallies[f.kind]; {
		case t == nil:
		case t.Count == 1 && f.kind == status.kind && p.after.Details.Stored(t.URLs[0]).Outcome == crawl.Broken:
			changes = append(changes, change(f.kind, t.URLs, "%s now answers with %s.", p.name(t.URLs[0]), p.answerText(p.after.Details.Stored(t.URLs[0]))))
		case t.Count == 1:
			changes = append(changes, change(f.kind, t.URLs, "The %s of %s went %s.", f.kind, p.name(t.URLs[0]), t.example))
		default:
			changes = append(changes, change(f.kind, t.URLs, "The %s of %s changed, such as %s: %s.", f.kind, prose.Counted(t.Count, "page"), p.name(t.URLs[0]), t.example))
		}
	}
	return changes
}
