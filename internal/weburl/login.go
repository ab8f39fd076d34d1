package weburl

import (
	"regexp"
	"strings"
)

var loginURL = regexp.MustCompile(`(?i)[/._-](log[_-]?[io]n|sign[_-]?[io]n|sso|o?auth2?|authorize|authenticate|(sg|re|h)?captcha|challenge|sessions?/new)($|[/._-])`)

// IsLogin reports whether a URL's host or path names a login or a challenge.
func IsLogin(url string) bool {
	url, _, _ = strings.Cut(url, "?")
	return loginURL.MatchString(url)
}
