package session

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/editions"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxPickerBytes = 256 << 10
	// maxPickerRequests bounds what is asked of a server in search of lists of versions.
	maxPickerRequests = 6
)

var (
	// pickerFiles are what generators call the list of versions beside the editions.
	pickerFiles  = []string{"versions.json", "versions.js", "switcher.json", "versions.txt"}
	pickerScript = regexp.MustCompile(`(?i)(version|switcher|language|locale)[^/]*$`)
)

// findEditions recognises the editions in a new run's list, and records them with the run.
func (s *Session) findEditions(ctx context.Context, start crawl.Page) error {
	if s.Settings.AsSpelled || s.Graph.Listed() == 0 {
		return nil
	}
	landing, err := s.landing(ctx, start)
	if err != nil {
		return err
	}
	g, pickers := s.Graph, pickerReader{Session: s, details: cmp.Or(landing.Details, &crawl.Details{}), words: map[string][]string{}}
	s.info.Editions = editions.Find(editions.Site{
		Root: g.Root(), Landing: landing.URL, Listed: g.ListedURLs(), Options: pickers.details.Options,
		IsListed:    func(url string) bool { return g.Find(url) != sitegraph.None && g.IsListed(g.Find(url)) },
		NeedsNoLink: s.info.Scope.IsStandalone,
		ReadPicker:  func(dir string) []string { return pickers.read(ctx, dir) },
	})
	g.SetEditions(s.info.Editions)
	if len(s.info.Editions) > 0 {
		s.info.Guesses = append(s.info.Guesses, crawl.Guess{Kind: "editions", Line: describeEditions(s.info.Editions)})
	}
	return pickers.err
}

// landing follows the start's stubs. On the web that would cost fetches, so there it only tells where the first leads.
func (s *Session) landing(ctx context.Context, page crawl.Page) (_ crawl.Page, err error) {
	for range sitegraph.MaxRedirects {
		url := s.Graph.Spell(page.Location)
		if !sitegraph.IsMoved(&page) || !s.Graph.InScope(url) {
			break
		}
		if !s.info.Directory {
			return crawl.Page{URL: url}, nil
		}
		if page, err = s.crawler.Fetch(ctx, url, nil); err != nil {
			break
		}
	}
	return page, err
}

// A pickerReader reads the lists of versions that stand beside the editions, or that the landing page loads.
type pickerReader struct {
	*Session
	details *crawl.Details
	words   map[string][]string // by URL
	err     error
}

func (r *pickerReader) read(ctx context.Context, dir string) (words []string) {
	var urls []string
	for _, asset := range r.details.Assets {
		if asset.Kind == crawl.AssetScript && pickerScript.MatchString(weburl.Path(asset.URL)) {
			urls = append(urls, r.Graph.Spell(asset.URL))
		}
	}
	for _, name := range pickerFiles {
		urls = append(urls, dir+name)
	}
	for _, url := range urls {
		_, isRead := r.words[url]
		if !isRead && r.err == nil && (r.info.Directory || len(r.words) < maxPickerRequests) {
			var text []byte
			text, r.err = r.crawler.ReadFile(ctx, url, maxPickerBytes)
			r.words[url] = editions.NamesIn(text)
		}
		words = append(words, r.words[url]...)
	}
	return words
}

func describeEditions(found []editions.Edition) string {
	const shown = 3
	var names []string
	for _, e := range found[:min(len(found), shown)] {
		names = append(names, weburl.Path(e.Dir))
	}
	names[0] += " (the current one)"
	if len(found) > shown {
		names = append(names, fmt.Sprintf("%d more", len(found)-shown))
	}
	list := strings.TrimSpace(english.WordSeries(names, "and"))
	return fmt.Sprintf("The site has editions, each judged from its own index: %s (--as-spelled turns this off).", list)
}
