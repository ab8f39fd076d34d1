// Package access counts the listed URLs that robots.txt lets each well-known
// crawler read. It costs no fetch.
package access

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
)

// maxBlocked is how many of the URLs that Google or Bing may not read are named.
const maxBlocked = 10_000

// The purposes of crawlers.
const (
	search   = "search"
	answers  = "AI answers"
	training = "AI training"
)

// crawlers are those that are counted. Each obeys the group for its name, or else for its fallback.
var crawlers = []struct {
	name, fallback, owner, purpose string
	// judged is set if a listed page that it may not read is a fault.
	judged bool
}{
	{"Googlebot", "", "Google", search, true},
	{"Bingbot", "msnbot", "Microsoft", search, true},
	{"Applebot", "Googlebot", "Apple", search, false},
	{"DuckDuckBot", "", "DuckDuckGo", search, false},
	{"YandexBot", "Yandex", "Yandex", search, false},
	{"Baiduspider", "", "Baidu", search, false},
	{"OAI-SearchBot", "", "OpenAI", answers, false},
	{"Claude-SearchBot", "", "Anthropic", answers, false},
	{"PerplexityBot", "", "Perplexity", answers, false},
	{"GPTBot", "", "OpenAI", training, false},
	{"ClaudeBot", "", "Anthropic", training, false},
	{"Google-Extended", "", "Google", training, false},
	{"Applebot-Extended", "", "Apple", training, false},
	{"Meta-ExternalAgent", "", "Meta", training, false},
	{"CCBot", "", "Common Crawl", training, false},
}

// A Table says how much of a list each crawler may read.
type Table struct {
	// Listed counts the URLs that are offered to search engines, with those that linksonde itself may not read.
	Listed   int   `json:"listed"`
	Crawlers []Row `json:"crawlers"`
	// Blocked are those that Google or Bing may not read. Each reason says which.
	Blocked result.Examples `json:"blocked,omitzero"`
}

// A Row is one crawler.
type Row struct {
	Name  string `json:"name"`
	Owner string `json:"owner"`
	// Purpose is "search", "AI answers" or "AI training".
	Purpose string `json:"purpose"`
	// Allowed counts the listed URLs that it may read.
	Allowed int `json:"allowed"`
}

// A Counter makes a Table.
type Counter struct {
	scope *crawl.Scope
	table Table
	// groups are the distinct sets of rules, as most crawlers share those for *.
	groups  []*group
	groupOf []*group // by crawler
	known   bool
}

type group struct {
	allows      func(url string) bool
	allowed     int
	allowedLast bool
}

// NewCounter returns a Counter for the robots.txt that a scope has stored.
func NewCounter(scope *crawl.Scope) *Counter {
	c, byKey := &Counter{scope: scope}, map[string]*group{}
	c.table.Blocked.Reasons = map[string]string{}
	for _, crawler := range crawlers {
		allows, key, known := scope.RobotsFor(strings.Fields(crawler.name + " " + crawler.fallback)...)
		if byKey[key] == nil {
			byKey[key] = &group{allows: allows}
			c.groups = append(c.groups, byKey[key])
		}
		c.groupOf, c.known = append(c.groupOf, byKey[key]), known
	}
	return c
}

// Add counts a listed URL, which must not have been counted before.
func (c *Counter) Add(url string) {
	// A directory's list holds all its files, and some are not meant for search engines.
	if c.scope.IsUnmapped(url) || c.scope.IsStandalone(url) {
		return
	}
	c.table.Listed++
	for _, g := range c.groups {
		if g.allowedLast = g.allows(url); g.allowedLast {
			g.allowed++
		}
	}
	var barred []string
	for i, g := range c.groupOf {
		if crawlers[i].judged && !g.allowedLast {
			barred = append(barred, crawlers[i].name)
		}
	}
	blocked := &c.table.Blocked
	if len(barred) > 0 {
		blocked.Count++
	}
	if len(barred) > 0 && blocked.Count <= maxBlocked {
		url = strings.Clone(url)
		blocked.URLs, blocked.Reasons[url] = append(blocked.URLs, url), "forbidden to "+strings.Join(barred, " and ")
	}
}

// Table returns the counts so far, or nil if robots.txt could not be read.
func (c *Counter) Table() *Table {
	if !c.known {
		return nil
	}
	table := c.table
	for i, crawler := range crawlers {
		table.Crawlers = append(table.Crawlers, Row{crawler.name, crawler.owner, crawler.purpose, c.groupOf[i].allowed})
	}
	return &table
}
