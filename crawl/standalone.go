package crawl

import (
	"io"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/weburl"
)

// IsStandalone reports whether a vertex is a file of a directory that needs no
// link: a redirect stub, an error page or a noindex page that its sitemap does not list.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) IsStandalone(url string) bool {
	_, found := slices.BinarySearch(s.stored.Mount.Standalone, url)
	return found
}

// HasStandalone reports whether [Scope.IsStandalone] holds for any URL.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) HasStandalone() bool { return len(s.stored.Mount.Standalone) > 0 }

// IsUnmapped reports whether a vertex is on the list only because it is a file
// of a directory, whose sitemap does not offer it to search engines.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) IsUnmapped(url string) bool {
	_, found := slices.BinarySearch(s.stored.Mount.Unmapped, url)
	return found
}

// HasUnmapped reports whether a directory has a sitemap that leaves out some of its pages.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) HasUnmapped() bool { return len(s.stored.Mount.Unmapped) > 0 }

// classifyFiles records which of a directory's files need no link, and which its sitemap leaves out.
// It returns the files that are pages.
func (c *Crawler) classifyFiles(files []string) []string {
	kinds := c.kindsOfFiles(files)
	found, snippets := map[string]fileKind{}, map[string]bool{}
	var menus []string
	homeIsSnippet := false
	for i, url := range files {
		isStart := slices.Contains(c.scope.Start, url)
		homeIsSnippet = homeIsSnippet || (isStart || url == c.home.Location) && kinds[i] >= snippetFile
		switch {
		case kinds[i] == pageFile, isStart, c.scope.Place(url) != Inside:
		case kinds[i] == snippetFile && includedMenu.MatchString(url):
			menus = append(menus, url)
		case kinds[i] == snippetFile, kinds[i] == foreignFile:
			snippets[url] = true
		default:
			found[url] = kinds[i]
		}
	}
	if homeIsSnippet { // then that sets no page apart
		clear(snippets)
		menus = nil
	}
	for _, url := range menus {
		found[url] = toolFile
	}
	c.scope.stored.IncludedMenus = menus
	mapped := map[string]bool{}
	c.visitOwnSitemaps(func(url string) {
		if found[url] != toolFile {
			delete(found, url)
		}
		delete(snippets, url)
		mapped[url] = true
	})
	files = c.withoutUnlinked(files, snippets)
	for url := range found {
		c.scope.stored.Mount.Standalone = append(c.scope.stored.Mount.Standalone, url)
	}
	if urls := c.scope.stored.Mount.Standalone; len(urls) > 0 {
		slices.Sort(urls)
		c.scope.guess("standalone", "Redirect stubs, error pages and other files that need no link are not counted: %d, such as %.100s%s", len(urls), weburl.Path(urls[0]), asSpelled)
	}
	if len(mapped) > 0 {
		unmapped := slices.DeleteFunc(slices.Clone(files), func(url string) bool { return mapped[url] || found[url] != pageFile })
		slices.Sort(unmapped)
		c.scope.stored.Mount.Unmapped = unmapped
	}
	return files
}

// visitOwnSitemaps passes on the vertex of each page that the directory's own sitemaps list.
func (c *Crawler) visitOwnSitemaps(visit func(url string)) {
	base, seen := weburl.NewBase(c.folder.At()), map[string]bool{}
	var take func(e sitemap.Entry)
	take = func(e sitemap.Entry) {
		url, err := c.vertex(base, e.Loc)
		switch {
		case err != nil || !strings.Contains(e.Loc, "/"):
		case !e.Sitemap:
			visit(url)
		case !seen[url] && len(seen) < maxSitemaps:
			seen[url] = true
			c.readOwnFile(url, func(r io.Reader) error { return sitemap.Read(r, take) })
		}
	}
	c.readOwnSitemap(take)
}
