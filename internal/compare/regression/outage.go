package regression

import (
	"fmt"
	"net/http"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/prose"
)

const (
	// The site was down if downShare of the pages that were live, and at least leastDown, have failed.
	downShare, leastDown = 0.8, 3
	// unreadShare of them may be unreadable before the comparison is in doubt.
	unreadShare = 0.1
	// mostCompared bounds the pages that are read from the cache to tell.
	mostCompared = 2000
)

// outage says what shows that the site was down, if it was. A site may be down from the
// start of a crawl and still answer, with server errors or with one page for every URL.
func (p *pair) outage() string {
	if p.g.IsDirectory() {
		return ""
	}
	asked, failed := 0, 0
	standIns := map[string]int{} // by title
	for _, page := range prose.First(p.old.Pages(), mostCompared) {
		if !page.Live() {
			continue
		}
		is := p.answer(page.Vertex)
		if is.URL == "" {
			continue
		}
		asked++
		if is.Outcome == crawl.Unknown || is.Status >= http.StatusInternalServerError {
			failed++
		} else if was := p.before.Details.Page(page.Vertex); isStandIn(was, is) {
			standIns[is.Title+is.Location]++
		}
	}
	alike := 0
	for _, count := range standIns {
		alike = max(alike, count)
	}
	switch {
	case failed+alike < leastDown || float64(failed+alike) < downShare*float64(asked):
		return ""
	case failed > alike:
		return fmt.Sprintf("%s of %s that worked in run %d gave a server error or no answer", prose.Number(failed), prose.Counted(asked, "page"), p.before.Run.Number)
	}
	return fmt.Sprintf("%s of %s that worked in run %d gave one and the same answer in place of their own", prose.Number(alike), prose.Counted(asked, "page"), p.before.Run.Number)
}

// isStandIn reports whether a page has lost both its title and nearly all its links, as under a maintenance notice.
func isStandIn(was, is *crawl.Page) bool {
	return is.Outcome != crawl.Broken && is.Title != was.Title && 4*len(is.Links) <= len(was.Links)
}

// doubt says why a regression may have been missed. undecided names a section that was left open, if one was.
func (p *pair) doubt(undecided string) string {
	asked, unread := 0, 0
	for _, page := range p.old.Pages() {
		if v := p.current(page.Vertex); page.Live() && v != none && p.g.Page(v) != nil {
			if asked++; !p.g.Known(v) {
				unread++
			}
		}
	}
	switch {
	case p.after.ListIncomplete && !p.before.ListIncomplete:
		return "a part of the list could not be read"
	case p.after.Access == nil && p.before.Access != nil:
		return "robots.txt could not be read"
	case !p.g.HomeSure():
		return "the home page could not be read"
	case float64(unread) > unreadShare*float64(asked):
		return fmt.Sprintf("%s of %s that worked before could not be read", prose.Number(unread), prose.Counted(asked, "page"))
	case undecided != "":
		return "pages under " + undecided + " have new faults, and too few were read to tell how far those have spread"
	}
	for _, s := range p.sections {
		if p.isUnreadable(s) {
			return "the pages under " + sectionName(s.Section) + " could not be read"
		}
	}
	return ""
}

// isUnreadable reports whether a section's whole panel was asked for, and could not be read.
func (p *pair) isUnreadable(s *section) bool {
	for _, old := range s.panel {
		if v := p.current(old); p.g.Page(v) == nil || p.g.Known(v) {
			return false
		}
	}
	return len(s.panel) > 1
}
