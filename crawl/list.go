package crawl

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxIndexDepth = 5
	maxSitemaps   = 50_000
	// maxFailures is how many files may fail before the rest are given up.
	maxFailures = 100
	maxWarnings = 10

	incomplete = "the list of URLs is incomplete: "
)

// List calls visit with the vertex URL of each page that the site lists, in
// or out of scope, repeats included, in an order that the site alone decides.
//
// The sitemaps are URLs or files, and it is an error if one cannot be read.
// With none given, List reads those that robots.txt names, or else
// one of a usual name at the root and in the start's directory; for a directory it
// lists the HTML files. A site without a sitemap lists nothing. The warnings
// say what is missing from the list, and if the links use another address than it.
func (c *Crawler) List(ctx context.Context, sitemaps []string, visit func(url string)) (warnings []string, err error) {
	l := lister{Crawler: c, visit: visit, seen: map[string]bool{}, read: map[string]bool{}, copies: map[string]alias{}}
	l.strays.settled = !c.options.MergeSpellings || c.folder != nil || c.base != ""
	switch {
	case len(sitemaps) > 0:
		err = l.readGiven(ctx, sitemaps)
	case c.folder != nil:
		l.listFiles()
	default:
		err = l.discover(ctx)
	}
	l.settleStrays()
	c.scope.stored.Sitemaps = l.notes.facts(c.scope)
	if l.notes.overflowed {
		l.warnings = append(l.warnings, "the sitemaps hold more hreflang links than the limit of 200,000, and the rest are not checked")
	}
	if l.circular != "" && l.entries == 0 {
		l.fail("the sitemap index " + l.circular + " names no sitemap but itself, or those that name it")
	}
	c.listIncomplete.Store(err != nil || ctx.Err() != nil || l.failures > 0 || l.gaveUp != "")
	if err != nil {
		return nil, err
	}
	if more := l.failures - maxWarnings; more > 0 {
		l.warnings = append(l.warnings, fmt.Sprintf("%s%d more files could not be read", incomplete, more))
	}
	if l.gaveUp != "" {
		l.warnings = append(l.warnings, incomplete+l.gaveUp)
	}
	if l.skipped > 0 {
		l.warnings = append(l.warnings, fmt.Sprintf("sitemap entries were skipped, %d in all; the first is %s", l.skipped, l.firstSkipped))
	}
	if l.guessed > 0 {
		l.warnings = append(l.warnings, fmt.Sprintf("sitemap entries are not UTF-8, %d in all; the first was read as %s: save the sitemap as UTF-8", l.guessed, l.firstGuessed))
	}
	if warning := c.linkedElsewhere(); warning != "" {
		l.warnings = append(l.warnings, warning)
	}
	return l.warnings, ctx.Err()
}

// Listing names the sitemap that List is reading. Call it only from List's visit.
func (c *Crawler) Listing() string { return c.listing }

// ListIncomplete reports whether the last call of List could not read some
// part of the list, so that the site may list more pages than were visited.
func (c *Crawler) ListIncomplete() bool { return c.listIncomplete.Load() }

// A lister reads the sitemaps of one call of List.
type lister struct {
	*Crawler
	visit  func(string)
	seen   map[string]bool  // the files that were read or are to be
	read   map[string]bool  // those that were read whole
	copies map[string]alias // where the site has the sitemaps of another origin, if it has

	notes   sitemapNotes
	strays  strayEntries
	readOwn bool // some file was on the site itself
	entries int  // of pages

	warnings                   []string
	failures, skipped, guessed int
	firstGuessed               string
	ours                       bool // some entry was in scope
	firstSkipped               string
	gaveUp                     string
	circular                   string // the first index that names no new file
}

func (l *lister) fail(why string) {
	if l.failures++; l.failures <= maxWarnings {
		l.warnings = append(l.warnings, incomplete+why)
	}
}

func (l *lister) listFiles() {
	var files []string
	for _, failure := range l.folder.Pages(func(url string) { files = append(files, url) }) {
		l.fail("cannot read " + failure.Error())
	}
	if l.options.MergeSpellings {
		files = l.classifyFiles(files)
		l.checkOwnSitemaps()
	}
	for _, url := range files {
		l.visit(url)
	}
}

// list passes on an entry, once it is clear at what address it is to be read.
func (l *lister) list(url string) {
	if l.entries++; l.strays.settled {
		l.ours = l.ours || l.scope.Place(url) != Outside
		l.visit(url)
		return
	}
	l.listAll(l.strays.add(l.Crawler, url))
}

func (l *lister) settleStrays() { l.listAll(l.strays.adopt(l.Crawler)) }

