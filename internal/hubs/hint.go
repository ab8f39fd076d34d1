package hubs

import (
	"strings"

	"github.com/linksonde/linksonde/internal/urlshape"
)

// A hint is what the words of a URL and its anchor suggest before any page like
// it has been read. It is only a prior: yields soon outweigh it.
type hint uint8

const (
	noHint hint = iota
	// mentions marks a page that has a word for lists among other words.
	mentions
	// front marks the page of a directory itself.
	front
	// paged marks a further page of a list.
	paged
	// overview marks a page whose whole name says that it lists others.
	overview
)

// boosts are how many times the usual yield a hint promises.
var boosts = [...]float64{noHint: 1, mentions: 2, front: 4, paged: 6, overview: 30}

var overviewWords = map[string]bool{
	"index": true, "sitemap": true, "site map": true, "contents": true, "table of contents": true,
	"toc": true, "archive": true, "archives": true, "all": true, "a-z": true, "overview": true,
	"directory": true, "catalog": true, "catalogue": true, "categories": true, "list": true, "tree": true,
}

var pagingWords = map[string]bool{"next": true, "next page": true, "older": true, "older posts": true, "more": true}

const longestHint = 40

func hintOf(path, anchor string, listed bool) hint {
	_, name, query := urlshape.Split(path)
	stem, _, _ := strings.Cut(name, ".")
	if len(anchor) > longestHint {
		anchor = ""
	}
	anchor = strings.ToLower(strings.Trim(anchor, " <>«»‹›←→"))
	isFront := query == "" && (stem == "" || stem == "index")
	switch {
	case overviewWords[anchor] || !isFront && overviewWords[stem]:
		return overview
	case !listed && (pagingWords[anchor] || anchor != "" && strings.Trim(anchor, "0123456789") == ""):
		return paged
	case isFront:
		return front
	case hasOverviewWord(stem) || hasOverviewWord(anchor):
		return mentions
	}
	return noHint
}

func hasOverviewWord(text string) bool {
	for start, i := 0, 0; i <= len(text); i++ {
		if i == len(text) || !urlshape.IsLetter(text[i]) {
			if i-start >= len("all") && overviewWords[text[start:i]] {
				return true
			}
			start = i + 1
		}
	}
	return false
}
