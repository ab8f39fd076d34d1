package gate

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// An extent is how much of a site a baseline's run saw.
type extent string

const (
	wholeSite extent = "all"
	// wholeList is some of the pages, and the names of all that are listed.
	wholeList extent = "some-of-list"
	somePages extent = "some"
)

// A coverage says where a baseline's run would have seen a fault, had there been one.
type coverage struct {
	rules  []string
	extent extent
	// hadList is set if the run had a list, whole or not.
	hadList bool
	// read and unread divide the URLs that the run knew of. Both are empty if it read the whole site.
	read, unread digest
	// unsettled holds a rule and a URL for each that the run met and could not judge.
	unsettled digest
}

func coverageOf(run *findings.Run) coverage {
	g, names := run.Graph, namesOf(run)
	c := coverage{extent: somePages, hadList: g.Listed() > 0}
	var read, unread, unsettled []uint64
	for _, t := range recorded(run) {
		if urls := run.Details.Unsettled(t.Rule); urls != nil {
			c.rules = append(c.rules, t.Rule.Name)
			for url := range urls {
				unsettled = append(unsettled, hashOf(t.Rule.Name+" "+names.name(url)))
			}
		}
	}
	c.unsettled = newDigest(unsettled, true)
	if run.Whole() {
		c.extent = wholeSite
		return c
	}
	if c.hadList && !run.ListIncomplete {
		c.extent = wholeList
	}
	for v := range sitegraph.Vertex(g.Len()) {
		if hash := hashOf(names.name(g.URL(v))); g.Known(v) {
			read = append(read, hash)
		} else {
			unread = append(unread, hash)
		}
	}
	c.read, c.unread = newDigest(read, false), newDigest(unread, true)
	return c
}

// covers reports whether the baseline's run read a page, or the page is new.
// One that is not listed may be old though that run never met it.
func (c *coverage) covers(page string, listed bool) bool {
	return c.extent == wholeSite || c.read.has(page) || listed && c.extent == wholeList && !c.unread.has(page)
}

// Met reports whether a partial baseline's run read a URL of a site, and whether it knew of it at all.
func (b *Baseline) Met(scope *crawl.Scope, url string) (read, known bool) {
	name := namesIn(scope).name(url)
	read = b.read.has(name)
	return read, read || b.unread.has(name)
}
