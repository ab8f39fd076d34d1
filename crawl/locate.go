package crawl

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/crawl/internal/robots"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// maxCrawlDelay is the longest Crawl-delay with which a crawl is begun.
const maxCrawlDelay = 10 * time.Minute

// Locate reads robots.txt, fetches the start and its redirect targets, and
// settles the scope. It returns those pages in order, at most budget of them.
// It fails unless they end in an HTML page.
func (c *Crawler) Locate(ctx context.Context, budget int) (*Scope, []Page, error) {
	l := locator{Crawler: c, draft: c.newScope(), texts: map[string][]byte{}}
	switch {
	case c.folder == nil:
		l.guard = weburl.GuardFor(ctx, c.options.resolver, c.start)
		if c.base != "" {
			l.draft.publishAt(c.base, !l.draft.isUnder(c.base))
		}
	case c.options.MergeSpellings:
		if err := l.settleMount(ctx); err != nil {
			return nil, nil, err
		}
	}
	c.use(l.scopeSoFar())
	pages, err := l.followStart(ctx, budget)
	if err != nil {
		return nil, nil, err
	}
	hops := make([]string, len(pages))
	for i, p := range pages {
		hops[i] = p.URL
	}
	root := rootOf(hops)
	origins, err := originsOf(c.options.Hosts, root)
	if err != nil {
		return nil, nil, err
	}
	for _, origin := range origins {
		if err := l.readRobots(ctx, origin); err != nil {
			return nil, nil, err
		}
	}
	c.home = pages[len(pages)-1]
	l.draft.Start, l.draft.Root, l.draft.stored.Origins = hops, root, origins
	if err := l.learnFromHome(ctx); err != nil {
		return nil, nil, err
	}
	s := l.scopeSoFar()
	c.use(s)
	return s, pages, nil
}

// learnFromHome adds to the draft what the start page shows.
func (l *locator) learnFromHome(ctx context.Context) error {
	s := l.draft
	if l.base != "" { // the start may have redirected
		s.stored.Spellings.Aliases = nil
		s.publishAt(l.base, !s.isUnder(l.base) && !strings.HasPrefix(weburl.Path(l.home.URL), weburl.Path(l.base)))
	}
	if l.options.MergeSpellings && l.folder == nil {
		if err := l.adoptTwins(ctx, s, l.home); err != nil {
			return err
		}
		names, err := l.sessionParams(ctx, l.home)
		if err != nil {
			return err
		}
		s.stored.Spellings.Sessions = slices.Concat(s.stored.Spellings.Sessions, names)
		if l.options.hasCredentials() {
			s.avoidLogouts(l.home)
		}
	}
	s.adoptPlatforms(l.options.Platforms, l.home)
	l.adoptOtherPlatforms(s)
	return nil
}

// Resume takes the place of Locate, with the Scope of a stored run.
func (c *Crawler) Resume(s *Scope) {
	if c.folder != nil && s.stored.Mount.At != "" {
		c.folder.Mount(s.stored.Mount.At, s.withoutAlias, s.stored.Mount.Linked)
		_, _ = c.useHost() // without its rules, links look broken and not sound
	}
	c.use(s)
}

func (c *Crawler) use(s *Scope) {
	c.scope = s
	if len(s.Start) > 0 {
		c.refusals.good = s.Start[len(s.Start)-1]
	}
	if c.folder == nil && !s.stored.IgnoreRobots {
		for origin := range s.stored.Robots {
			c.host(origin).AtLeast(s.robots(origin).Delay)
		}
	}
}

// A locator holds what Locate has learnt so far.
type locator struct {
	*Crawler
	draft *Scope // copied for use, as a Scope compiles its rules once
	guard Guard
	texts map[string][]byte // of robots.txt, by origin; empty if it has none
}

func (l *locator) scopeSoFar() *Scope {
	s := l.draft.copy()
	s.stored.Guard = l.guard
	for origin, text := range l.texts {
		if len(text) > 0 {
			if s.stored.Robots == nil {
				s.stored.Robots = map[string][]byte{}
			}
			s.stored.Robots[origin] = text
		}
	}
	return s
}

