package markup

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

var (
	schemeOf = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*:`)
	// misspeltHTTP is http or https with a letter or two added or lost.
	misspeltHTTP = regexp.MustCompile(`^(?:[a-z]?h{0,2}t{1,3}p{1,2}s{0,2}|htt?s|https?https?)://`)
)

// addUnusable marks a reference that names no http or https URL, if it is a
// mistake. A link may well open an app, but nothing can be loaded from one.
func (b *builder) addUnusable(ref string, at int32, loaded bool, anchor string) {
	ref = strings.Trim(ref, spaces)
	lower := strings.ToLower(ref[:min(len(ref), maxLabel)])
	scheme := schemeOf.FindString(lower)
	kind, isMisspelt := LocalAddress, false
	switch scheme {
	case "mailto:", "javascript:", "data:", "about:", "tel:", "ftp:", "sftp:":
		return
	case "", "http:", "https:":
		// With a base that leaves the web, a sound relative link has no URL either.
		_, err := b.page.Resolve(ref)
		if !errors.Is(err, weburl.ErrMalformed) {
			return
		}
		kind = BadAddress
	default:
		isFile := scheme == "file:" || len(scheme) == len("c:")
		isMisspelt = misspeltHTTP.MatchString(lower)
		if isMisspelt {
			kind = BadAddress
		} else if !loaded && !isFile {
			return
		}
	}
	// A link that shows its address is an example, such as http://host:port/ in a manual.
	if scheme != "" && strings.HasPrefix(anchor, scheme) && !strings.Contains(ref, " ") && !isMisspelt {
		return
	}
	b.addMark(Note{Kind: kind, Text: cut(weburl.RedactAll(ref), maxTitle), Since: sinceIf(true)}, at)
}

// isRed reports whether a class is one that wikis give to a link to a missing page.
// Other sites use some of these names too, so it proves nothing by itself.
func isRed(class []byte) bool {
	for len(class) > 0 {
		end := 0
		for end < len(class) && class[end] > ' ' && class[end] != '-' && class[end] != '_' {
			end++
		}
		word := class[:end]
		class = class[min(end+1, len(class)):]
		switch string(word) {
		case "new", "wikinew", "newpage", "twikiNewLink", "foswikiNewLink", "wikilink2", "red", "redlink",
			"missing", "absent", "broken", "wanted", "unresolved", "notfound", "nopage", "nonexistent", "nonexisting":
			return true
		}
		if len(word) >= len("create") && bytes.Contains(word, []byte("create")) {
			return true
		}
	}
	return false
}
