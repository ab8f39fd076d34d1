package crawl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

// maxMountDepth is how many directories deep a site is looked for in a link's path.
const maxMountDepth = 4

// linkedElsewhere returns a warning if most of the start page's links to the
// site's pages use another address than the crawl's. All that lies behind them
// would look unreachable.
func (c *Crawler) linkedElsewhere() string {
	switch address, _ := c.addressInLinks(c.home); {
	case address == "":
		return ""
	case c.folder != nil:
		return fmt.Sprintf("the start page links to this directory's pages as if they were under %[1]s, and such links are not followed: if it is published there, give --base-url %[1]s",
			strings.TrimPrefix(address, weburl.Origin(defaultMount)))
	default:
		return fmt.Sprintf("the start page mostly links to %[1]s, which is out of scope, so pages may look unreachable: if that is the same site, give --base-url %[1]s", address)
	}
}

// addressInLinks returns the address that most of a page's links to the site use, unless it is
// the crawl's. It is in doubt if one link to another site shows it, as that may match a file by chance.
func (c *Crawler) addressInLinks(p Page) (address string, sure bool) {
	own, others := 0, map[string]int{}
	for _, link := range p.Links {
		if url := c.scope.withoutAlias(link.URL); c.isOwn(url) {
			own++
		} else if address := c.otherAddress(url); address != "" {
			others[address]++
		}
	}
	if address = mostVoted(others); others[address] <= own {
		return "", false
	}
	return address, others[address] > 1 || sameSite(address, c.scope.Root)
}

func (c *Crawler) isOwn(url string) bool {
	if c.folder != nil {
		return c.folder.Has(url)
	}
	origin := weburl.Origin(url)
	return origin == weburl.Origin(c.scope.Root) || slices.Contains(c.scope.stored.Origins, origin)
}

// otherAddress returns where url supposes the site to be, if it seems to name one of its pages.
func (c *Crawler) otherAddress(url string) string {
	if c.folder == nil {
		if areTwins(weburl.Origin(url), weburl.Origin(c.scope.Root)) {
			return weburl.Origin(url)
		}
		return ""
	}
	// Any URL that ends in a slash could be the start page's.
	if addresses := c.addressesOf(url); len(addresses) > 0 && c.folder.Vertex(c.folder.At()+url[len(addresses[0]):]) != c.start {
		return addresses[0]
	}
	return ""
}
