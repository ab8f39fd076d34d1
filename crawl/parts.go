package crawl

import (
	"os"
	"slices"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// maxParts is how many of a directory's subdirectories are looked at for their generators.
const maxParts = 12

// adoptOtherPlatforms puts in force what the start page's signs do not show: a wiki
// that no file describes, and the generators of the parts of a build.
func (c *Crawler) adoptOtherPlatforms(s *Scope) {
	if len(c.options.Platforms) == 0 || !c.options.MergeSpellings {
		return
	}
	if c.folder == nil {
		s.adoptWiki(c.home)
		return
	}
	for _, url := range c.startsOfParts() {
		page := reader{source: markup.Source{URL: url}}.page(c.ownFile(url, web.MaxBody), "text/html", nil)
		// Only a platform that knows which files need no link matters to a part.
		s.adoptPlatforms(slices.DeleteFunc(slices.Clone(c.options.Platforms), func(p configs.Platform) bool {
			isAdopted := slices.ContainsFunc(s.stored.Platforms, func(other configs.Platform) bool { return other.Name == p.Name })
			return isAdopted || !p.HasSigns() || len(p.Standalone) == 0
		}), page)
	}
}

// startsOfParts returns where a directory's start page leads if it is a stub, and the indexes of some subdirectories.
func (c *Crawler) startsOfParts() (urls []string) {
	if c.home.Location != "" {
		urls = append(urls, c.home.Location)
	}
	entries, _ := os.ReadDir(c.site) // listing the files reports a failure
	for _, entry := range entries {
		url := c.folder.At() + weburl.Escape(entry.Name()) + "/index.html"
		if entry.IsDir() && len(urls) < maxParts && c.folder.Has(url) {
			urls = append(urls, url)
		}
	}
	return urls
}
