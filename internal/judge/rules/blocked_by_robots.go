package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "blocked-by-robots", Title: "Listed but blocked by robots.txt", Severity: result.Error,
	Meaning: "The list offers these URLs to search engines, but robots.txt forbids those to read them.",
	Remedy:  "Allow them in robots.txt, or take them off the list.",
	Source:  "RFC 9309",
	Checked: func(s *Site) bool { return !s.Crawled.IgnoreRobots },
	Targets: func(s *Site) Finder { return forbiddenEntries{s} },
})

// forbiddenEntries needs no sample, as robots.txt answers for the whole list.
// A run keeps their number, and the first few of them.
type forbiddenEntries struct{ *Site }

func (f forbiddenEntries) Count() (int, bool) {
	allowed := len(f.Forbidden.URLs) - len(f.Faults())
	if len(f.Settings.Allow) > 0 && f.someUnnamed() { // those may be allowed too
		return len(f.Forbidden.URLs) - allowed, false
	}
	return f.Forbidden.Count - allowed, !f.ListIncomplete
}

func (f forbiddenEntries) someUnnamed() bool { return f.Forbidden.Count > len(f.Forbidden.URLs) }

func (f forbiddenEntries) Faults() []Fault {
	var faults []Fault
	for _, url := range f.Forbidden.URLs {
		if !f.Graph.AllowsURL(url) {
			faults = append(faults, Fault{URL: url, Vertex: sitegraph.None})
		}
	}
	return faults
}

func (f forbiddenEntries) Truth(url string) Truth {
	switch {
	case f.Graph.AllowsURL(url) || f.Graph.InScope(url):
		return No
	case slices.Contains(f.Forbidden.URLs, url):
		return Yes
	case f.someUnnamed() || f.ListIncomplete:
		return Maybe
	}
	return No
}

func (forbiddenEntries) Evidence(Fault, sitegraph.Vertex) []Evidence { return nil }
