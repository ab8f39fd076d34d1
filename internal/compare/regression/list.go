package regression

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// lostShare is the most of the list that may go in one night.
	lostShare = 0.05
	// leastLostSection keeps a folder of a page or two from counting as a whole section.
	leastLostSection = 5
)

// A listChange is how the list differs from the earlier run's.
type listChange struct {
	*pair
	lost, gained listPart
}

// A listPart is some of a list's URLs, counted by section.
type listPart struct {
	count     int
	urls      []string
	sections  []*urlshape.Section
	bySection map[*urlshape.Section]int
}

func (part *listPart) add(url string, s *urlshape.Section) {
	if part.count++; part.count == 1 {
		part.bySection = map[*urlshape.Section]int{}
	}
	if len(part.urls) < mostURLs {
		part.urls = append(part.urls, url)
	}
	if part.bySection[s]++; part.bySection[s] == 1 {
		part.sections = append(part.sections, s)
	}
}

// isDelisted leaves out what robots.txt or the settings have put out of scope, which may still be on the list.
func (p *pair) isDelisted(old vertex) bool {
	return !p.isListed(old) && p.old.Counts(old) && p.g.InScope(p.urlOf(old))
}

func (p *pair) firstDelisted(most int) (olds []vertex) {
	for old := vertex(0); int(old) < p.old.Listed() && len(olds) < most; old++ {
		if p.isDelisted(old) {
			olds = append(olds, old)
		}
	}
	return olds
}

// someAdded returns a few of the URLs that have joined the list, spread evenly over them.
func (p *pair) someAdded(most int) (urls []string) {
	var added []vertex
	for v, isKept := range p.kept() {
		if !isKept {
			added = append(added, vertex(v))
		}
	}
	for i := range min(most, len(added)) {
		urls = append(urls, p.g.URL(added[i*len(added)/min(most, len(added))]))
	}
	return urls
}

// kept says of each listed vertex whether the earlier run listed it too.
func (p *pair) kept() []bool {
	kept := make([]bool, p.g.Listed())
	for old := range vertex(p.old.Listed()) {
		if p.isListed(old) {
			kept[p.current(old)] = true
		}
	}
	return kept
}

// compareLists finds no loss in a list that was read only in part, and no gain over one.
func (p *pair) compareLists() listChange {
	c, kept := listChange{pair: p}, p.kept()
	for old := range vertex(p.old.Listed()) {
		if !p.after.ListIncomplete && p.isDelisted(old) {
			c.lost.add(p.urlOf(old), p.before.Kinds.Of(old))
		}
	}
	for v := range vertex(p.g.Listed()) {
		if !kept[v] && !p.before.ListIncomplete && p.old.InScope(moved(p.g.URL(v), p.origin, p.oldOrigin)) {
			c.gained.add(p.g.URL(v), p.now.Kinds.Of(v))
		}
	}
	for _, part := range []*listPart{&c.lost, &c.gained} {
		slices.SortStableFunc(part.sections, func(a, b *urlshape.Section) int { return cmp.Compare(part.bySection[b], part.bySection[a]) })
	}
	return c
}

// describe names the URLs if they are few, and otherwise says where they are.
func (c listChange) describe(part listPart) string {
	if part.count <= mostNamed {
		return c.names(part.urls, part.count)
	}
	var places []string
	for _, s := range prose.First(part.sections, mostNamed) {
		count := prose.Number(part.bySection[s])
		if part.bySection[s] == s.Listed {
			count = "all " + count
		}
		places = append(places, count+" under "+sectionName(s))
	}
	if others := len(part.sections) - len(places); others > 0 {
		places[len(places)-1] += ", and the rest in " + prose.Counted(others, "more section")
		return fmt.Sprintf("%s, %s, %s", places[0], places[1], places[2])
	}
	return series(places, len(places)) + ", such as " + c.name(part.urls[0])
}

func (c listChange) isRegression() bool {
	isWhole := func(s *urlshape.Section) bool { return c.lost.bySection[s] == s.Listed && s.Listed >= leastLostSection }
	return float64(c.lost.count) > lostShare*float64(c.old.Listed()) || slices.ContainsFunc(c.lost.sections, isWhole)
}

func (c listChange) regressions() []result.Change {
	switch {
	case !c.isRegression():
		return nil
	case c.g.Listed() == 0:
		return []result.Change{change(List, c.lost.urls, "%s is gone or empty. It listed %s.", c.listName(), prose.Counted(c.old.Listed(), "URL"))}
	}
	return []result.Change{change(List, c.lost.urls, "%s lost %s of its %s: %s.", c.listName(), prose.Number(c.lost.count), prose.Counted(c.old.Listed(), "URL"), c.describe(c.lost))}
}

func (c listChange) changes() (changes []result.Change) {
	if c.lost.count > 0 && !c.isRegression() {
		changes = append(changes, change(List, c.lost.urls, "%s lost %s: %s.", c.listName(), prose.Counted(c.lost.count, "URL"), c.describe(c.lost)))
	}
	if c.gained.count > 0 {
		changes = append(changes, change(List, c.gained.urls, "%s gained %s: %s.", c.listName(), prose.Counted(c.gained.count, "URL"), c.describe(c.gained)))
	}
	return changes
}
