package regression

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/access"
)

// robotsChanges returns what robots.txt has come to forbid to Google or Bing, and then its other changes.
func (p *pair) robotsChanges() (regressions, others []result.Change) {
	if p.before.Scope == nil || p.after.Scope == nil {
		return nil, nil
	}
	for _, c := range access.Changes(p.before.Scope, p.after.Scope, p.listedPages) {
		crawlers := series(c.Crawlers, len(c.Crawlers))
		if closed := c.Closed; closed.Count > 0 {
			shut := change(Robots, closed.URLs, "robots.txt now shuts %s out of %s, such as %s.", crawlers, prose.Counted(closed.Count, "listed page"), p.name(closed.URLs[0]))
			if c.Judged {
				regressions = append(regressions, shut)
			} else {
				others = append(others, shut)
			}
		}
		if opened := c.Opened; opened.Count > 0 {
			others = append(others, change(Robots, opened.URLs, "robots.txt now lets %s read %s, such as %s.", crawlers, prose.Counted(opened.Count, "more listed page"), p.name(opened.URLs[0])))
		}
	}
	return regressions, others
}

// listedPages yields the current list, in the spellings of both runs. What robots.txt forbids to
// linksonde too is only counted by a run, so the earlier list stands in for those entries.
func (p *pair) listedPages(yield func(oldURL, url string) bool) {
	for v := range vertex(p.g.Listed()) {
		if url := p.g.URL(v); p.g.Counts(v) && !yield(moved(url, p.origin, p.oldOrigin), url) {
			return
		}
	}
	forbidden := p.after.Forbidden - p.before.Forbidden
	for old := vertex(0); int(old) < p.old.Listed() && forbidden > 0; old++ {
		if url := p.urlOf(old); p.old.Counts(old) && p.current(old) == none && !p.g.InScope(url) {
			if forbidden--; !yield(p.old.URL(old), url) {
				return
			}
		}
	}
}
