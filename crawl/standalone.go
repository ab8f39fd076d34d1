package crawl

import (
	"bytes"
	"io"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// headChunk is read at a time until a file's head ends, up to maxHead.
	headChunk = 4 << 10
	maxHead   = 256 << 10
	// maxToken is the size of the largest file that is taken for a proof of ownership.
	maxToken = 200
)

// startsPage matches what a whole page has, in lower case. A zero byte is a sign of UTF-16.
var startsPage = regexp.MustCompile(`<(?:!doctype|\?xml|(?:html|head|title|body|meta|frameset)[\s/>])|\x00|<script[^>]*>[^<]*location`)

var isNumbered = regexp.MustCompile(`/[0-9]+(/index)?\.html?$`)

// IsStandalone reports whether a vertex is a file of a directory that needs no
// link: a redirect stub, an error page or a noindex page that its sitemap does not list.
func (s *Scope) IsStandalone(url string) bool {
	_, found := slices.BinarySearch(s.stored.Mount.Standalone, url)
	return found
}

// HasStandalone reports whether [Scope.IsStandalone] holds for any URL.
func (s *Scope) HasStandalone() bool { return len(s.stored.Mount.Standalone) > 0 }

// IsUnmapped reports whether a vertex is on the list only because it is a file
// of a directory, whose sitemap does not offer it to search engines.
func (s *Scope) IsUnmapped(url string) bool {
	_, found := slices.BinarySearch(s.stored.Mount.Unmapped, url)
	return found
}

// HasUnmapped reports whether a directory has a sitemap that leaves out some of its pages.
func (s *Scope) HasUnmapped() bool { return len(s.stored.Mount.Unmapped) > 0 }

// classifyFiles records which of a directory's files need no link, and which its sitemap leaves out.
// It returns the files that are pages.
func (c *Crawler) classifyFiles(files []string) []string {
	names := c.fileNames()
	// A preview build may be noindex throughout, and then that sets no page apart.
	hidden := c.home.NoIndex && c.home.Location == ""
	kinds := make([]fileKind, len(files))
	var readers sync.WaitGroup
	for first, step := 0, runtime.GOMAXPROCS(0); first < step; first++ {
		readers.Go(func() {
			var head bytes.Buffer
			for i := first; i < len(files); i += step {
				url := files[i]
				kinds[i] = names.kindOf(defaultMount + url[len(c.folder.At()):])
				if kinds[i] == standaloneFile && isNumbered.MatchString(url) && inSeries(url, files) {
					kinds[i] = pageFile
				}
				if c.folder.IsRedirected(url) {
					kinds[i] = standaloneFile
				} else if kinds[i] == pageFile {
					kinds[i] = c.kindOfFile(url, &head, !hidden)
				}
			}
		})
	}
	readers.Wait()

	found, snippets := map[string]fileKind{}, map[string]bool{}
	homeIsSnippet := false
	for i, url := range files {
		switch {
		case kinds[i] == pageFile:
		case slices.Contains(c.scope.Start, url):
			homeIsSnippet = homeIsSnippet || kinds[i] == snippetFile
		case c.scope.Place(url) != Inside:
		case kinds[i] == snippetFile:
			snippets[url] = true
		default:
			found[url] = kinds[i]
		}
	}
	if homeIsSnippet { // then that sets no page apart
		clear(snippets)
	}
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

// inSeries reports whether a file is one of many that differ only in a number, as /posts/404.html may be.
func inSeries(url string, files []string) bool {
	const fewest = 30 // more than a server has error pages
	name := strings.TrimSuffix(url, "/index.html")
	dir := name[:strings.LastIndexByte(name, '/')+1]
	pattern, count := urlshape.Glob(url[len(dir):]), 0
	for _, other := range files {
		if rest, ok := strings.CutPrefix(other, dir); ok && urlshape.Glob(rest) == pattern {
			count++
		}
	}
	return count >= fewest
}

// A fileKind is what an HTML file is for.
type fileKind uint8

const (
	pageFile fileKind = iota
	standaloneFile
	toolFile    // a generator's search page or index, which needs no link even if the sitemap lists it
	snippetFile // it has no doctype, html, head, title or body, or it came with a package
)

// fileNames are the patterns that tell a file's kind by its name.
type fileNames struct {
	tools                []weburl.Filter // of each platform
	standalone, vendored weburl.Filter
}

func (c *Crawler) fileNames() (names fileNames) {
	// New has checked the platforms' patterns, and a test the others.
	for _, p := range c.scope.stored.Platforms {
		filter, _ := weburl.CompileFilter(p.Standalone)
		names.tools = append(names.tools, filter)
	}
	names.standalone, _ = weburl.CompileFilter(configs.BuiltinSpellings().Standalone)
	names.vendored, _ = weburl.CompileFilter(configs.BuiltinSpellings().Vendored)
	return names
}

func (n fileNames) kindOf(url string) fileKind {
	switch {
	case n.standalone.Match(url):
		return standaloneFile
	case slices.ContainsFunc(n.tools, func(f weburl.Filter) bool { return f.Match(url) }):
		return toolFile
	case n.vendored.Match(url):
		return snippetFile
	}
	return pageFile
}

// kindOfFile reads a file's head. Few hold a telling word, and only those are parsed.
func (c *Crawler) kindOfFile(url string, head *bytes.Buffer, byNoIndex bool) fileKind {
	head.Reset()
	isRead := c.readOwnFile(url, func(r io.Reader) (err error) {
		for err == nil && head.Len() < maxHead && !bytes.Contains(head.Bytes(), []byte("</head>")) && !bytes.Contains(head.Bytes(), []byte("<body")) {
			_, err = io.CopyN(head, r, int64(max(headChunk, head.Len())))
		}
		return nil
	})
	text := head.Bytes()
	if len(text) >= maxStub {
		text, _, _ = bytes.Cut(text, []byte("</head>"))
	}
	text = bytes.ToLower(text)
	if len(text) <= maxToken && bytes.Contains(text, []byte("verification")) && !bytes.Contains(text, []byte("<")) {
		return standaloneFile
	}
	if isRead && !bytes.HasPrefix(text, []byte("<!doctype")) && !startsPage.Match(text) {
		return snippetFile
	}
	holds := func(word string) bool { return bytes.Contains(text, []byte(word)) }
	if !holds("refresh") && !holds("noindex") && !holds("robots") && (head.Len() >= maxStub || !holds("location")) {
		return pageFile
	}
	page := c.withScriptRedirect(reader{source: markup.Source{URL: url}}.page(head.Bytes(), "text/html", nil))
	_, redirects := scriptRedirect(url, head.Bytes())
	if page.Location != "" && c.folder.Vertex(page.Location) != url || page.NoIndex && byNoIndex || redirects && page.Shell {
		return standaloneFile
	}
	return pageFile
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
