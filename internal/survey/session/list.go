package session

import (
	"context"
	"fmt"
	"os"
	"path"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/input/urllist"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

const showEvery = 10_000

// A lister puts entries on the graph's list, and keeps count of those that do not belong.
type lister struct {
	*Session
	list    *sitegraph.Lister
	stop    context.CancelCauseFunc
	entries int
	// mismatched are the entries that would be in scope on the site's own origin.
	mismatched      result.Examples
	invalid, assets result.Examples
	// repeats is the [findings.List.Also] of the list being read.
	repeats []byte
	readLog bool
}

// readList fills the graph's list: from --urls and --sitemap, or else from
// what the site itself offers.
func (s *Session) readList(ctx context.Context) error {
	l := &lister{Session: s, list: sitegraph.NewLister(s.Graph, 0)}
	ctx, l.stop = context.WithCancelCause(ctx)
	defer l.stop(nil)
	defer l.show(false)
	if err := l.checkTraffic(); err != nil {
		return err
	}
	files := s.Settings.URLFiles()
	for _, name := range files {
		if err := l.readURLs(name); err != nil {
			return err
		}
		l.endList(sourceName(name))
	}
	if len(files) == 0 || len(s.Settings.Sitemaps) > 0 {
		warnings, err := s.crawler.List(ctx, s.Settings.Sitemaps, l.sitemapEntries())
		if err != nil && ctx.Err() == nil {
			return err
		}
		s.info.Warnings, s.info.ListIncomplete = append(s.info.Warnings, warnings...), s.crawler.ListIncomplete()
		s.info.SitemapAmiss = len(warnings) > 0
		l.endList(l.ownListName())
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if l.list.Flush(); s.Graph.Listed() > maxListed {
		return errLongList
	}
	l.warnOfStrays()
	if err := l.readTraffic(ctx); err != nil {
		return err
	}
	return l.checkAgent()
}

func (l *lister) show(listing bool) {
	if l.request.Progress != nil && l.entries >= showEvery {
		l.request.Progress(result.Progress{Listing: listing, Listed: l.entries})
	}
}

func (l *lister) add(url string) {
	if l.entries++; l.entries%showEvery == 0 {
		l.show(true)
	}
	if l.Graph.Listed() > maxListed {
		l.stop(errLongList)
		return
	}
	switch l.list.Add(url) {
	case crawl.Inside:
		l.noteRepeat(url)
		return
	case crawl.Blocked:
		// To forbid a file that the directory's sitemap leaves out is no fault.
		if !l.info.Scope.IsUnmapped(url) {
			l.addForbidden(url)
		}
	case crawl.Outside:
		own := weburl.Origin(l.info.Scope.Root)
		if twin := own + weburl.Target(url); twin != url && l.info.Scope.Place(twin) != crawl.Outside {
			l.mismatched.Add(url)
		}
	}
	l.info.OutOfScope.Add(url)
}

func (l *lister) readURLs(name string) error {
	input := l.request.Stdin
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return fmt.Errorf("--urls: %w: check the file's name", err)
		}
		defer func() { _ = file.Close() }() // only read
		input = file
	}
	if l.isTooLong(input) {
		return errLongList
	}
	l.invalid, l.assets = result.Examples{}, result.Examples{}
	summary, err := urllist.Read(input, l.listOptions(), func(entry string) {
		if url, err := l.crawler.Vertex(entry); err == nil && l.isAsset(url) {
			l.assets.Add(url)
		} else if err == nil {
			l.noteSpelling(entry, url)
			l.add(url)
		} else {
			l.invalid.Add(weburl.RedactAll(entry))
		}
	})
	if err != nil {
		return fmt.Errorf("--urls %s: %w", name, err)
	}
	l.show(false)
	l.readLog = l.readLog || summary.Log
	if l.assets.Count > 0 {
		l.info.Guesses = append(l.info.Guesses, crawl.Guess{Kind: "assets", Line: fmt.Sprintf(
			"Images, style sheets and the like in the list are not counted as pages: %s, such as %.100s (--as-spelled turns this off).",
			humanize.Comma(int64(l.assets.Count)), weburl.Path(l.assets.URLs[0]))})
	}
	for _, note := range summary.Notes {
		l.request.Notify("--urls: " + note)
	}
	if skipped := summary.Skipped + l.invalid.Count; skipped > 0 {
		examples := append(summary.Examples, l.invalid.URLs...) //nolint:gocritic // summary is not used again
		l.warn("%s of the %s rows of the list were skipped, as they hold no URL: %s.",
			humanize.Comma(int64(skipped)), humanize.Comma(int64(summary.Rows)), strings.Join(examples[:min(len(examples), 3)], "; "))
	}
	return nil
}

func (l *lister) listOptions() urllist.Options {
	return urllist.Options{URLColumn: l.Settings.URLColumn, VisitsColumn: l.Settings.TrafficColumn, Agent: l.Settings.Agent}
}

// isAsset goes by the name, but a wiki has pages such as File:Map.png and Node.js.
func (l *lister) isAsset(url string) bool {
	target := weburl.Target(url)
	if l.Settings.AsSpelled || !urllist.IsAsset(target) {
		return false
	}
	name := path.Base(weburl.Path(url))
	return !strings.Contains(l.info.Scope.Key(name), ":") && (path.Ext(name) != ".js" || name[0] < 'A' || name[0] > 'Z')
}

func (l *lister) noteSpelling(entry, url string) {
	if strings.HasSuffix(url, entry) || l.info.Directory {
		return
	}
	if given, err := weburl.NewBase(url).Resolve(entry); err == nil {
		l.info.Guesses = distinct(append(l.info.Guesses, l.info.Scope.GuessesAbout(given, url)...))
	}
}

func (l *lister) warnOfStrays() {
	if l.mismatched.Count > 0 {
		text := fmt.Sprintf("The list puts %s of its URLs on %s, but the site is on %s, so they are not counted. If that is the same site, give its address with --base-url, which asks nothing of it.",
			humanize.Comma(int64(l.mismatched.Count)), weburl.Origin(l.mismatched.URLs[0]), weburl.Origin(l.info.Scope.Root))
		if l.info.Warnings = append(l.info.Warnings, text); l.mismatched.Count > 9*l.Graph.Listed() {
			l.info.Cause = "Nearly all of the list is on another host, and is not counted. If this is a copy of that site, give its address with --base-url."
		}
	}
	if l.info.Forbidden.Count > 0 {
		l.warn("robots.txt forbids %s of the list's URLs, such as %s, so they are not counted.", humanize.Comma(int64(l.info.Forbidden.Count)), l.info.Forbidden.URLs[0])
	}
}

func (l *lister) warn(format string, args ...any) {
	l.info.Warnings = append(l.info.Warnings, fmt.Sprintf(format, args...))
}
