package urlshape

import "strings"

// shortestID is the length of the shortest word that is taken for a random id.
const shortestID = 16

// IsID reports whether a word looks made by a machine: it is long, and is digits among any letters.
func IsID(word string) bool {
	letters := 0
	for i := range len(word) {
		if isLetter(word[i]) {
			letters++
		} else if word[i] < '0' || word[i] > '9' {
			return false
		}
	}
	return len(word) >= shortestID && letters < len(word)
}

// QueryGlob is [Glob] for a query, with a star for each value too.
func QueryGlob(query string) string {
	params := strings.Split(query, "&")
	for i, param := range params {
		if key, _, valued := strings.Cut(param, "="); valued {
			params[i] = key + "=*"
		}
	}
	return Glob(strings.Join(params, "&"))
}

// Glob returns a pattern for --exclude that has a star for each number in text.
func Glob(text string) string {
	if !strings.ContainsAny(text, "0123456789") {
		return text
	}
	glob := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '%' && i+2 < len(text): // the digits of an escape are no number
			glob, i = append(glob, text[i:i+3]...), i+2
		case c < '0' || c > '9':
			glob = append(glob, c)
		case len(glob) == 0 || glob[len(glob)-1] != '*':
			glob = append(glob, '*')
		}
	}
	return string(glob)
}
