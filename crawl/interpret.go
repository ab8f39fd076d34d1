package crawl

import (
	"slices"
	"time"
)

// interpret says what a page really is, where that takes more than the page: the
// scope, the other files of a directory, or the day of the run.
func (c *Crawler) interpret(p Page) Page {
	if isDeferred(p) {
		return Page{URL: p.URL, Status: p.Status, Problem: problemChallenge}
	}
	if p.Outcome != HTML || p.Details == nil {
		return p
	}
	p = c.withScriptRedirect(p.asOf(c.scope.stored.RobotsRead))
	if c.scope.IsWiki() {
		p = c.scope.withRedLinksToPages(p)
	}
	if c.folder != nil && !c.scope.AsSpelled() {
		p = c.withMenus(c.withOwnBase(p))
	}
	return p
}

// asOf leaves out each unavailable_after that has not passed on a day.
func (p Page) asOf(day time.Time) Page {
	isAhead := func(m Mark) bool { return m.Text >= day.Format(time.DateOnly) }
	if slices.ContainsFunc(p.Details.Expired, isAhead) {
		d := *p.Details
		d.Expired = slices.DeleteFunc(slices.Clone(d.Expired), isAhead)
		p.Details, p.ETag, p.LastModified = &d, "", "" // a later run must read the date again
	}
	return p
}
