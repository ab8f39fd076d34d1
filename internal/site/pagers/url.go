package pagers

import (
	"strconv"
	"strings"
)

// A template is the path of a pager's pages, less the number.
type template struct{ before, after string }

const (
	maxDigits = 9
	// wordReach is how far before a number a word for pages may start, as in "pageNumber=".
	wordReach = 12
)

// pageWords begin the names that sites give to a page's number or offset.
var pageWords = [...]string{"pag", "pg", "seite", "strona", "sayfa", "offset", "start", "skip"}

// parse finds the page number in a path: the last that follows a word for
// pages, in which case named is set, or else the last of all.
func parse(path string) (t template, number int, named, ok bool) {
	for end := len(path); end > 0; end-- {
		if !isDigit(path[end-1]) {
			continue
		}
		start := end - 1
		for start > 0 && isDigit(path[start-1]) {
			start--
		}
		padded := path[start] == '0' && end-start > 1
		if named := endsInPageWord(path[:start]); end-start <= maxDigits && !padded && (named || !ok) {
			number, _ = strconv.Atoi(path[start:end]) // it has only digits
			if t, ok = (template{path[:start], path[end:]}), true; named {
				return t, number, true, true
			}
		}
		end = start + 1
	}
	return t, number, false, ok
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func endsInPageWord(text string) bool {
	text = strings.TrimRight(text[max(0, len(text)-wordReach):], "/=-_:")
	word := strings.ToLower(text[strings.LastIndexAny(text, "/?&;=")+1:])
	for _, known := range pageWords {
		if strings.HasPrefix(word, known) || strings.HasSuffix(word, known) || strings.HasSuffix(word, "page") {
			return true
		}
	}
	return false
}
