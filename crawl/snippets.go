package crawl

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// withoutUnlinked returns the files, less the snippets that no page links to. Those are
// parts of pages, such as a library's examples or a template's sources. It empties snippets of the others.
func (c *Crawler) withoutUnlinked(files []string, snippets map[string]bool) []string {
	if len(snippets) == 0 {
		return files
	}
	queue := slices.DeleteFunc(slices.Clone(files), func(url string) bool { return snippets[url] })
	for ; len(queue) > 0 && len(snippets) > 0; queue = queue[1:] {
		for _, url := range c.linksOfFile(queue[0]) {
			if url = c.folder.Vertex(url); snippets[url] {
				delete(snippets, url)
				queue = append(queue, url)
			}
		}
	}
	if len(snippets) > 0 {
		first := slices.Min(slices.Collect(maps.Keys(snippets)))
		c.scope.guess("snippets", "Unlinked snippets, templates and files of packages are not taken for pages: %d, such as %.100s%s", len(snippets), weburl.Path(first), asSpelled)
	}
	return slices.DeleteFunc(files, func(url string) bool { return snippets[url] })
}

// isInPackage reports whether a file is among the tests, examples or plug-ins of a package that was copied whole.
func (c *Crawler) isInPackage(url string) bool {
	return slices.ContainsFunc([]string{"/test/", "/tests/", "/examples/", "/demo/", "/plugin/"}, func(part string) bool {
		dir, _, found := strings.Cut(url, part)
		return found && len(dir) >= len(c.folder.At()) && c.folder.Has(dir+"/package.json")
	})
}

func (c *Crawler) linksOfFile(url string) (links []string) {
	body := c.ownFile(url, web.MaxBody)
	_ = markup.Read(markup.Source{URL: url, Body: body}, func(d *markup.Document) { // the crawl reports a page past a limit
		for i := range d.Links {
			links = append(links, d.Links[i].URL)
		}
		if d.Refresh != "" {
			links = append(links, d.Refresh)
		}
	})
	return links
}

// ownFile returns the start of a directory's file, or nothing if it cannot be read.
func (c *Crawler) ownFile(url string, limit int64) (body []byte) {
	c.readOwnFile(url, func(r io.Reader) (err error) {
		body, err = io.ReadAll(io.LimitReader(r, limit))
		return err
	})
	return body
}
