package regression

import (
	"cmp"
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// wayInShare is the least of the list whose way in matters.
	wayInShare = 0.005
	// mostCarriers is how many of the pages that carried most are read every night. Each carried at least leastCarried.
	mostCarriers, leastCarried = 60, 10
	// otherLinks is how many other pages that linked to a page are read, once one has stopped.
	otherLinks = 3
	// A page with up to fewGained new links may have put one of them in a lost link's place.
	fewGained = 5
	// mostSourcesRead bounds the old pages that are read from the cache to see where their links were.
	mostSourcesRead = 5000
)

// cuts are the links of the earlier run that pages of the current one no longer have.
type cuts struct {
	seen int // of the current run's pages
	// from holds, for each old vertex, the old vertices that have stopped linking to it.
	from map[vertex][]vertex
	// targets are the keys of from, in the order found.
	targets []vertex
	// gained holds the new links of each page that lost one, as current vertices.
	gained map[vertex][]vertex
	// others caches otherSources, and content linksFromContent.
	others  map[vertex][]vertex
	content map[vertex][]vertex
	reverse analysis.Graph
}

// leastLost is the fewest pages whose way in matters.
func (p *pair) leastLost() int { return max(1, int(math.Ceil(wayInShare*float64(p.g.Listed())))) }

// carriedBy is the number of other listed pages to which every path of the earlier run passed an old vertex.
func (p *pair) carriedBy(old vertex) int {
	if p.carried == nil {
		p.cuts.reverse = analysis.Reverse(p.old)
		dominators := analysis.FindDominators(p.old, p.cuts.reverse, p.old.Home()...)
		p.carried, p.above = dominators.Dependants(p.old.Counts), dominators.Immediate
	}
	return int(p.carried[old])
}

// carriers returns the old pages that carried most, each after the page that led to it.
func (p *pair) carriers() (olds []vertex) {
	var heavy []vertex
	for _, page := range p.old.Pages() {
		if p.carriedBy(page.Vertex) >= min(leastCarried, p.leastLost()) {
			heavy = append(heavy, page.Vertex)
		}
	}
	slices.SortStableFunc(heavy, func(a, b vertex) int { return cmp.Compare(p.carriedBy(b), p.carriedBy(a)) })
	parents := p.old.Depths().Parent
	for _, old := range prose.First(heavy, mostCarriers) {
		if parents[old] != none {
			olds = append(olds, parents[old])
		}
		olds = append(olds, old)
	}
	return olds
}

// findCuts looks at the pages that have come since it last did.
func (p *pair) findCuts() {
	c := &p.cuts
	if c.from == nil {
		c.from, c.gained, c.others, c.content = map[vertex][]vertex{}, map[vertex][]vertex{}, map[vertex][]vertex{}, map[vertex][]vertex{}
	}
	for _, page := range p.g.Pages()[c.seen:] {
		source := p.former(page.Vertex)
		if source == none || page.Outcome == crawl.Unknown || !p.old.Reached(source) {
			continue
		}
		isNew, hasCut := setOf(page.Targets), false
		for _, old := range p.old.Targets(source) {
			if _, isKept := isNew[p.current(old)]; isKept {
				isNew[p.current(old)] = false
				continue
			}
			if p.isStillPaged(old, page.Targets) {
				continue
			}
			if hasCut = true; c.from[old] == nil {
				c.targets = append(c.targets, old)
			}
			c.from[old] = append(c.from[old], source)
		}
		if hasCut {
			c.gained[source] = slices.DeleteFunc(slices.Clone(page.Targets), func(to vertex) bool { return !isNew[to] })
		}
	}
	c.seen = len(p.g.Pages())
}

// isStillPaged reports whether an old vertex is a page of a list to which some of today's
// targets still lead. The link to a list's last page changes whenever the list grows.
func (p *pair) isStillPaged(old vertex, targets []vertex) bool {
	page := urlshape.Number(p.old.Path(old))
	return page.Named && slices.ContainsFunc(targets, func(to vertex) bool {
		other := urlshape.Number(p.g.Path(to))
		return other.Series == page.Series && other.Number >= page.Number-1
	})
}

// wantedForCuts returns the pages that could show another way to what a lost link led to.
func (p *pair) wantedForCuts() (urls []string) {
	p.findCuts()
	for _, old := range p.cuts.targets {
		matters := p.carriedBy(old)+1 >= min(leastCarried, p.leastLost()) || p.inMenu[old]
		if !matters || p.isReached(old) {
			continue
		}
		urls = append(urls, p.urlOf(old)) // to tell whether it has gone or moved
		urls = append(urls, p.urlsOf(p.otherSources(old))...)
		for _, v := range p.replacements(p.cuts.from[old][0]) {
			urls = append(urls, p.g.URL(v))
		}
	}
	return urls
}

// otherSources returns a few other pages that linked to an old vertex. Those
// that did so from their own content come first, as a template changes on all pages at once.
func (p *pair) otherSources(old vertex) []vertex {
	if sources, ok := p.cuts.others[old]; ok {
		return sources
	}
	var inContent, inTemplate []vertex
	for _, source := range p.cuts.reverse.Targets(old) {
		switch {
		case slices.Contains(p.cuts.from[old], source) || !p.old.Reached(source) || source == old || p.above[source] == old:
		case p.linksFromContent(source, old):
			inContent = append(inContent, source)
		default:
			inTemplate = append(inTemplate, source)
		}
	}
	p.cuts.others[old] = prose.First(append(inContent, inTemplate...), otherLinks)
	return p.cuts.others[old]
}

// linksFromContent reports whether an old page linked to an old vertex from its own content.
func (p *pair) linksFromContent(source, old vertex) bool {
	targets, isRead := p.cuts.content[source]
	if !isRead && len(p.cuts.content) < mostSourcesRead {
		for _, link := range p.before.Details.Page(source).Links {
			if link.Region == crawl.RegionContent {
				targets = append(targets, p.old.Find(link.URL))
			}
		}
		p.cuts.content[source] = targets
	}
	return slices.Contains(targets, old)
}

// replacements returns the unread pages that may do what the lost links of an old page did:
// the few that it has gained, or the next page of a list whose items have moved on.
func (p *pair) replacements(source vertex) []vertex {
	gained, v := p.cuts.gained[source], p.current(source)
	pages := slices.Clone(gained)
	if len(pages) > fewGained { // most are a list's new items
		pages = prose.First(slices.DeleteFunc(pages, p.g.IsListed), fewGained)
	}
	if len(gained) > 0 {
		pages = append(pages, p.nextPages(v)...)
	}
	for i, page := range pages {
		pages[i], _ = p.g.EndOfRedirects(page)
	}
	return slices.DeleteFunc(pages, func(page vertex) bool { return p.g.Page(page) != nil || p.g.TooDeep(page) })
}

// nextPages returns what follows a page of a paginated list.
func (p *pair) nextPages(v vertex) []vertex {
	own := urlshape.Number(p.g.Path(v))
	if !own.Named {
		own.Number = 1
	}
	isNext := func(to vertex) bool {
		n := urlshape.Number(p.g.Path(to))
		return n.Named && n.Number == own.Number+1
	}
	if i := slices.IndexFunc(p.g.Targets(v), isNext); i >= 0 {
		return p.g.Targets(v)[i : i+1]
	}
	return p.g.NextTargets(v)
}
