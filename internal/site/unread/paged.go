package unread

import "strings"

var pagingWords = map[string]bool{"next": true, "next page": true, "older": true, "older posts": true, "more": true}

// isPagingAnchor reports whether a link's text is that of a further page of a list.
// That tells a shop's pagination from its facets before either has been read.
func isPagingAnchor(anchor string) bool {
	const longest = 40
	if len(anchor) > longest {
		return false
	}
	anchor = strings.ToLower(strings.Trim(anchor, " <>«»‹›←→"))
	return pagingWords[anchor] || anchor != "" && strings.Trim(anchor, "0123456789") == ""
}
