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

// isTemplate matches the directives of Go's, Jinja's and Liquid's templates, where no built page has them.
var isTemplate = regexp.MustCompile(`^\s*\{[{%#]|(?:href="|<title>)\{[{%]|\{%-? *(?:block|extends|include|if|for) `)

var isNumbered = regexp.MustCompile(`/[0-9]+(/index)?\.html?$`)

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
	snippetFile // it has no doctype, html, head, title or body
	foreignFile // it came with a package, or is the source of a template
)

func (c *Crawler) kindsOfFiles(files []string) []fileKind {
	names, kinds := c.fileNames(), make([]fileKind, len(files))
	// A preview build may be noindex throughout, and then that sets no page apart.
	hidden := c.home.NoIndex && c.home.Location == ""
	kindOf := func(url string, head *bytes.Buffer) fileKind {
		named := names.kindOf(defaultMount + url[len(c.folder.At()):])
		if named == standaloneFile && isNumbered.MatchString(url) && inSeries(url, files) {
			named = pageFile
		}
		switch {
		case c.folder.IsRedirected(url):
			return standaloneFile
		case named != pageFile:
			return named
		case c.isInPackage(url):
			return foreignFile
		}
		return c.kindOfFile(url, head, !hidden)
	}
	var readers sync.WaitGroup
	for first, step := 0, runtime.GOMAXPROCS(0); first < step; first++ {
		readers.Go(func() {
			var head bytes.Buffer
			for i := first; i < len(files); i += step {
				kinds[i] = kindOf(files[i], &head)
			}
		})
	}
	readers.Wait()
	return kinds
}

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
		return foreignFile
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
	if bytes.IndexByte(text, '{') >= 0 && isTemplate.Match(text) {
		return foreignFile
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
