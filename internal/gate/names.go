package gate

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

// A root is the URL that a site is under. It gives URLs the names that a baseline
// has for them, which do not change with the site's host, port or base path.
type root string

// aboveRoot starts the name of a URL that is on the site's origin, but not under its root.
const aboveRoot = "^"

// separators are escaped too, as a space parts a line's words and a star makes a pattern.
var separators = strings.NewReplacer(" ", `\x20`, "*", `\x2a`)

// name returns one word of ASCII, so that no editor's encoding can change it.
func (r root) name(url string) string {
	if below, ok := strings.CutPrefix(url, string(r)); ok {
		url = "/" + below
	} else if path, ok := strings.CutPrefix(url, weburl.Origin(string(r))+"/"); ok {
		url = aboveRoot + "/" + path
	}
	if !strings.ContainsFunc(url, func(c rune) bool { return c <= ' ' || c > '~' || c == '*' || c == '\\' || c == '"' }) {
		return url
	}
	quoted := strconv.QuoteToASCII(url)
	return separators.Replace(quoted[1 : len(quoted)-1])
}

// url is the inverse of name.
func (r root) url(name string) string {
	if plain, err := strconv.Unquote(`"` + name + `"`); err == nil {
		name = plain
	}
	if below, ok := strings.CutPrefix(name, "/"); ok {
		return string(r) + below
	}
	if path, ok := strings.CutPrefix(name, aboveRoot); ok {
		return weburl.Origin(string(r)) + path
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

var pageNumber = regexp.MustCompile(`(page/?\d+/?)?(index\.html?)?([?&]paged?=\d+)?$`)

// seriesOf is the same for the names of all the pages of one paginated list.
func seriesOf(name string) string { return pageNumber.ReplaceAllString(name, "") }
