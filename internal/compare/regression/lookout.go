package regression

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// mostWatched is how many sections, the largest first, have a page read every night.
	mostWatched = 100
	// mostScouted is how many pages of a section are drawn in search of a sound one.
	mostScouted = 3
	// A few pages that left the list are read, to tell what became of them, and a few that joined it.
	mostDelisted, mostAdded = 5, 20
)

// A Lookout says which pages a run should read, so that it can be compared with the
// run before it, and so that the next run can be compared with it.
type Lookout struct {
	now  Current
	pair *pair // nil without an earlier run
	// watched are the sections that have a page read.
	watched []*urlshape.Section
	draws   *draws
	isSound func(vertex) bool
}

// NewLookout returns the lookout of a run that has its list. before may be nil.
func NewLookout(before *findings.Run, now Current) *Lookout {
	l := &Lookout{now: now, draws: &draws{run: now}, isSound: soundness(now)}
	if before != nil {
		l.pair = newPair(before, now)
		l.draws = l.pair.draws
	}
	if now.Kinds != nil {
		bySize := func(a, b *urlshape.Section) int { return cmp.Compare(b.Listed, a.Listed) }
		l.watched = prose.First(slices.SortedStableFunc(slices.Values(now.Kinds.All), bySize), mostWatched)
	}
	return l
}

// Routine returns the URLs that are read every night: the key pages, a page of each
// section, the pages that carried most of the site, and a few that left or joined the list.
func (l *Lookout) Routine() []string {
	p := l.pair
	if p == nil {
		return l.scout()
	}
	return slices.Concat(p.urlsOf(p.keyPages()), l.scout(), p.urlsOf(p.carriers()), p.urlsOf(p.firstDelisted(mostDelisted)), p.someAdded(mostAdded))
}

// Wanted returns URLs that would settle what the pages so far suggest. Some may have been read.
func (l *Lookout) Wanted() []string {
	var urls []string
	if p := l.pair; p != nil {
		urls = append(p.wantedForSpreads(), p.wantedForCuts()...)
	}
	// The menu may be new, and the next run compares only what this one has read.
	for _, v := range prose.First(l.now.menu(), mostInMenu) {
		urls = append(urls, l.now.Graph.URL(v))
	}
	return append(urls, l.scout()...)
}

// scout returns a page of each section that has yet to show a sound one today. That is
// one that the earlier run read, or else a random one. An unsound page leads to the next.
func (l *Lookout) scout() (urls []string) {
	g := l.now.Graph
	for _, s := range l.watched {
		var pages []vertex
		if l.pair != nil {
			for _, old := range l.pair.sections[s.ID].panel {
				pages = append(pages, l.pair.current(old))
			}
		}
		pages = append(pages, prose.First(l.draws.of(s), max(1, mostScouted-len(pages)))...)
		i := slices.IndexFunc(pages, func(v vertex) bool { return g.Page(v) == nil || l.isSound(v) })
		if i >= 0 && g.Page(pages[i]) == nil {
			urls = append(urls, g.URL(pages[i]))
		}
	}
	return urls
}
