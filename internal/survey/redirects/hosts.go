package redirects

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A host is one that may be asked. Each has a Crawler of its own, so that only
// the site's holds credentials.
type host struct {
	crawler *crawl.Crawler
	origins map[string]origin
}

// An origin is what its robots.txt gave.
type origin struct {
	hides   func(url string) bool
	problem string
}

// openSite sets up --site. A directory is located as a crawl would, for its address and its redirect rules.
func (c *check) openSite(ctx context.Context) error {
	if c.Target == "" {
		if len(c.Options.Header) > 0 || c.Options.BasicAuth != "" || c.Options.CookieFile != "" {
			return errors.New("credentials are sent only to --site; give that too, or leave them out")
		}
		return nil
	}
	crawler, err := crawl.New(c.Target, c.Options)
	if err != nil {
		return fmt.Errorf("--site: %w", err)
	}
	c.site = weburl.Origin(crawler.Start())
	h := &host{crawler: crawler, origins: map[string]origin{}}
	if !crawler.IsDirectory() {
		c.hosts[weburl.Host(c.site)], c.Site = h, c.site
		if weburl.Target(crawler.Start()) != "/" {
			return fmt.Errorf("--site has a path, but the map's paths start from the root; give --site %s", c.site)
		}
		return nil
	}
	options := c.Options
	options.MergeSpellings, options.BaseURL = true, c.Settings.BaseURL
	if h.crawler, err = crawl.New(c.Target, options); err != nil {
		return fmt.Errorf("--site: %w", err)
	}
	scope, _, err := h.crawler.Locate(ctx, maxHops)
	if err != nil {
		return fmt.Errorf("--site: %w", err)
	}
	c.site, c.Site, c.directory = weburl.Origin(scope.Root), c.Target, h.crawler
	h.origins[c.site] = origin{hides: func(url string) bool { return scope.Place(url) == crawl.Blocked }}
	c.hosts[weburl.Host(c.site)] = h
	return nil
}

// nameHosts settles which hosts are asked, and for which the site stands in:
// those of the old URLs, those that many rows move to, and their sister hosts.
// A host that only a few rows move to is someone else's, and is asked itself.
func (c *check) nameHosts() error {
	olds, targets := map[string]bool{}, map[string]int{}
	mayStandIn := c.site != ""
	for _, row := range c.Rows {
		// A site that the map moves away from is live, and stands in for nothing.
		mayStandIn = mayStandIn && (isPath(row.From) || weburl.Host(row.Old) != weburl.Host(c.site))
		c.movesToSite = c.movesToSite || !isPath(row.To) && row.New != "" && weburl.Host(row.New) == weburl.Host(c.site)
		olds[weburl.Host(row.Old)] = true
		targets[weburl.Host(row.New)]++
	}
	names := slices.Concat(slices.Collect(maps.Keys(olds)), slices.Collect(maps.Keys(targets)))
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	own := map[string]bool{}
	for _, name := range names {
		if olds[name] || 10*targets[name] >= len(c.Rows) {
			own[domainOf(name)] = true
		}
	}
	for _, name := range names {
		c.standsIn[name] = mayStandIn && own[domainOf(name)] && name != weburl.Host(c.site)
	}
	for _, given := range c.Settings.Hosts {
		url, err := weburl.NewBase("https://host.invalid/").Resolve("//" + strings.TrimPrefix(strings.TrimPrefix(given, "https://"), "http://"))
		if err != nil || weburl.Target(url) != "/" {
			return fmt.Errorf("--host %q is not a host; write one such as www.example.com", weburl.Redact(given))
		}
		c.standsIn[weburl.Host(url)] = false
	}
	var replaced []string
	for _, name := range slices.Sorted(maps.Keys(c.standsIn)) {
		if c.standsIn[name] {
			replaced = append(replaced, name)
		} else if c.hosts[name] == nil {
			c.hosts[name] = &host{origins: map[string]origin{}}
		}
	}
	if len(replaced) > 0 {
		c.note("%s stands in for %s (--host has a host asked itself).", c.Site, strings.Join(replaced[:min(len(replaced), 10)], ", "))
	}
	return nil
}

func domainOf(host string) string {
	name := weburl.Hostname("https://" + host)
	domain, _ := publicsuffix.EffectiveTLDPlusOne(name)
	return cmp.Or(domain, name)
}

// address returns the URL that is asked in place of url, or "" if its host may not be asked.
func (c *check) address(url string) string {
	if c.standsIn[weburl.Host(url)] {
		url = c.site + weburl.Target(url)
	}
	switch {
	case c.hosts[weburl.Host(url)] == nil:
		return ""
	case c.directory != nil && weburl.Host(url) == weburl.Host(c.site):
		url, _ = c.directory.Vertex(url)
	}
	return url
}

// samePage reports whether a, which a server gave, names the page b. The site stands
// for any host of the map, but those hosts still differ from each other.
func (c *check) samePage(a, b string) bool {
	if weburl.Origin(a) != weburl.Origin(b) && c.standsIn[weburl.Host(a)] && (c.standsIn[weburl.Host(b)] || c.movesToSite) {
		return false
	}
	return weburl.NormalEscapes(cmp.Or(c.address(a), a)) == weburl.NormalEscapes(cmp.Or(c.address(b), b))
}

// approach reads the robots.txt of each origin among urls that is new. They are all on h.
func (c *check) approach(ctx context.Context, h *host, urls []string) (err error) {
	for _, url := range urls {
		name := weburl.Origin(url)
		if _, known := h.origins[name]; known {
			continue
		}
		if h.crawler == nil {
			options := c.Options
			options.Header, options.BasicAuth, options.CookieFile = nil, "", ""
			if h.crawler, err = crawl.New(name+"/", options); err != nil {
				return err
			}
		}
		hides, err := h.crawler.Approach(ctx, name, func(url string) bool { return c.address(url) == url })
		if _, refused := errors.AsType[*crawl.RefusedError](err); refused || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if h.origins[name] = (origin{hides: hides}); err != nil {
			h.origins[name] = origin{problem: err.Error()}
		}
	}
	return nil
}
