package gate

import (
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A namer gives URLs the names that a baseline has for them, which do not change
// with the site's host, port or base path, or with the spelling that was met first.
type namer struct {
	root string
	key  func(url string) string
}

func namesOf(run *findings.Run) namer { return namesIn(run.Scope) }

func namesIn(scope *crawl.Scope) namer { return namer{scope.Key(scope.Root), scope.Key} }

// aboveRoot starts the name of a URL that is on the site's origin, but not under its root.
const aboveRoot = "^"

// ownFragment starts the name of a fragment of the page that links to it, which
// is thus the same in all the pages that a template makes.
const ownFragment = ".#"

// separators are escaped too, as a space parts a line's words and a star makes a pattern.
var separators = strings.NewReplacer(" ", `\x20`, "*", `\x2a`)

// name returns one word of ASCII, so that no editor's encoding can change it.
func (n namer) name(url string) string {
	url = n.key(url)
	if below, ok := strings.CutPrefix(url, n.root); ok {
		url = "/" + below
	} else if path, ok := strings.CutPrefix(url, weburl.Origin(n.root)+"/"); ok {
		url = aboveRoot + "/" + path
	}
	if !strings.ContainsFunc(url, func(c rune) bool { return c <= ' ' || c > '~' || c == '*' || c == '\\' || c == '"' }) {
		return url
	}
	quoted := strconv.QuoteToASCII(url)
	return separators.Replace(quoted[1 : len(quoted)-1])
}

// url is the inverse of name.
func (n namer) url(name string) string {
	if plain, err := strconv.Unquote(`"` + name + `"`); err == nil {
		name = plain
	}
	if below, ok := strings.CutPrefix(name, "/"); ok {
		return n.root + below
	}
	if path, ok := strings.CutPrefix(name, aboveRoot); ok {
		return weburl.Origin(n.root) + path
	}
	return name
}

func isName(word string) bool {
	return strings.HasPrefix(strings.TrimPrefix(word, aboveRoot), "/") || strings.Contains(word, "://")
}

// patternsOf returns the patterns that match a page's name: /a/* for each folder
// that it is in, and */b/* for each such folder that is not at the top.
func patternsOf(name string) []string {
	var patterns []string
	path, _, _ := strings.Cut(name, "?")
	for end, start := 0, -1; strings.HasPrefix(path, "/") && end < len(path); end++ {
		if path[end] != '/' {
			continue
		}
		if patterns = append(patterns, path[:end+1]+"*"); start > 0 {
			patterns = append(patterns, "*"+path[start:end+1]+"*")
		}
		start = end
	}
	return patterns
}

func isPattern(word string) bool { return strings.HasSuffix(word, "*") }

// seriesOf is the same for the names of all the pages of one paginated list.
func seriesOf(name string) string {
	first, _ := urlshape.FirstPage(name)
	return strings.TrimSuffix(strings.TrimSuffix(first, "index.html"), "index.htm")
}
