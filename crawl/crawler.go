// Package crawl turns a URL into its links, politely.
//
// A [Crawler] is made with [New] for a site or a directory. [Crawler.Locate]
// settles its [Scope], [Crawler.List] streams the URLs that the site lists,
// and [Crawler.Fetch] reads one page. Which page comes next is up to the caller.
package crawl

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/folder"
	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// defaultMount is where a directory is without a BaseURL. The name cannot resolve.
const defaultMount = "http://dir.invalid/"

// A Crawler reads one site. Call Locate or Resume first; the other methods
// are then safe for concurrent use.
type Crawler struct {
	options     Options
	start, site string
	base        string       // Options.BaseURL in normal form
	folder      *folder.Site // nil for a site on the web
	client      *web.Client
	fetcher     Fetcher
	scope       *Scope
	home        Page // where Locate ended

	listIncomplete atomic.Bool
	listing        string // the sitemap being read

	requests atomic.Int64
	refusals refusals
	detours  detours
	later    laterRules

	mu    sync.Mutex
	hosts map[string]*pace.Host
}

// New returns a Crawler for a URL, a bare host (which means https) or a
// directory. It checks all of the options, and uses no network.
func New(target string, o Options) (*Crawler, error) {
	c := &Crawler{options: o, hosts: map[string]*pace.Host{}, later: laterRules{byOrigin: map[string]datedRules{}}}
	var local web.Local
	var err error
	if info, statErr := os.Stat(target); statErr == nil && info.IsDir() {
		err = c.mount(target)
		local = c.folder
	} else {
		err = c.aim(strings.TrimSpace(target), statErr == nil)
	}
	if err != nil {
		return nil, err
	}
	if err := c.checkScope(); err != nil {
		return nil, err
	}
	if c.client, err = c.options.client(local); err != nil {
		return nil, err
	}
	if c.fetcher = o.Via; o.Via == nil {
		c.fetcher = httpFetcher{c.client}
	}
	c.scope = c.newScope()
	c.start = c.scope.Vertex(c.start)
	return c, nil
}

// mount sets c up for a directory.
func (c *Crawler) mount(dir string) (err error) {
	if c.options.Via != nil || len(c.options.Hosts) > 0 {
		return errors.New("a directory cannot be rendered, shared with workers or joined by --host; serve it, and crawl its URL")
	}
	if c.site, err = filepath.Abs(dir); err != nil {
		return fmt.Errorf("cannot find directory %q: %w; give its full path", dir, err)
	}
	mount, err := parseBase(cmp.Or(c.options.BaseURL, defaultMount), weburl.Origin(defaultMount))
	if err != nil {
		return err
	}
	c.folder = folder.New(c.site, mount)
	if !c.folder.Has(mount) && c.options.MergeSpellings {
		if _, err := c.useHost(); err != nil {
			return err
		}
	}
	if c.start = c.folder.Vertex(mount); c.start == mount && !c.folder.IsMoved(mount) {
		return fmt.Errorf("directory %q has no index.html to start from; give the directory that holds the built site", dir)
	}
	return nil
}

// aim sets c up for a site on the web.
func (c *Crawler) aim(target string, isFile bool) (err error) {
	shown := weburl.Redact(target)
	switch {
	case isFile:
		return fmt.Errorf("%q is a file; give a URL, or the directory that holds the site", shown)
	case strings.IndexAny(target, `./\~`) == 0 || filepath.IsAbs(target):
		return fmt.Errorf("there is no directory %q; check the path, or give a URL", shown)
	}
	raw := withScheme(target, "https")
	if c.start, err = weburl.Normalize(raw); err != nil {
		return fmt.Errorf("%q is %w; give one such as https://example.com/, or a directory", shown, err)
	}
	c.site = strings.TrimPrefix(weburl.Host(c.start), "www.")
	if c.options.BasicAuth == "" {
		c.options.BasicAuth = userinfo(raw)
	}
	if c.options.BaseURL != "" {
		c.base, err = parseBase(c.options.BaseURL, weburl.Origin(c.start))
	}
	return err
}

func withScheme(target, scheme string) string {
	if name, _, found := strings.Cut(target, "://"); found && !strings.ContainsAny(name, "/?") {
		return target
	}
	return scheme + "://" + target
}

// userinfo returns the user:password of a valid URL, or "".
func userinfo(raw string) string {
	_, authority, _ := strings.Cut(raw, "://")
	if end := strings.IndexAny(authority, `/\?#`); end >= 0 {
		authority = authority[:end]
	}
	pair := authority[:max(0, strings.LastIndexByte(authority, '@'))]
	if pair != "" && !strings.Contains(pair, ":") {
		pair += ":"
	}
	if decoded, err := url.PathUnescape(pair); err == nil {
		return decoded
	}
	return pair
}

