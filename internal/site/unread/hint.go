package unread

import (
	"strings"

	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A Hint is what the words of a URL and its anchor suggest before any page like
// it has been read. It is only a prior: yields soon outweigh it.
type Hint uint8

const (
	noHint Hint = iota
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

// Boost is how many times the usual yield the hint promises.
func (h Hint) Boost() float64 { return boosts[h] }

// isOverviewWord is a switch, which is several times faster than a map, as it runs for each word of each link.
func isOverviewWord(word string) bool {
	switch word {
	case "index", "sitemap", "site map", "contents", "table of contents", "toc", "archive", "archives",
		"all", "a-z", "overview", "directory", "catalog", "catalogue", "categories", "list", "tree":
		return true
	}
	return false
}

var pagingWords = map[string]bool{"next": true, "next page": true, "older": true, "older posts": true, "more": true}

const longestHint = 40

func hintOf(path, anchor string, listed bool) Hint {
	_, name, query := urlshape.Split(path)
	stem, _, _ := strings.Cut(name, ".")
	if len(anchor) > longestHint {
		anchor = ""
	}
	anchor = strings.ToLower(strings.Trim(anchor, " <>«»‹›←→"))
	isFront := query == "" && (stem == "" || stem == "index")
	switch {
	case isOverviewWord(anchor) || !isFront && isOverviewWord(stem):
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
			if isOverviewWord(text[start:i]) {
				return true
			}
			start = i + 1
		}
	}
	return false
}