func (l *lister) listAll(urls []string) {
	for _, url := range urls {
		l.list(l.scope.Vertex(url))
	}
}

func (l *lister) readGiven(ctx context.Context, sitemaps []string) error {
	for _, name := range sitemaps {
		var problem string
		var err error
		if url, urlErr := weburl.Normalize(name); urlErr != nil {
			problem, err = l.readFile(ctx, name)
		} else if l.claim(url) {
			var page Page
			if page, err = l.readURL(ctx, url, l.guardForGiven(ctx, url), 1); page.Outcome != File {
				problem = problemOf(page)
			}
		}
		if err != nil {
			return err
		}
		if problem != "" {
			return fmt.Errorf("cannot read --sitemap %q: %s; give the URL or the file of a sitemap", weburl.Redact(name), problem)
		}
	}
	return nil
}

// guardForGiven lets the user name a sitemap on a private host for a public
// site. The site's own name is not looked up again, as its answer may change.
func (l *lister) guardForGiven(ctx context.Context, url string) Guard {
	if l.inFolder(url) || weburl.Hostname(url) == weburl.Hostname(l.start) {
		return l.scope.stored.Guard
	}
	return max(l.scope.stored.Guard, weburl.GuardFor(ctx, l.options.resolver, url))
}

// claim reports whether a file is new, and within the limit.
func (l *lister) claim(url string) bool {
	if l.seen[url] {
		return false
	}
	if len(l.seen) >= maxSitemaps {
		l.gaveUp = "there are more sitemaps than the limit of 50,000"
		return false
	}
	l.seen[url] = true
	return true
}

// claimAll returns the URLs of the files that are new.
func (l *lister) claimAll(base weburl.Base, refs []string) []string {
	var urls []string
	for _, ref := range refs {
		if url, err := base.Resolve(ref); err != nil || ref == "" || len(url) > weburl.MaxLength {
			l.fail(fmt.Sprintf("sitemap %.100q has no usable URL", weburl.Redact(ref)))
		} else if url = l.scope.withoutAlias(url); l.claim(url) {
			urls = append(urls, url)
		}
	}
	return urls
}

// readAll reads files that the site named. Any failure is a warning.
func (l *lister) readAll(ctx context.Context, urls []string, guard Guard, depth int) error {
	urls, err := l.preferOwn(ctx, urls, guard, depth)
	if err != nil {
		return err
	}
	for stream := range l.streamSitemaps(ctx, urls, guard) {
		page, err := l.readStream(ctx, stream, guard, depth)
		if err != nil {
			return err
		}
		if page.Outcome != File {
			l.fail("cannot read sitemap " + stream.url + ": " + problemOf(page))
		}
		if l.failures >= maxFailures && stream.url != urls[len(urls)-1] {
			l.gaveUp = "the other sitemaps were given up after 100 failures"
			break
		}
	}
	return nil
}

// readURL reads a file, and those that it names. The page is a File if it was read.
func (l *lister) readURL(ctx context.Context, url string, guard Guard, depth int) (page Page, err error) {
	for stream := range l.streamSitemaps(ctx, []string{url}, guard) {
		page, err = l.readStream(ctx, stream, guard, depth)
	}
	return page, err
}

func (l *lister) readStream(ctx context.Context, stream *sitemapStream, guard Guard, depth int) (Page, error) {
	f := sitemapFile{lister: l, base: weburl.NewBase(stream.url), check: l.newCheck(stream.url)}
	before := l.entries
	l.listing = stream.url
	page, err := stream.drain(f.take)
	if err != nil {
		return page, err
	}
	if err := f.finish(ctx, guard, depth); err != nil {
		return page, err
	}
	l.read[stream.url] = page.Outcome == File
	l.readOwn = l.readOwn || page.Outcome == File && l.isOwn(stream.url)
	if f.named > 0 && len(f.children) == 0 && l.entries == before && l.circular == "" {
		l.circular = stream.url
	}
	if len(f.children) > 0 && depth > maxIndexDepth {
		l.fail("sitemap index " + stream.url + " is nested past the limit of 5")
		return page, nil
	}
	return page, l.readAll(ctx, f.children, guard, depth+1)
}

func (l *lister) readFile(ctx context.Context, name string) (problem string, err error) {
	f := sitemapFile{lister: l, base: weburl.NewBase(l.scope.Root), check: l.newCheck("")}
	l.listing = name
	file, err := os.Open(name)
	if err == nil {
		err = errors.Join(sitemap.ReadAll(file, f.take), file.Close())
	}
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return err.Error(), nil
	}
	if err := f.finish(ctx, l.scope.stored.Guard, 1); err != nil {
		return "", err
	}
	return "", l.readAll(ctx, f.children, l.scope.stored.Guard, 2)
}
