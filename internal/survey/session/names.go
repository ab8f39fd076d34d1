package session

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/input/sourcetree"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// sitemapEntries returns what lists the entries of sitemaps. It notes which kind of sitemap each came from.
func (l *lister) sitemapEntries() func(url string) {
	if l.info.Directory {
		files, _ := os.ReadDir(l.crawler.Site()) // the list itself tells of a directory that cannot be read
		l.info.HasSitemap = slices.ContainsFunc(files, func(f os.DirEntry) bool {
			return strings.HasPrefix(f.Name(), "sitemap") && strings.Contains(f.Name(), ".xml")
		})
	}
	sitemap, kind := "", ""
	return func(url string) {
		if l.crawler.Listing() != sitemap {
			sitemap = l.crawler.Listing()
			if next := urlshape.SitemapKind(sitemap); next != kind {
				l.list.Flush()
				kind, l.info.Sitemaps = next, append(l.info.Sitemaps, urlshape.Stretch{Kind: next, Start: l.Graph.Listed()})
			}
		}
		l.add(url)
	}
}

// SectionNames returns what the site's sitemaps and the user call parts of the list.
func (s *Session) SectionNames() urlshape.Names {
	names := urlshape.Names{Sitemaps: s.info.Sitemaps}
	for _, section := range s.Settings.Sections {
		patterns, _ := weburl.CompilePatterns([]string{section.Pattern}) // the settings have been checked
		match := func(v sitegraph.Vertex) bool { return patterns.Match(s.Graph.URL(v)) }
		names.Patterns = append(names.Patterns, urlshape.NamedPattern{Name: section.Name, Pattern: section.Pattern, Match: match})
	}
	return names
}

// listName is what the owner calls the run's list.
func (s *Session) listName() string {
	crawled := s.info.Settings
	switch {
	case s.Graph.Listed() == 0:
		return ""
	case len(crawled.Sitemaps) > 0:
		return "the sitemap"
	case crawled.URLs == "-" || len(crawled.MoreURLs) > 0:
		return "the list"
	case crawled.URLs != "":
		return filepath.Base(crawled.URLs)
	case s.info.Directory && !s.info.HasSitemap && !s.info.Scope.HasUnmapped():
		return ""
	}
	return "the sitemap"
}

// findSourceTree looks for the files that a directory was built from.
func (s *Session) findSourceTree(directory string) (err error) {
	switch given := s.Settings.Source; {
	case given == "none":
	case given != "" && !s.info.Directory:
		return errors.New("--source is for a build directory: crawl the directory, or leave it out")
	case given != "":
		s.sourceTree, err = sourcetree.Open(given, directory)
	case s.info.Directory:
		s.sourceTree = sourcetree.Find(directory)
	}
	return err
}
