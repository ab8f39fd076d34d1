package sitegraph

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// clues are what the links showed that makes no edge, and may explain an orphan.
type clues struct {
	guesses []crawl.Guess
	// elsewhere holds, for a listed vertex, a link to its path on another origin.
	elsewhere map[Vertex]stray
	// alternates holds, for a vertex that was not reached, the pages that name it by hreflang.
	alternates map[Vertex][]Vertex
	baseless   []Baseless
	baselessAt map[string]int
}

type stray struct {
	page Vertex
	url  string
}

// A Baseless is a root-relative link that would lead to a listed page if it had the site's base path.
type Baseless struct {
	URL   string
	Meant Vertex
	Pages []Vertex
}

// Baseless returns the links that lack the base path, in the order first seen.
func (g *Graph) Baseless() []Baseless { return g.clues.baseless }

// Guesses returns those by which some link was read as another URL.
func (g *Graph) Guesses() []crawl.Guess { return g.clues.guesses }

func (g *Builder) noteSpelling(url string, v Vertex) {
	if g.options.Guessing != nil && g.urls.key(url) != g.Path(v) {
		g.noteGuesses(url, g.URL(v))
	}
}

func (g *Builder) noteGuesses(url, vertex string) {
	for _, guess := range g.options.Guessing.GuessesAbout(url, vertex) {
		if !slices.ContainsFunc(g.clues.guesses, func(other crawl.Guess) bool { return other.Kind == guess.Kind }) {
			g.clues.guesses = append(g.clues.guesses, guess)
		}
	}
}

// noteStray sees a link of page that is out of scope.
func (g *Builder) noteStray(page Vertex, url string) {
	url = g.Spell(url)
	root, target, c := g.options.Root, weburl.Target(url), &g.clues
	if g.options.Guessing != nil && weburl.Origin(url) == g.urls.origin {
		g.noteGuesses(url, url)
	}
	switch {
	case root == "" || weburl.Path(url) == "/":
	case weburl.Origin(url) != g.urls.origin:
		v := g.findListed(g.urls.origin + target)
		if first, known := c.elsewhere[v]; v != None && !g.Reached(v) && (!known || !g.Reached(first.page)) {
			c.elsewhere[v] = stray{page, strings.Clone(url)}
		}
	case !strings.HasPrefix(url, root):
		// A link to the page's own twin is a switch of language or version.
		meant := g.findListed(root + target[1:])
		if meant == None || meant == page {
			return
		}
		i, known := c.baselessAt[url]
		if !known {
			url, i = strings.Clone(url), len(c.baseless)
			c.baselessAt[url], c.baseless = i, append(c.baseless, Baseless{URL: url, Meant: meant})
		}
		if pages := &c.baseless[i].Pages; len(*pages) == 0 || (*pages)[len(*pages)-1] != page {
			*pages = append(*pages, page)
		}
	}
}

// findListed also finds the file that a static host would answer url with.
func (g *Graph) findListed(url string) Vertex {
	v, ok := g.urls.find(url)
	if !ok && g.options.Directory {
		url, _, _ = strings.Cut(url, "?")
		if v, ok = g.urls.find(strings.TrimSuffix(url, "/") + "/index.html"); !ok {
			v, ok = g.urls.find(url + ".html")
		}
	}
	if ok && g.IsListed(v) {
		return v
	}
	return None
}

func (g *Builder) noteAlternates(page Vertex, p *crawl.Page) {
	if p.Details == nil {
		return
	}
	for _, alternate := range p.Details.Alternates {
		if v := g.Find(alternate.URL); v != None && v != page && !g.Reached(v) {
			g.clues.alternates[v] = append(g.clues.alternates[v], page)
		}
	}
}

// A CauseKind is a way in which a page that seems linked can have no path to it.
type CauseKind uint8

// The kinds. All but the last have a URL that is linked in the page's place.
const (
	OtherEnding CauseKind = iota // a final slash, index.html or .html
	OtherCase
	OtherQuery
	OtherOrigin
	NoBasePath
	OnlyHreflang
)

// A Cause is the likely reason why no known path leads to a page.
type Cause struct {
	Kind CauseKind
	// URL is the one that is linked instead, or the page whose hreflang leads here.
	URL string
}

// String says the cause in a few words.
func (c Cause) String() string {
	return [...]string{
		OtherEnding: "linked with another ending, as ", OtherCase: "linked in other letter case, as ", OtherQuery: "linked only with a query, as ",
		OtherOrigin: "linked on another host, as ", NoBasePath: "linked without the base path, as ", OnlyHreflang: "reached only by hreflang, from ",
	}[c.Kind] + c.URL
}

// OrphanCauses returns the likely cause for each suspect that has one. It goes over the whole graph.
func (g *Graph) OrphanCauses() map[Vertex]Cause {
	causes := map[Vertex]Cause{}
	note := func(v Vertex, kind CauseKind, url string) {
		if _, known := causes[v]; !known && v != None && g.Counts(v) && !g.Reached(v) {
			causes[v] = Cause{kind, url}
		}
	}
	if g.Suspects() == 0 {
		return causes
	}
	folded := map[string]Vertex{}
	for v := Vertex(g.listed); int(v) < g.Len(); v++ {
		if !g.Reached(v) {
			continue
		}
		url := g.URL(v)
		for _, twin := range append(g.Twins(v), g.Find(url+".html"), g.Find(strings.TrimSuffix(url, ".html"))) {
			note(twin, OtherEnding, url)
		}
		if bare, _, found := strings.Cut(url, "?"); found {
			note(g.Find(bare), OtherQuery, url)
		}
		folded[fold(g.Path(v))] = v
	}
	for v := Vertex(0); len(folded) > 0 && g.IsListed(v); v++ {
		if !g.Reached(v) {
			if twin, ok := folded[fold(g.Path(v))]; ok {
				note(v, OtherCase, g.URL(twin))
			}
		}
	}
	for v, link := range g.clues.elsewhere {
		if g.Reached(link.page) {
			note(v, OtherOrigin, link.url)
		}
	}
	for _, b := range g.clues.baseless {
		if slices.ContainsFunc(b.Pages, g.Reached) {
			note(b.Meant, NoBasePath, b.URL)
		}
	}
	for v, pages := range g.clues.alternates {
		if i := slices.IndexFunc(pages, g.Reached); i >= 0 {
			note(v, OnlyHreflang, g.URL(pages[i]))
		}
	}
	return causes
}

// fold also leaves out an ending, as a directory lists /a/ by its file.
func fold(path string) string {
	return strings.ToLower(strings.TrimSuffix(strings.TrimSuffix(path, "index.html"), "/"))
}
