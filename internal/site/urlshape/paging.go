package urlshape

import (
	"slices"
	"strconv"
	"strings"
)

// A Series is the paths that differ only in one number. It holds what stands before and after that number.
type Series struct{ Before, After string }

// Path returns the path in the series that has a given number.
func (s Series) Path(number int) string { return s.Before + strconv.Itoa(number) + s.After }

// A Numbered is a path, split at what may be its page number.
type Numbered struct {
	Series Series
	Number int
	// Found is false if the path has no number. Named is set if the number follows a word for pages.
	Found, Named bool
}

const (
	maxDigits = 9
	// wordReach is how far before a number a word for pages may start, as in "pageNumber=".
	wordReach = 12
)

// pageWords begin the names that sites give to a page's number or offset.
var pageWords = [...]string{"pag", "pg", "seite", "strona", "sayfa", "offset", "start", "skip"}

// Number finds the page number in a path. That is the last number that follows a
// word for pages, as in /blog/page/2/ or ?offset=20, or else the last number of all.
func Number(path string) (n Numbered) {
	for end := len(path); end > 0; end-- {
		if !IsDigit(path[end-1]) {
			continue
		}
		start := end - 1
		for start > 0 && IsDigit(path[start-1]) {
			start--
		}
		padded := path[start] == '0' && end-start > 1
		named := endsInPageWord(path[:start])
		if end-start <= maxDigits && !padded && (named || !n.Found) {
			number, _ := strconv.Atoi(path[start:end]) // it has only digits
			n = Numbered{Series{path[:start], path[end:]}, number, true, named}
			if named {
				return n
			}
		}
		end = start + 1
	}
	return n
}

// FirstPage returns the path of the first page of a paginated list, given that of
// a later one: /blog/ for /blog/page/2/, and /shop for /shop?page=2. It returns false
// for any other path, such as /page2.html or /pages/7, which may well be an article's.
func FirstPage(path string) (first string, later bool) {
	n := Number(path)
	before, after := n.Series.Before, n.Series.After
	if !n.Named {
		return path, false
	}
	if strings.HasSuffix(before, "=") {
		cut := strings.LastIndexAny(before, "?&")
		name := strings.ToLower(before[cut+1 : len(before)-1])
		switch {
		case cut < 0 || !slices.Contains(pageParameters, name):
			return path, false
		case after == "":
			return before[:cut], true
		case after[0] == '&':
			return before[:cut+1] + after[1:], true
		}
		return path, false
	}
	folder, word, _ := Split(strings.TrimSuffix(before, "/"))
	after, query, hasQuery := strings.Cut(after, "?")
	endsPath := after == "" || after == "/" || after == "/index.html" || after == "/index.htm"
	if !endsPath || !slices.Contains(pageFolders, strings.TrimRight(word, "-_")) {
		return path, false
	}
	if hasQuery {
		folder += "?" + query
	}
	return folder, true
}

// These are the names that can only mean a page of a list. "page_id" and "pages" may mean an article.
var (
	pageFolders    = []string{"page", "pagina", "seite", "strona", "sayfa", "comment-page"}
	pageParameters = append([]string{"paged", "pg", "pagenum", "page_num", "pagenumber", "page_number", "offset", "start", "skip"}, pageFolders...)
)

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return c >= '0' && c <= '9' }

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
