package regression

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A way in is lost if pages that the earlier run reached cannot be reached even with
// its help: by today's links from the pages that were read again, and by the old
// links from all others. That proves that the known way is gone, and not that no other exists.

const (
	// mostLosses is how many lost ways in are told, the largest first.
	mostLosses = 5
	// A section has lost its way in if nearlyAll of its reached pages have, and those are at least leastCarried.
	nearlyAll = 0.9
)

// A loss is the links that one page, or the menu, no longer has, and what hung from them.
type loss struct {
	// source is the old page that had them, or none for the menu.
	source vertex
	// entries are the old vertices that they led to, the one that carried most first.
	entries []vertex
	// pages counts the listed pages that are cut off, and heaviest those behind the first entry.
	pages, heaviest int
	bySection       map[*urlshape.Section]int
	// section is the largest to which no way is left, if there is one.
	section *urlshape.Section
}

func (p *pair) lostWaysIn() (regressions []result.Change) {
	if p.g.Listed() == 0 || !p.g.HomeSure() {
		return nil
	}
	if p.findCuts(); len(p.cuts.targets) == 0 {
		return nil
	}
	reachable := p.stillReachable()
	losses := p.findLosses(slices.Clone(reachable))
	reachedIn := map[*urlshape.Section]int{}
	for v := range vertex(p.g.Listed()) {
		if old := p.former(v); p.g.Reached(v) || old != none && reachable[old] {
			reachedIn[p.now.Kinds.Of(v)]++
		}
	}
	losses = slices.DeleteFunc(losses, func(l *loss) bool {
		l.findSection(p.now.Kinds, reachedIn)
		return !p.matters(l)
	})
	slices.SortStableFunc(losses, func(a, b *loss) int { return cmp.Compare(b.pages, a.pages) })
	for _, l := range prose.First(losses, mostLosses) {
		regressions = append(regressions, p.describeLoss(l))
	}
	return regressions
}

// stillReachable returns, by old vertex, whether today's links and the remaining old ones lead to it.
func (p *pair) stillReachable() []bool {
	reachable := make([]bool, p.old.Len())
	var queue []vertex
	visit := func(old vertex) {
		if old != none && !reachable[old] {
			reachable[old], queue = true, append(queue, old)
		}
	}
	for old := range vertex(p.old.Len()) {
		if p.isReached(old) {
			visit(old)
		}
	}
	for i := 0; i < len(queue); i++ {
		source := queue[i]
		if page := p.reread(source); page != nil {
			for _, to := range page.Targets {
				if !p.g.Reached(to) {
					visit(p.former(to))
				}
			}
			continue
		}
		for _, to := range p.old.Targets(source) {
			if !reachable[to] && !p.isGoneFrom(source, to) {
				visit(to)
			}
		}
	}
	return reachable
}

// isGoneFrom reports whether a page that was not read again must be taken to have lost
// a link too. That is so if several others have, unless theirs was in a template and its own is not.
func (p *pair) isGoneFrom(source, to vertex) bool {
	dropped := p.cuts.from[to]
	return len(dropped) > otherLinks && (!p.linksFromContent(source, to) || p.linksFromContent(dropped[0], to))
}

// findLosses shares out the old vertices that were cut off among the lost links. It marks them in taken.
func (p *pair) findLosses(taken []bool) (losses []*loss) {
	type cut struct{ source, entry vertex }
	var found []cut
	for _, entry := range p.cuts.targets {
		i := slices.IndexFunc(p.cuts.from[entry], func(source vertex) bool { return taken[source] })
		if i >= 0 && !taken[entry] && p.g.InScope(p.urlOf(entry)) {
			found = append(found, cut{p.cuts.from[entry][i], entry})
		}
	}
	slices.SortStableFunc(found, func(a, b cut) int { return cmp.Compare(p.carriedBy(b.entry), p.carriedBy(a.entry)) })
	bySource, isExcused := map[vertex]*loss{}, map[vertex]bool{}
	for _, c := range found {
		if _, isKnown := isExcused[c.source]; !isKnown {
			isExcused[c.source] = len(p.replacements(c.source)) > 0 || !p.reread(c.source).Live() && p.hasMoved(c.source)
		}
		if taken[c.entry] || isExcused[c.source] || p.hasMoved(c.entry) {
			continue
		}
		if p.inMenu[c.entry] {
			c.source = none
		}
		l := bySource[c.source]
		if l == nil {
			l = &loss{source: c.source, bySection: map[*urlshape.Section]int{}}
			bySource[c.source], losses = l, append(losses, l)
		}
		pages := l.pages
		if p.gather(l, c.entry, taken); l.pages > pages {
			l.entries, l.heaviest = append(l.entries, c.entry), cmp.Or(l.heaviest, l.pages)
		}
	}
	return losses
}

