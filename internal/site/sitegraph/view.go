package sitegraph

import (
	"fmt"
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

// A View says which of a page's links are edges. It is the value of --links.
type View string

// The views. "css:" followed by a selector is one too.
const (
	All     View = "all"
	Follow  View = "follow"
	Content View = "content"
	Next    View = "next"
)

// ParseView checks the name of a view.
func ParseView(name string) (View, error) {
	switch view := View(name); {
	case view == All, view == Follow, view == Content, view == Next, view.Selector() != "":
		return view, nil
	}
	return "", fmt.Errorf("--links %q is not a view: use all, follow, content, next or css:SELECTOR", name)
}

// Selector is the CSS selector of a css: view, and empty for the others.
func (view View) Selector() string {
	if selector, ok := strings.CutPrefix(string(view), "css:"); ok {
		return strings.TrimSpace(selector)
	}
	return ""
}

func (view View) followsCanonicals() bool { return view == All || view == Follow || view == Content }

func (view View) followsPickers() bool { return view == All || view == Follow }

// Keeps reports whether a link of p is an edge in the view.
func (view View) Keeps(p *crawl.Page, link *crawl.Link) bool {
	switch view {
	case All:
		return link.Element != crawl.ElementLink
	case Follow:
		return link.Element != crawl.ElementLink && !p.NoFollow && !hasWord(link.Rel, "nofollow")
	case Content:
		return link.Element != crawl.ElementLink && link.Region == crawl.RegionContent
	case Next:
		return hasWord(link.Rel, "next") && !IsMoved(p) && !isCopy(p)
	}
	return link.Selected
}

// IsMoved reports whether p redirects. A page that refreshes itself does not.
func IsMoved(p *crawl.Page) bool {
	return p.Outcome == crawl.Redirect || p.Outcome == crawl.HTML && p.Location != "" && p.Location != p.URL
}

func isCopy(p *crawl.Page) bool { return p.Canonical != "" && p.Canonical != p.URL }

func hasWord(words, word string) bool {
	for words != "" {
		var first string
		if first, words, _ = strings.Cut(words, " "); first == word {
			return true
		}
	}
	return false
}

// MaxWeight is the weight of the least prominent kind of link.
const MaxWeight = 3

func weight(region crawl.Region) int32 {
	switch region {
	case crawl.RegionContent:
		return 1
	case crawl.RegionFooter:
		return MaxWeight
	}
	return 2
}
