package crawl

import (
	"context"
	"io"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/crawl/internal/robots"
	"github.com/linksonde/linksonde/internal/weburl"
)

// rulesLife is how long a robots.txt may be relied on (RFC 9309, section 2.4).
const rulesLife = 24 * time.Hour

const (
	problemForbidden      = "robots.txt forbids it"
	problemForbiddenSince = "it has been forbidden by robots.txt since the run began"
)

// downloadRobots returns an origin's robots.txt, which is empty if there is
// none. If the site would not say, known is false and the page tells why.
func (c *Crawler) downloadRobots(ctx context.Context, origin string, guard Guard) (text []byte, page Page, known bool, err error) {
	page, err = c.download(ctx, origin+"/robots.txt", guard, func(body io.Reader) (err error) {
		text, err = robots.Read(body)
		return err
	})
	if page.Outcome == File {
		return text, page, true, err
	}
	known = page.Outcome == Broken && page.Status < http.StatusInternalServerError
	if !known || isRefusal(page) {
		c.later.unread.Store(origin, page)
	}
	return nil, page, known, err
}

// unreadRobots says why an origin's robots.txt was not read, if it may exist and
// so may name sitemaps. Some hosts refuse whatever they lack, which a name that
// no site has shows.
func (c *Crawler) unreadRobots(ctx context.Context, origin string) (string, error) {
	stored, ok := c.later.unread.Load(origin)
	if !ok {
		return "", nil
	}
	page := stored.(Page)
	if isRefusal(page) {
		lacked, err := c.download(ctx, origin+"/robots-linksonde-no-such-file.txt", c.scope.stored.Guard, func(io.Reader) error { return nil })
		if err != nil || lacked.Status == page.Status {
			return "", err
		}
	}
	return origin + "/robots.txt may name sitemaps, and " + problemOf(page) + "; name them with --sitemap", nil
}

// laterRules holds each robots.txt that was read after Locate: again, for a run
// that outlasts the copy in its Scope, or for an origin that the Scope lacks.
// The scope itself never changes.
type laterRules struct {
	mu       sync.Mutex
	byOrigin map[string]datedRules
	// unread holds the Page of each robots.txt that failed, by origin.
	unread sync.Map
}

type datedRules struct {
	robots.File
	read time.Time
	// problem is why the file has never been read, and then nothing is allowed.
	problem string
}

// forbids says why robots.txt does not let url be asked for, or returns "".
func (c *Crawler) forbids(ctx context.Context, url string) (string, error) {
	switch {
	case !c.scope.mayAsk(url):
		return problemForbidden, nil
	case c.scope.stored.IgnoreRobots || c.folder != nil || c.hasLocated(weburl.Origin(url)):
		return "", nil
	}
	rules, err := c.freshRules(ctx, weburl.Origin(url))
	if err == nil && !rules.Allows(weburl.Target(url)) {
		return problemForbidden, nil
	}
	return rules.problem, err
}

// hasLocated reports whether Locate read an origin's robots.txt.
func (c *Crawler) hasLocated(origin string) bool {
	s := c.scope
	return origin == weburl.Origin(s.Root) || slices.Contains(s.stored.Origins, origin) ||
		slices.ContainsFunc(s.Start, func(hop string) bool { return weburl.Origin(hop) == origin })
}

// stillAllows reports whether url may be fetched by rules that are fresh enough.
func (c *Crawler) stillAllows(ctx context.Context, url string) (bool, error) {
	if c.scope.stored.IgnoreRobots || c.folder != nil || time.Since(c.scope.stored.RobotsRead) < rulesLife {
		return true, nil
	}
	rules, err := c.freshRules(ctx, weburl.Origin(url))
	return err == nil && rules.Allows(weburl.Target(url)), err
}

func (c *Crawler) freshRules(ctx context.Context, origin string) (datedRules, error) {
	c.later.mu.Lock()
	defer c.later.mu.Unlock()
	rules, seen := c.later.byOrigin[origin]
	if seen && time.Since(rules.read) < rulesLife {
		return rules, nil
	}
	text, page, known, err := c.downloadRobots(ctx, origin, c.scope.stored.Guard)
	switch {
	case err != nil:
		return datedRules{}, err
	case known:
		rules = datedRules{File: robots.Parse(text, markup.Token)}
		c.host(origin).AtLeast(min(rules.Delay, maxCrawlDelay))
	case seen: // the RFC lets the old copy stand
	case c.hasLocated(origin):
		rules.File = c.scope.robots(origin)
	default:
		rules.problem = "its host's robots.txt cannot be read: " + problemOf(page)
	}
	rules.read = time.Now()
	c.later.byOrigin[origin] = rules
	return rules, nil
}
