package crawl

import (
	"bytes"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/weburl"
)

// maxMenu is how much of a menu's script is read.
const maxMenu = 1 << 20

var menuScripts = sync.OnceValue(func() weburl.Filter {
	filter, _ := weburl.CompileFilter(configs.BuiltinSpellings().Menus) // a test has checked them
	return filter
})

// withMenus gives a directory's page the links of the menus that it loads as scripts.
func (c *Crawler) withMenus(p Page) Page {
	var added []Link
	d := *p.Details
	for _, asset := range d.Assets {
		if asset.Kind != AssetScript {
			continue
		}
		known, ok := c.scope.menus.Load(asset.URL)
		if !ok {
			known = c.readMenu(withoutQuery(asset.URL))
			c.scope.menus.Store(strings.Clone(asset.URL), known)
		}
		for _, url := range known.([]string) {
			if added == nil {
				d.LinkPositions = slices.Clip(d.LinkPositions)
			}
			added, d.LinkPositions = append(added, Link{URL: url, Element: ElementScript, Region: RegionNav}), append(d.LinkPositions, asset.Position)
		}
	}
	if added == nil {
		return p
	}
	p.Links, p.Details, p.Shell = slices.Concat(p.Links, added), new(d), false
	return p.withLinksMerged()
}

// readMenu returns the pages that a menu's script names in quotes, from its own directory.
func (c *Crawler) readMenu(script string) (pages []string) {
	if !menuScripts().Match(script) {
		return nil
	}
	base, seen := weburl.NewBase(script), map[string]bool{}
	isQuote := func(r rune) bool { return r == '"' || r == '\'' || r == '`' || r == '\\' }
	for text := range bytes.FieldsFuncSeq(c.ownFile(script, maxMenu), isQuote) {
		if bytes.ContainsAny(text, " \n<>,;(){}[]") || len(bytes.Trim(text, "./")) == 0 || text[0] == '#' {
			continue
		}
		url, err := base.Resolve(string(text))
		if err != nil {
			continue
		}
		if url = c.folder.Vertex(url); !seen[url] && strings.HasSuffix(url, ".html") && c.folder.Has(url) {
			seen[url], pages = true, append(pages, url)
		}
	}
	return pages
}
