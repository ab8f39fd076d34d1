package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "sitemap-invalid", Title: "Invalid sitemaps", Severity: result.Warning,
	Meaning: "Search engines refuse all or part of these sitemaps: they list paths, addresses on localhost, other sitemaps or over 50,000 URLs.",
	Remedy:  "Build the sitemap with the site's public address, and name further sitemaps in a sitemap index.",
	Source:  "sitemaps.org protocol",
	Targets: func(s *Site) Finder { return findSitemapFaults(s, false) },
})

// sitemapFaults needs no fetch, as they were found while the list was read.
type sitemapFaults struct {
	faults []Fault
	faulty map[string]bool
	all    bool
}

// findSitemapFaults finds either the pages that a build lacks, or the faulty files.
func findSitemapFaults(s *Site, missing bool) sitemapFaults {
	if s.Scope == nil {
		return sitemapFaults{}
	}
	found, all := s.Scope.SitemapFaults()
	f := sitemapFaults{faulty: map[string]bool{}, all: all && !s.ListIncomplete}
	for _, fault := range found {
		if fault.Missing == missing && !s.Graph.AllowsURL(fault.URL) {
			f.faults = append(f.faults, Fault{URL: fault.URL, Vertex: sitegraph.None, Detail: fault.Problem})
			f.faulty[fault.URL] = true
		}
	}
	return f
}

func (f sitemapFaults) Count() (int, bool) { return len(f.faults), f.all }

func (f sitemapFaults) Faults() []Fault { return f.faults }

func (f sitemapFaults) Truth(url string) Truth {
	switch {
	case f.faulty[url]:
		return Yes
	case f.all:
		return No
	}
	return Maybe
}

func (sitemapFaults) Evidence(Fault, sitegraph.Vertex) []Evidence { return nil }
