package rules

import (
	"net/url"
	"strings"
)

// File returns the path, with forward slashes, that a page has inside the
// directory that was crawled. It is empty for a site, and for a URL outside.
func (s *Site) File(page string) string {
	escaped, inside := strings.CutPrefix(page, s.Root)
	if s.Directory == "" || !inside {
		return ""
	}
	if name, err := url.PathUnescape(escaped); err == nil {
		return name
	}
	return escaped
}
