package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "blocked-by-robots", Title: "Listed but blocked by robots.txt", Severity: result.Error,
	Meaning: "The list offers these URLs to search engines, but robots.txt forbids Google or Bing to read them.",
	Remedy:  "Allow them in robots.txt, or take them off the list.",
	Says:    "{is|are} listed, but robots.txt keeps search engines out",
	Do:      "Allow {it|them} in robots.txt, or take {it|them} off the sitemap.",
	Source:  "RFC 9309",
	Checked: func(s *Site) bool { return s.Access != nil || !s.Crawled.IgnoreRobots },
	Targets: func(s *Site) Finder {
		if s.Access == nil { // an older run knows only what was forbidden to itself
			return forbiddenEntries{s, s.Forbidden}
		}
		return forbiddenEntries{s, s.Access.Blocked}
	},
	// The first revision judged the group for linksonde, and named only the first few URLs.
	Since: func(s *Site, f Fault) Revision {
		if !slices.Contains(s.Forbidden.URLs, f.URL) {
			return SecondRevision
		}
		return FirstRevision
	},
})

// forbiddenEntries needs no sample, as robots.txt answers for the whole list.
// A run keeps their number, and the first of them.
type forbiddenEntries struct {
	*Site
	blocked result.Examples
}

func (f forbiddenEntries) Count() (int, bool) {
	allowed := len(f.blocked.URLs) - len(f.Faults())
	if len(f.Settings.Allow) > 0 && f.someUnnamed() { // those may be allowed too
		return len(f.blocked.URLs) - allowed, false
	}
	return f.blocked.Count - allowed, !f.ListIncomplete
}

func (f forbiddenEntries) someUnnamed() bool { return f.blocked.Count > len(f.blocked.URLs) }

func (f forbiddenEntries) Faults() []Fault {
	var faults []Fault
	for _, url := range f.blocked.URLs {
		if !f.Graph.AllowsURL(url) {
			faults = append(faults, Fault{URL: url, Vertex: sitegraph.None, Detail: f.blocked.Reasons[url]})
		}
	}
	return faults
}

func (f forbiddenEntries) Truth(url string) Truth {
	switch {
	case f.Graph.AllowsURL(url):
		return No
	case f.blocked.Reasons[url] != "" || f.Access == nil && slices.Contains(f.blocked.URLs, url):
		return Yes
	case f.someUnnamed() || f.ListIncomplete:
		return Maybe
	}
	return No
}

func (forbiddenEntries) Evidence(Fault, sitegraph.Vertex) []Evidence { return nil }
