package redirects

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings/redirectmap"
	"github.com/linksonde/linksonde/internal/weburl"
)

// maxHops is where browsers give up.
const maxHops = 20

const reasonUnasked = "the run ended before it was read"

// judge follows a row through the pages fetched so far, and sets its outcome.
// It returns the URL to fetch next, or "" if the outcome is final.
func (c *check) judge(row *redirectmap.Row) (next string) {
	if row.Old != "" {
		row.Via, row.Final = nil, row.Old
		row.Outcome, row.Reason, next = c.follow(row)
	}
	if row.Hops, row.Judged = len(row.Via), next == ""; next != "" && row.Hops == 0 {
		row.Final = ""
	}
	return next
}

func (c *check) follow(row *redirectmap.Row) (outcome redirectmap.Outcome, reason, next string) {
	for {
		address := c.address(row.Final)
		page, fetched := c.pages[address]
		row.Status = page.Status
		switch {
		case address == "" && row.New != "":
			return redirectmap.WrongTarget, "it leaves for a host that the map does not name", ""
		case address == "":
			return redirectmap.Unknown, "it leaves for another host, which --host would let be asked", ""
		case !fetched:
			return redirectmap.Unknown, reasonUnasked, address
		case page.Location == "" || page.Outcome != crawl.Redirect && c.address(page.Location) == address:
			outcome, reason = c.judgeEnd(row, page)
			return outcome, reason, ""
		}
		row.Via = append(row.Via, redirectmap.Hop{URL: row.Final, Status: page.Status})
		row.Final = page.Location
		isFinal := func(hop redirectmap.Hop) bool { return hop.URL == row.Final }
		switch {
		case slices.ContainsFunc(row.Via, isFinal) && c.onlyChangesHost(row):
			row.Via, row.Status = row.Via[:len(row.Via)-1], 0
			return redirectmap.Unknown, "it moves to the same path on another host, and --site stands in for both", ""
		case slices.ContainsFunc(row.Via, isFinal):
			return redirectmap.Broken, "it redirects in a loop", ""
		case len(row.Via) > maxHops:
			return redirectmap.Broken, "it redirects more than 20 times", ""
		}
	}
}

// onlyChangesHost reports whether a row may loop only because one server answers for two hosts.
func (c *check) onlyChangesHost(row *redirectmap.Row) bool {
	return c.standsIn[weburl.Host(row.Final)] && c.address(row.Old) == c.address(row.Final) && row.Old != row.Final &&
		len(row.Via) == 2 && (row.New == "" || row.New == row.Final)
}

// judgeEnd judges a row by the page at which it ends.
func (c *check) judgeEnd(row *redirectmap.Row, page crawl.Page) (redirectmap.Outcome, string) {
	arrived := row.New == "" || c.samePage(row.Final, row.New) || len(row.Via) == 0 && c.address(row.Old) == c.address(row.New)
	origin := c.hosts[weburl.Host(page.URL)].origins[weburl.Origin(page.URL)]
	hidden := origin.hides != nil && origin.hides(page.URL)
	isTemporary := func(hop redirectmap.Hop) bool {
		return hop.Status != http.StatusMovedPermanently && hop.Status != http.StatusPermanentRedirect
	}
	temporary := slices.IndexFunc(row.Via, isTemporary)
	switch {
	case page.Outcome == crawl.Unknown && (!hidden || len(row.Via) == 0):
		return redirectmap.Unknown, page.Problem
	case page.Outcome == crawl.Broken && len(row.Via) == 0:
		return redirectmap.Broken, cmp.Or(page.Problem, fmt.Sprintf("it answers %d, and does not redirect", page.Status))
	case page.Outcome == crawl.Broken:
		return redirectmap.Broken, "it redirects to a page that " + strings.TrimPrefix(cmp.Or(page.Problem, fmt.Sprint("answers ", page.Status)), "it ")
	case !arrived && len(row.Via) == 0:
		return redirectmap.NotRedirected, "the old URL still gives a page"
	case !arrived:
		return redirectmap.WrongTarget, c.howWrong(row)
	case hidden:
		return redirectmap.NotIndexable, "it ends on a page that robots.txt forbids to search engines"
	case page.NoIndex:
		return redirectmap.NotIndexable, "it ends on a page that is noindex"
	case page.Canonical != "" && !c.samePage(page.Canonical, cmp.Or(row.New, row.Final)):
		return redirectmap.NotIndexable, "it ends on a page that is canonical to another"
	case temporary >= 0 && row.Via[temporary].Status < http.StatusMultipleChoices:
		return redirectmap.Temporary, "it redirects by a refresh"
	case temporary >= 0:
		return redirectmap.Temporary, fmt.Sprintf("it redirects with a %d", row.Via[temporary].Status)
	case len(row.Via) > 1:
		return redirectmap.Chain, "it takes more than one redirect"
	}
	return redirectmap.Right, ""
}

// howWrong names the commonest slips in a server's rules.
func (c *check) howWrong(row *redirectmap.Row) string {
	got, want := weburl.Path(row.Final), weburl.Path(row.New)
	switch {
	case slices.ContainsFunc(row.Via, func(hop redirectmap.Hop) bool { return c.samePage(hop.URL, row.New) }):
		return "the map's target redirects too"
	case weburl.Target(row.Final) == weburl.Target(row.New):
		return "it ends on the right path, but on another host or scheme"
	case got == want:
		return "it ends with another query"
	case got == "/":
		return "it ends on the home page"
	case strings.TrimSuffix(got, "/") == strings.TrimSuffix(want, "/"):
		return "it differs from the target by a final slash"
	case strings.EqualFold(got, want):
		return "it differs from the target in upper and lower case"
	}
	return "it ends on another page"
}