// gather adds to a loss all that an entry led to, and is not yet taken.
func (p *pair) gather(l *loss, entry vertex, taken []bool) {
	taken[entry] = true
	for queue := []vertex{entry}; len(queue) > 0; queue = queue[1:] {
		old := queue[0]
		page := p.reread(old)
		if v := p.current(old); v != none && p.g.Counts(v) && (page == nil || page.Live()) {
			l.pages++
			l.bySection[p.now.Kinds.Of(v)]++
		}
		for _, to := range p.old.Targets(old) {
			if !taken[to] {
				taken[to], queue = true, append(queue, to)
			}
		}
	}
}

// hasMoved reports whether most of the pages that hung straight from an old page are reached
// by another way, as they are when a category gets a new address.
func (p *pair) hasMoved(old vertex) bool {
	children, reached := 0, 0
	for _, to := range p.old.Targets(old) {
		if p.carriedBy(old) > 0 && p.above[to] == old && p.isListed(to) {
			if children++; p.isReached(to) {
				reached++
			}
		}
	}
	return 2*reached > children
}

// findSection looks for a section that has lost nearly all its known paths. A run knows paths to
// only a part of a large section, and the rest of it is then taken to have hung from the same link.
func (l *loss) findSection(kinds *urlshape.Sections, reachedIn map[*urlshape.Section]int) {
	for _, s := range kinds.All {
		lost := l.bySection[s]
		isCutOff := lost >= leastCarried && float64(lost) >= nearlyAll*float64(lost+reachedIn[s])
		if isCutOff && s.Listed > l.pages && (l.section == nil || s.Listed > l.section.Listed) {
			l.section = s
		}
	}
}

// matters reports whether a loss is large enough. A page that has new links in
// place of its old ones is a list that moves on, so only its heaviest link counts.
func (p *pair) matters(l *loss) bool {
	least := p.leastLost()
	if l.source != none && !p.g.Closed() && 2*len(p.cuts.gained[l.source]) >= len(l.entries) && len(l.entries) > 1 {
		return l.heaviest >= least
	}
	return l.pages >= least || l.section != nil && l.section.Listed >= least
}

func (p *pair) describeLoss(l *loss) result.Change {
	urls := p.urlsOf(l.entries)
	what := prose.Counted(l.pages, "page")
	if l.section != nil && l.pages < p.leastLost() {
		what += fmt.Sprintf(", and into %s, which has %s", sectionName(l.section), prose.Number(l.section.Listed))
	}
	entries := p.names(urls, len(urls))
	if l.source != none && !p.reread(l.source).Live() {
		source := p.urlOf(l.source)
		return change(WayIn, urls, "%s now answers with %s. It was the only known way to %s.", p.name(source), p.answerText(p.answer(l.source)), what)
	}
	if gone := p.answer(l.entries[0]); gone.Outcome == crawl.Broken {
		// A page that is still listed stands for the loss, as the entry itself will not come back.
		urls = append(p.urlsOf(prose.First(p.listedBehind(l.entries[0]), 1)), urls...)
		return change(WayIn, urls, "%s is gone (%d). It was the only known way to %s.", p.name(gone.URL), gone.Status, what)
	}
	if l.source == none {
		return change(WayIn, urls, "The menu lost %s, the only known way to %s.", entries, what)
	}
	source := p.name(p.urlOf(l.source))
	if p.old.IsHome(l.source) {
		source = "The home page"
	}
	return change(WayIn, urls, "%s no longer links to %s, the only known way to %s.", source, entries, what)
}

// listedBehind returns the listed pages that an old page linked to, and that now have no known path.
func (p *pair) listedBehind(old vertex) []vertex {
	return slices.DeleteFunc(slices.Clone(p.old.Targets(old)), func(to vertex) bool { return !p.isListed(to) || p.isReached(to) })
}

func (p *pair) answerText(page *crawl.Page) string {
	switch {
	case page.Outcome == crawl.Broken:
		return fmt.Sprintf("the error %d", page.Status)
	case page.Location != "":
		return "a redirect to " + p.name(page.Location)
	}
	return "something that is no page"
}
