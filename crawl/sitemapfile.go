package crawl

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A sitemapFile takes the entries of one file.
type sitemapFile struct {
	*lister
	base     weburl.Base
	children []string
	named    int // sitemaps, repeats included
	check    *sitemapCheck
	// doubtful holds the entries for as long as all have names that sitemaps may have.
	doubtful []string
	hasPages bool
}

func (f *sitemapFile) take(e sitemap.Entry) {
	if e.Lang != "" {
		f.check.alternate(e)
		return
	}
	f.check.endEntry()
	if !utf8.ValidString(e.Loc) {
		var codePage string
		e.Loc, codePage = textfile.Decode([]byte(e.Loc))
		if f.guessed++; f.guessed == 1 {
			f.firstGuessed = fmt.Sprintf("%.100q, in %s", weburl.Redact(e.Loc), codePage)
		}
	}
	if e.Sitemap || isSitemapName(e.Loc) {
		f.named++
		if !e.Sitemap {
			f.check.nested(e.Loc)
		}
		f.children = append(f.children, f.claimAll(f.base, []string{e.Loc})...)
		return
	}
	// Taken as relative, "example.com/a" or a line of prose would be a false orphan.
	base := weburl.Base{}
	if strings.HasPrefix(e.Loc, "/") || strings.HasPrefix(e.Loc, "http://") || strings.HasPrefix(e.Loc, "https://") {
		base = f.base
	}
	url, err := f.vertex(base, e.Loc)
	if err == nil {
		f.noteSpelling(base, e.Loc, url)
		f.check.entry(e.Loc, url)
		if !f.hasPages && mayBeSitemap(url) && len(f.doubtful) < maxSitemaps {
			f.doubtful = append(f.doubtful, url)
		} else {
			f.listDoubtful()
			f.list(url)
		}
		return
	}
	if e.Loc == "" {
		err = errLongURL
	}
	if f.skipped++; f.skipped == 1 {
		f.firstSkipped = fmt.Sprintf("%.100q, which is %v", weburl.Redact(e.Loc), err)
	}
}

// listDoubtful takes the entries that were held for pages.
func (f *sitemapFile) listDoubtful() {
	for _, url := range f.doubtful {
		f.list(url)
	}
	f.doubtful, f.hasPages = nil, true
}

// finish settles the doubtful entries by the first. Some plug-ins write an index as a urlset.
func (f *sitemapFile) finish(ctx context.Context, guard Guard, depth int) error {
	defer f.check.finish()
	if len(f.doubtful) > 0 && depth <= maxIndexDepth && f.isOwn(f.doubtful[0]) && f.claim(f.doubtful[0]) {
		page, err := f.readURL(ctx, f.doubtful[0], guard, depth+1)
		if err != nil {
			return err
		}
		if page.Outcome == File {
			f.check.nested(f.doubtful[0])
			f.children = append(f.children, f.claimAll(f.base, f.doubtful[1:])...)
			f.doubtful = nil
		}
	}
	f.listDoubtful()
	return nil
}

var sitemapLike = regexp.MustCompile(`(?i)\.xml(\.gz)?(\?|$)|sitemap`)

func mayBeSitemap(url string) bool {
	return sitemapLike.MatchString(weburl.Target(url)) && !strings.HasSuffix(url, ".html")
}

func (l *lister) noteSpelling(base weburl.Base, entry, url string) {
	if entry == url || l.folder != nil || l.scope.AsSpelled() {
		return
	}
	given, _ := base.Resolve(entry) // as it has a vertex
	for _, g := range l.scope.GuessesAbout(given, url) {
		l.scope.guess(g.Kind, "%s", g.Line)
	}
}
