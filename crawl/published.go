package crawl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

// parseBase returns a base URL in normal form, with its final slash. A bare path is taken to be on origin.
func parseBase(text, origin string) (string, error) {
	base := text
	if strings.HasPrefix(base, "/") {
		base = origin + base
	}
	base, err := weburl.Normalize(withScheme(base, "https"))
	if err != nil || strings.Contains(base, "?") {
		return "", fmt.Errorf("--base-url %q is not the URL of a directory; write one such as https://example.com/docs/", weburl.Redact(text))
	}
	return strings.TrimSuffix(strings.TrimSuffix(base, "/index.html"), "/") + "/", nil
}

// publishAt reads the URLs under base as those of the copy that is crawled.
// The copy has the same paths if base holds its directory, and is otherwise
// taken to have been moved whole, as when a build for /docs/ is served at /.
func (s *Scope) publishAt(base string, moved bool) {
	own := weburl.Origin(s.Root)
	to := own + weburl.Path(base)
	if moved {
		to = s.Root
	}
	s.addAlias(alias{From: base, To: to})
	if weburl.Origin(otherScheme(base)) != own {
		s.addAlias(alias{From: otherScheme(base), To: to})
	}
	// Its root-relative links have the published path too.
	if moved && !strings.HasPrefix(s.Root, own+weburl.Path(base)) {
		s.addAlias(alias{From: own + weburl.Path(base), To: to})
	}
}

func (s *Scope) isUnder(base string) bool {
	return strings.HasPrefix(weburl.Path(s.Root), weburl.Path(base))
}

// maxHeldEntries is how many entries on one other origin show that the whole sitemap is there.
const maxHeldEntries = 100_000

// A strayEntries holds back a sitemap's entries for as long as all are on one
// other origin, since the site may then be a copy of that one.
type strayEntries struct {
	held    []string
	settled bool
}

// add returns the entries that need wait no longer.
func (e *strayEntries) add(c *Crawler, url string) []string {
	e.held = append(e.held, url)
	switch {
	case c.isOwn(url) || !sameSite(url, e.held[0]):
		return e.release()
	case len(e.held) >= maxHeldEntries:
		return e.adopt(c)
	}
	return nil
}

func sameSite(a, b string) bool {
	return weburl.Origin(a) == weburl.Origin(b) || areTwins(weburl.Origin(a), weburl.Origin(b))
}

func (e *strayEntries) release() (held []string) {
	held, e.held, e.settled = e.held, nil, true
	return held
}

// adopt takes the site for a copy of the one that the held entries are on.
func (e *strayEntries) adopt(c *Crawler) []string {
	if len(e.held) == 0 {
		return nil
	}
	s, origin := c.scope, weburl.Origin(e.held[0])
	if own := weburl.Origin(s.Root); areTwins(origin, own) {
		s.addAlias(alias{From: origin + "/", To: own + "/", Twin: true})
		s.guess(origin+"/", "The whole sitemap is on %s, whose URLs are read as those on %s%s", origin, own, asSpelled)
		return e.release()
	}
	base, moved := publishedBase(e.held, s.Root, c.home)
	s.publishAt(base, moved)
	s.guess("base-url", "The whole sitemap is on another site, so this one is read as a copy of %s, which is not asked%s", base, asSpelled)
	return e.release()
}

// publishedBase returns where the root is published, given entries on the published origin.
func publishedBase(entries []string, root string, home Page) (base string, moved bool) {
	origin, common := weburl.Origin(entries[0]), weburl.Path(entries[0])+"/"
	for _, url := range entries {
		for !strings.HasPrefix(weburl.Path(url)+"/", common) || strings.HasSuffix(common, "//") {
			common = common[:strings.LastIndexByte(common[:len(common)-1], '/')+1]
		}
	}
	path := weburl.Path(root)
	switch {
	case strings.HasPrefix(common, path) && common != path && isMovedFrom(home, root, common):
		return origin + common, true
	case strings.HasPrefix(common, path):
		return origin + path, false
	case slices.ContainsFunc(entries, func(url string) bool { return strings.HasPrefix(weburl.Path(url), path) }):
		return origin + "/", false
	}
	return origin + common, true
}

// isMovedFrom reports whether the start page, which is at root, was made for
// the directory at path: it says so in its canonical, or loads its files from there alone.
func isMovedFrom(home Page, root, path string) bool {
	if home.Location != "" || weburl.Origin(home.URL)+weburl.Dir(home.URL) != root {
		return false
	}
	if home.Canonical != "" {
		return weburl.Dir(home.Canonical) == path
	}
	var under, beside int
	for _, link := range home.Links {
		if strings.HasPrefix(weburl.Path(link.URL), path) {
			under++
		} else if weburl.Origin(link.URL) == weburl.Origin(root) {
			beside++
		}
	}
	// A page that only points into its one section has a link or two.
	const fewestLinks = 4
	return under >= fewestLinks && beside == 0 && slices.ContainsFunc(assetsOf(home), func(a Asset) bool { return strings.HasPrefix(weburl.Path(a.URL), path) })
}

func assetsOf(p Page) []Asset {
	if p.Details == nil {
		return nil
	}
	return p.Details.Assets
}