func (l *locator) followStart(ctx context.Context, budget int) ([]Page, error) {
	var pages []Page
	for url := l.start; ; {
		switch {
		case slices.ContainsFunc(pages, func(p Page) bool { return p.URL == url }):
			return nil, fmt.Errorf("the start page redirects in a loop, through %s; give a page that loads, or its cookies with --cookies", url)
		case len(pages) > maxRedirects:
			return nil, fmt.Errorf("the start page redirects more than the limit of %d times; give the URL where it ends", maxRedirects)
		case len(pages) >= budget:
			return nil, fmt.Errorf("a budget of %d does not reach the start page at %s; give a larger --budget", budget, url)
		}
		if err := l.readRobots(ctx, weburl.Origin(url)); err != nil {
			return nil, err
		}
		if !l.scope.allows(url) {
			return nil, fmt.Errorf("robots.txt forbids the start page %s; start from a page that it allows, or use --ignore-robots if the site is yours", url)
		}
		page, err := l.page(ctx, url, nil)
		if err != nil {
			return nil, err
		}
		pages = append(pages, page)
		switch {
		case page.Outcome == HTML:
			return pages, nil
		case page.Outcome != Redirect:
			return nil, fmt.Errorf("cannot start from %s: %s; %s", url, problemOf(page), l.remedy(page))
		case refusalIn(page) != "":
			return nil, fmt.Errorf("the start page redirects to a login at %s; give credentials with --cookies or --header, or start from that URL", withoutQuery(page.Location))
		}
		url = l.scope.Vertex(page.Location)
	}
}

// readRobots reads an origin's robots.txt, once, and puts it in force.
func (l *locator) readRobots(ctx context.Context, origin string) error {
	if _, done := l.texts[origin]; done {
		return nil
	}
	l.texts[origin] = nil
	url := origin + "/robots.txt"
	if l.folder != nil && !l.folder.Holds(url) {
		return nil
	}
	text, page, known, err := l.downloadRobots(ctx, origin, l.guard)
	switch {
	case err != nil:
		return err
	case known || l.options.IgnoreRobots:
		l.texts[origin] = text
		l.draft.stored.RobotsUnread = l.draft.stored.RobotsUnread || !known
	case page.Status == 0 && page.URL == url || page.Status == http.StatusProxyAuthRequired:
		return fmt.Errorf("cannot reach %s to read its robots.txt: %s; %s", origin, page.Problem, l.remedy(page))
	default:
		return fmt.Errorf("cannot read %s: %s, and then nothing may be crawled; try again later, or use --ignore-robots if the site is yours", url, problemOf(page))
	}
	if delay := robots.Parse(l.texts[origin], markup.Token).Delay; delay > maxCrawlDelay && !l.options.IgnoreRobots && l.folder == nil {
		return fmt.Errorf("%s asks for %v between requests, past the limit of %v; use --ignore-robots if the site is yours", url, delay, maxCrawlDelay)
	}
	l.use(l.scopeSoFar())
	return nil
}

func (c *Crawler) remedy(p Page) string {
	refused := p.Status == http.StatusUnauthorized || p.Status == http.StatusForbidden || p.Problem == problemChallenge
	switch {
	case refused && !weburl.SharesCredentials(weburl.Origin(c.start), p.URL):
		return "credentials go only to the start's origin, so give them and start from this URL"
	case refused && c.options.hasCredentials():
		return "check the credentials that you gave, which may be wrong or have expired"
	case refused:
		return "give credentials with --basic-auth, --header or --cookies"
	case strings.HasPrefix(p.Problem, "the proxy"):
		return "check HTTP_PROXY and HTTPS_PROXY, which take http://user:password@host:port, or name the site in NO_PROXY"
	case p.Problem == web.BadCertificate:
		return "give its authority with --ca-cert, or use --insecure"
	case p.Problem == web.NoTLS:
		return "write the URL with http://"
	case p.Problem == weburl.ErrGuarded.Error():
		return "start from that URL if you mean to crawl it"
	case strings.HasPrefix(p.Problem, web.TimedOut):
		return "check that the site is up, or give a longer --timeout"
	case p.Status == 0 || p.Status == http.StatusTooManyRequests || p.Status >= http.StatusInternalServerError:
		return "check the address, and that the site is up"
	}
	return "give the URL of an HTML page that loads"
}
