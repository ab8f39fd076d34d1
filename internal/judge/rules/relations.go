package rules

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// heededCanonicals are those that search engines read: in the head, or in a header.
func heededCanonicals(p *crawl.Page) []crawl.Relation {
	inBody := func(c crawl.Relation) bool { return c.InBody }
	switch {
	case p.Details == nil && p.Canonical != "":
		return []crawl.Relation{{URL: p.Canonical}}
	case p.Details == nil:
		return nil
	case slices.ContainsFunc(p.Details.Canonicals, inBody):
		return slices.DeleteFunc(slices.Clone(p.Details.Canonicals), inBody)
	}
	return p.Details.Canonicals
}

// otherCanonical returns the page's canonical, unless it has none or is its own.
// Of several, that is the first link element.
func (s *Site) otherCanonical(v sitegraph.Vertex, p *crawl.Page) []crawl.Relation {
	named := heededCanonicals(p)
	first := max(0, slices.IndexFunc(named, func(c crawl.Relation) bool { return c.URL == p.Canonical }))
	if len(named) == 0 || s.isOwn(v, p, named[first].URL) {
		return nil
	}
	return named[first : first+1]
}

// isCopy reports whether a page has another as its canonical.
func (s *Site) isCopy(v sitegraph.Vertex, p *crawl.Page) bool {
	other := s.otherCanonical(v, p)
	return len(other) > 0 && other[0].URL != "" && !s.mayBePublishedAt(other[0].URL)
}

// alternates returns a page's hreflang links: its own, and those that a sitemap gives it.
func (s *Site) alternates(p *crawl.Page) []crawl.Relation {
	if s.Scope == nil {
		return p.Details.Alternates
	}
	return append(slices.Clip(p.Details.Alternates), s.Scope.SitemapAlternates(p.URL)...)
}

// sinceSitemapAlternates is the Since of the rules about hreflang.
func sinceSitemapAlternates(s *Site, f Fault) Revision {
	if s.Scope != nil && len(s.Scope.SitemapAlternates(f.URL)) > 0 {
		return SecondRevision
	}
	return FirstRevision
}

// otherAlternates returns the translations that a page names for search engines.
func (s *Site) otherAlternates(v sitegraph.Vertex, p *crawl.Page) (others []crawl.Relation) {
	for _, a := range s.alternates(p) {
		if !a.InBody && a.URL != "" && !s.isOwn(v, p, a.URL) {
			others = append(others, a)
		}
	}
	return others
}

func (s *Site) isOwn(v sitegraph.Vertex, p *crawl.Page, url string) bool {
	return url == p.URL || url != "" && s.Graph.Find(url) == v
}

// unpublished is the address of a directory that was given none.
const unpublished = "http://dir.invalid/"

// mayBePublishedAt reports whether url is on another origin, and the site's own is not known.
func (s *Site) mayBePublishedAt(url string) bool {
	return strings.HasPrefix(s.Root, unpublished) && !strings.HasPrefix(url, unpublished)
}

// A relationTest is a rule about the pages that a page names, such as its canonical.
type relationTest struct {
	of   func(v sitegraph.Vertex, p *crawl.Page) []crawl.Relation
	test func(v, to sitegraph.Vertex) Judgement
	// detail is that of the evidence.
	detail string
	// needsDetails is set if of does, and faultsNoURL if a reference to no web address is a fault.
	needsDetails, faultsNoURL bool
}

// A target is what a relation names: a vertex, or else a URL.
type target struct {
	vertex sitegraph.Vertex
	url    string
}

// judgeRelations faults a page if any of its relations fails the test. A URL out
// of scope is never asked for, so it leaves the page unjudged.
func (s *Site) judgeRelations(r relationTest) Judge {
	open := map[sitegraph.Vertex][]target{} // so that a page which waits is not read again
	return s.ifLive(func(v sitegraph.Vertex) Judgement {
		targets, ok := open[v]
		if !ok {
			p := s.Page(v)
			if r.needsDetails && p.Details == nil {
				return lacksFacts
			}
			for _, relation := range r.of(v, p) {
				targets = append(targets, s.targetOf(relation.URL))
			}
		}
		j := faultyIf(false)
		targets = slices.DeleteFunc(targets, func(t target) bool {
			one := s.testTarget(r, v, t)
			j = j.or(one)
			return one.Truth == No
		})
		if j.Truth == Maybe {
			open[v] = targets
			return j
		}
		if delete(open, v); j.Truth == No {
			return j
		}
		return faulty(func() []Evidence { return s.failedRelations(r, v) })
	})
}

func (s *Site) targetOf(url string) target {
	if url != "" {
		if v := s.Graph.Find(url); v != sitegraph.None {
			return target{vertex: v}
		}
	}
	return target{sitegraph.None, strings.Clone(url)}
}

func (s *Site) testTarget(r relationTest, v sitegraph.Vertex, t target) Judgement {
	if t.url != "" {
		t = s.targetOf(t.url)
	}
	switch g := s.Graph; {
	case t.vertex != sitegraph.None && g.Allowed(t.vertex), t.url != "" && g.AllowsURL(t.url):
		return faultyIf(false)
	case t.vertex != sitegraph.None:
		return r.test(v, t.vertex)
	case t.url == "":
		return faultyIf(r.faultsNoURL)
	case g.InScope(t.url):
		return Judgement{Truth: Maybe, Need: sitegraph.None, NeedURL: g.Spell(t.url)}
	}
	return unjudged
}

func (s *Site) failedRelations(r relationTest, v sitegraph.Vertex) (evidence []Evidence) {
	for _, relation := range r.of(v, s.Page(v)) {
		if s.testTarget(r, v, s.targetOf(relation.URL)).Truth == Yes {
			detail := r.detail
			if relation.URL == "" {
				detail = relation.Rel + " is no http or https URL"
			}
			evidence = append(evidence, Evidence{Target: relation.URL, Detail: detail, Position: relation.Position})
		}
	}
	return evidence
}
