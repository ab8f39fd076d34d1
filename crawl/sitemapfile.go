package crawl

import (
	"fmt"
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
}

func (f *sitemapFile) take(e sitemap.Entry) {
	if !utf8.ValidString(e.Loc) {
		var codePage string
		e.Loc, codePage = textfile.Decode([]byte(e.Loc))
		if f.guessed++; f.guessed == 1 {
			f.firstGuessed = fmt.Sprintf("%.100q, in %s", weburl.Redact(e.Loc), codePage)
		}
	}
	if e.Sitemap || isSitemapName(e.Loc) {
		f.named++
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
		f.list(url)
		return
	}
	if e.Loc == "" {
		err = errLongURL
	}
	if f.skipped++; f.skipped == 1 {
		f.firstSkipped = fmt.Sprintf("%.100q, which is %v", weburl.Redact(e.Loc), err)
	}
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
