package access

import (
	"iter"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

// A Change is what a new robots.txt does to some crawlers, which all fare alike.
type Change struct {
	Crawlers []string
	// Judged is set if one of them is a search engine that must be let in.
	Judged bool
	// Closed are the URLs that they could read and no longer may, and Opened the reverse.
	Closed, Opened result.Examples
}

// Changes compares two runs' robots.txt. pages yields each page's URL in the
// old run and in the new. It returns nil if either file could not be read.
func Changes(before, after *crawl.Scope, pages iter.Seq2[string, string]) []*Change {
	was, is := NewCounter(before), NewCounter(after)
	if !was.known || !is.known {
		return nil
	}
	var changes []*Change
	byGroups := map[[2]*group]*Change{}
	for i, crawler := range crawlers {
		groups := [2]*group{was.groupOf[i], is.groupOf[i]}
		if byGroups[groups] == nil {
			byGroups[groups] = &Change{}
			changes = append(changes, byGroups[groups])
		}
		c := byGroups[groups]
		c.Crawlers, c.Judged = append(c.Crawlers, crawler.name), c.Judged || crawler.judged
	}
	for oldURL, url := range pages {
		if after.IsUnmapped(url) || after.IsStandalone(url) {
			continue
		}
		for groups, c := range byGroups {
			could, may := groups[0].allows(oldURL), groups[1].allows(url)
			if could && !may {
				c.Closed.Add(url)
			} else if may && !could {
				c.Opened.Add(url)
			}
		}
	}
	return changes
}
