package crawl

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/linksonde/linksonde/internal/weburl"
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

var errorPage = regexp.MustCompile(`/(?:40[0-9]|410|50[0-9x])(?:\.html?|/index\.html)$`)

// withOwnBase reads an error page's base element as the page's own directory. Such a page is
// served at any depth, so it alone of a build's pages may have to know where that is published.
func (c *Crawler) withOwnBase(p Page) Page {
	if p.Details.Base == "" || !errorPage.MatchString(p.URL) {
		return p
	}
	base, own := weburl.Origin(p.Details.Base)+weburl.Dir(p.Details.Base), errorPage.ReplaceAllString(p.URL, "/")
	isElsewhere := !c.folder.Has(c.scope.withoutAlias(base))
	return p.respelled(func(url string) string {
		rest, under := strings.CutPrefix(url, base)
		if under && url != p.URL && !c.folder.Has(c.scope.withoutAlias(url)) && (isElsewhere || c.folder.Has(own+rest)) {
			return own + rest
		}
		return url
	})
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
