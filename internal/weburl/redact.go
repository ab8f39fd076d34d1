package weburl

import (
	"regexp"
	"strings"
)

var (
	// A password that was not percent-encoded may hold a slash, so the user
	// part runs to the last @ of the word. After a port it ends with the host.
	userAndPassword = regexp.MustCompile(`(^|//|[\s"'=(!])[^\s/:@"'=(!]*:([^\s/\\]\S*|/[^\s/]\S*)?@`)
	portAndPath     = regexp.MustCompile(`^[^:]*:[0-9]+[/?]`)
	userAlone       = regexp.MustCompile(`//[^\s/?#"]+@`)
)

// RedactAll removes the user and the password of each address in a text, with
// or without a scheme, and whether or not it parses.
func RedactAll(text string) string {
	if !strings.Contains(text, "@") {
		return text
	}
	text = userAndPassword.ReplaceAllStringFunc(text, func(found string) string {
		before := userAndPassword.FindStringSubmatch(found)[1]
		if rest := found[len(before):]; portAndPath.MatchString(rest) || strings.HasPrefix(rest, "mailto:") {
			return found
		}
		return before
	})
	return userAlone.ReplaceAllString(text, "//")
}
