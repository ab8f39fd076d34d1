package crawl

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// maxMenu is how much of a menu's script is read.
	maxMenu = 1 << 20
	// A longer menu than this is given whole only to index pages, or the links would grow with the square of the site.
	longMenu = 300
)

// includedMenu matches the snippets of HTML that scripts put into pages as their menus.
var includedMenu = regexp.MustCompile(`/(?:toc|nav|navbar|navigation|menu|sidebar|header|footer)\.html$`)

var menuScripts = sync.OnceValue(func() weburl.Filter {
	filter, _ := weburl.CompileFilter(configs.BuiltinSpellings().Menus) // a test has checked them
	return filter
})

// withMenus gives a directory's page the links of the menus that it loads as scripts,
// and a link to each included menu in its own directory or above.
func (c *Crawler) withMenus(p Page) Page {
	var added []Link
	var positions []Position
	add := func(url string, at Position) {
		added, positions = append(added, Link{URL: url, Element: ElementScript, Region: RegionNav}), append(positions, at)
	}
	for _, asset := range p.Details.Assets {
		if asset.Kind != AssetScript {
			continue
		}
		pages := c.menuOf(asset.URL)
		if len(pages) > longMenu && !strings.HasSuffix(p.URL, "/index.html") {
			pages = pages[:longMenu]
		}
		for _, url := range pages {
			add(url, asset.Position)
		}
	}
	for _, url := range c.scope.stored.IncludedMenus {
		if p.Details.HasScript && strings.HasPrefix(p.URL, url[:strings.LastIndexByte(url, '/')+1]) {
			add(url, Position{})
		}
	}
	if added == nil {
		return p
	}
	d := *p.Details
	d.LinkPositions = slices.Concat(d.LinkPositions, positions)
	p.Links, p.Details, p.Shell = slices.Concat(p.Links, added), &d, false
	return p.withLinksMerged()
}

func (c *Crawler) menuOf(script string) []string {
	pages, known := c.scope.menus.Load(script)
	if !known {
		pages = c.readMenu(withoutQuery(script))
		c.scope.menus.Store(strings.Clone(script), pages)
	}
	return pages.([]string)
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