func (c *Crawler) checkScope() error {
	o := c.options
	if _, err := weburl.CompilePatterns(o.Include); err != nil {
		return fmt.Errorf("--include %w", err)
	}
	if _, err := weburl.CompilePatterns(o.Exclude); err != nil {
		return fmt.Errorf("--exclude %w", err)
	}
	for _, name := range paramNames(o.DropParams) {
		if name == "" || strings.ContainsAny(name, "?&=") {
			return fmt.Errorf("--drop-param %q is not a parameter's name; write one such as utm_*", name)
		}
	}
	for _, p := range o.Platforms {
		if _, err := weburl.CompileFilter(slices.Concat(p.Paths, p.Machinery, p.Broken, p.Standalone)); err != nil {
			return fmt.Errorf("platform %s: %w", p.Name, err)
		}
	}
	if _, err := originsOf(o.Hosts, c.start); err != nil {
		return err
	}
	_, err := compileSelector(o.Selector)
	return err
}

// originsOf gives a bare host the scheme of the site's own URL.
func originsOf(hosts []string, site string) ([]string, error) {
	scheme, _, _ := strings.Cut(site, ":")
	var origins []string
	for _, host := range hosts {
		u, err := weburl.Normalize(withScheme(host, scheme))
		if err != nil || weburl.Target(u) != "/" || strings.ContainsAny(u, "*,") {
			return nil, fmt.Errorf("--host %q is not a host; write one such as blog.example.com", weburl.Redact(host))
		}
		origins = append(origins, weburl.Origin(u))
	}
	slices.Sort(origins)
	return slices.Compact(origins), nil
}

// newScope returns the scope as far as the options tell it.
func (c *Crawler) newScope() *Scope {
	o := c.options
	s := &Scope{Root: rootOf([]string{c.start}), stored: scopeRules{
		Include: o.Include, Exclude: o.Exclude, DropParams: paramNames(o.DropParams),
		IgnoreRobots: o.IgnoreRobots, RobotsRead: time.Now().UTC().Truncate(time.Second),
	}}
	if o.MergeSpellings {
		known := configs.BuiltinSpellings()
		s.stored.Spellings = spellings{Escapes: true, Tracking: known.Tracking, Sessions: known.Sessions}
	}
	return s
}

// paramNames also takes several names in one, parted by commas.
func paramNames(given []string) []string {
	var names []string
	for _, list := range given {
		for name := range strings.SplitSeq(list, ",") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return names
}

// Start returns the start URL in normal form. A directory is mounted at
// BaseURL, or else at http://dir.invalid/ until Locate has guessed better.
func (c *Crawler) Start() string { return c.start }

// Site returns a stable name for the site: its host and port less "www.", or
// the directory's absolute path.
func (c *Crawler) Site() string { return c.site }

// IsDirectory reports whether the site is a directory.
func (c *Crawler) IsDirectory() bool { return c.folder != nil }

// Requests returns the number of requests so far, with retries, robots.txt and sitemaps.
func (c *Crawler) Requests() int { return int(c.requests.Load()) }

// Close closes the idle connections. Call it when no fetch is running.
func (c *Crawler) Close() error {
	c.client.Close()
	return nil
}

// Vertex returns the vertex URL for an entry of a list: an absolute URL, or a
// path, which is taken to be on the site's origin.
func (c *Crawler) Vertex(raw string) (string, error) {
	raw = strings.TrimSpace(raw)
	base := weburl.Origin(c.scope.Root) + "/"
	first, _, _ := strings.Cut(raw, "/")
	if strings.TrimPrefix(first, "www.") == strings.TrimPrefix(weburl.Host(base), "www.") {
		raw = "//" + raw // only the scheme was left out
	}
	if raw == "" {
		return "", weburl.ErrMalformed
	}
	url, err := c.vertex(weburl.NewBase(base), raw)
	if err == nil && c.scope.stored.Mount.Guessed && !c.folder.Has(url) && strings.HasPrefix(raw, "/") && !strings.HasPrefix(raw, "//") {
		// The path may start from the directory, wherever that is published.
		if within, err := c.vertex(weburl.NewBase(c.folder.At()), "."+raw); err == nil && (c.folder.Has(within) || !c.folder.Holds(url)) {
			return within, nil
		}
	}
	return url, err
}

var errLongURL = errors.New("longer than the limit of 8 KiB")

func (c *Crawler) vertex(base weburl.Base, ref string) (string, error) {
	u, err := base.Resolve(ref)
	switch {
	case err != nil:
		return "", err
	case len(u) > weburl.MaxLength:
		return "", errLongURL
	case c.folder != nil:
		u = c.folder.Vertex(u)
	}
	return c.scope.Vertex(u), nil
}
