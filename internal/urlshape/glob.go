package urlshape

import "strings"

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
