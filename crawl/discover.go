package crawl

import (
	"context"
	"net/http"
	"path"
	"regexp"
	"slices"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/weburl"
)

// discover reads the sitemaps that each origin names in robots.txt, or has under a usual name.
func (l *lister) discover(ctx context.Context) error {
	origins := append([]string{weburl.Origin(l.scope.Root)}, l.scope.stored.Origins...)
	for i, origin := range origins {
		l.ours = false
		if why, err := l.unreadRobots(ctx, origin); err != nil {
			return err
		} else if why != "" {
			l.fail(why)
		}
		named := l.claimAll(weburl.NewBase(origin+"/"), l.scope.robots(origin).Sitemaps)
		if err := l.readAll(ctx, named, l.scope.stored.Guard, 1); err != nil {
			return err
		}
		// A site in a directory often has no say in robots.txt.
		if i == 0 && weburl.Dir(l.scope.Root) != "/" {
			if err := l.tryUsualNames(ctx, l.scope.Root); err != nil {
				return err
			}
		}
		// A staging site's robots.txt often names the live site's sitemap.
		if !l.ours || len(named) == 0 {
			if err := l.tryUsualNames(ctx, origin+"/"); err != nil {
				return err
			}
		}
	}
	return nil
}

// tryUsualNames reads the first sitemap that a directory has. Where there is a list already, it tries one name.
func (l *lister) tryUsualNames(ctx context.Context, dir string) error {
	var refused Page
	refusals := 0
	names := configs.BuiltinSpellings().Sitemaps
	for i, name := range names {
		if i > 0 && (l.ours || len(l.strays.held) > 0 && l.readOwn) {
			break
		}
		if !l.claim(dir + name) {
			continue
		}
		page, err := l.readURL(ctx, dir+name, l.scope.stored.Guard, 1)
		switch {
		case err != nil || page.Outcome == File:
			return err
		case isRefusal(page):
			if refusals++; refusals == 1 {
				refused = page
			}
		case !isAbsence(page):
			l.fail("cannot read sitemap " + dir + name + ": " + problemOf(page))
			return nil
		}
	}
	switch {
	case refusals == 0 || l.ours:
	case refusals < len(names):
		l.fail("cannot read sitemap " + refused.URL + ": " + problemOf(refused))
	default: // some hosts refuse whatever they lack
		l.warnings = append(l.warnings, "there may be a sitemap that could not be read: for "+refused.URL+" and each other usual name, "+problemOf(refused))
	}
	return nil
}

func isRefusal(p Page) bool {
	return p.Outcome == Broken && (p.Status == http.StatusUnauthorized || p.Status == http.StatusForbidden)
}

func isAbsence(p Page) bool {
	return p.Problem == sitemap.ErrNotSitemap.Error() || p.Outcome == Broken && p.Status < http.StatusInternalServerError
}

var sitemapName = regexp.MustCompile(`(?i)sitemap[^/?]*\.xml(\.gz)?(\?|$)`)

// isSitemapName tells a sitemap that is listed as if it were a page.
func isSitemapName(loc string) bool {
	ext := path.Ext(loc)
	return len(ext) > 2 && (ext[1]|0x20 == 'x' || ext[1] == 'g') && sitemapName.MatchString(loc)
}

// preferOwn returns the sitemaps to read in place of urls. A copy of a site
// names the published sitemaps, so for one on another origin it first looks at
// home, and reads what it finds there.
func (l *lister) preferOwn(ctx context.Context, urls []string, guard Guard, depth int) ([]string, error) {
	if !l.options.MergeSpellings || l.folder != nil {
		return urls, nil
	}
	var left []string
	for _, url := range urls {
		origin := weburl.Origin(url)
		if l.isOwn(url) {
			left = append(left, url)
			continue
		}
		if _, tried := l.copies[origin]; !tried {
			found, err := l.findOwnCopy(ctx, url, guard, depth)
			if err != nil {
				return nil, err
			}
			if found {
				continue
			}
		}
		copied := l.copies[origin]
		if copied.From != "" {
			if rest, ok := copied.rest(url); ok {
				if l.claim(copied.To + rest) {
					left = append(left, copied.To+rest)
				}
				continue
			}
		}
		if weburl.IsLoopback(l.start) && !weburl.IsLoopback(url) {
			l.fail("sitemap " + url + " is on another site, which a crawl of this machine does not ask; save it, and give the file with --sitemap")
			continue
		}
		left = append(left, url)
	}
	return left, nil
}

// findOwnCopy looks for a sitemap on the site's own origin, at the same path or in its root.
func (l *lister) findOwnCopy(ctx context.Context, url string, guard Guard, depth int) (found bool, err error) {
	origin, own := weburl.Origin(url), weburl.Origin(l.scope.Root)
	for _, a := range slices.Compact([]alias{{From: origin + "/", To: own + "/"}, {From: origin + weburl.Dir(url), To: l.scope.Root}}) {
		l.copies[origin] = a // for the files that it names
		rest, _ := a.rest(url)
		if !l.claim(a.To + rest) {
			if l.read[a.To+rest] {
				return true, nil
			}
			continue
		}
		page, err := l.readURL(ctx, a.To+rest, guard, depth)
		if err != nil || page.Outcome == File {
			return true, err
		}
		if !isAbsence(page) {
			l.fail("cannot read sitemap " + a.To + rest + ": " + problemOf(page))
			return true, nil
		}
	}
	l.copies[origin] = alias{}
	return false, nil
}
