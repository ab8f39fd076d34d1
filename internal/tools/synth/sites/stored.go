package sites

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
)

// FromPages returns the site that has the given pages, by path, and answers 404
// for any other. Its truth is worked out from the definitions, by a plain search.
func FromPages(name, start string, listed []string, pages map[string]crawl.Page) *Site {
	site := &Site{
		Name:       name,
		Start:      start,
		Listed:     len(listed),
		ListedPath: func(i int) string { return listed[i] },
		Page: func(path string) crawl.Page {
			if page, ok := pages[path]; ok {
				return page
			}
			return notFound(path)
		},
	}
	site.Truth = site.Count(func(string) bool { return true })
	return site
}

// Count works out the truth by reading the whole site. It takes a page that
// follow refuses as having no links, which ends an endless site.
func (s *Site) Count(follow func(path string) bool) Truth {
	const trapSize = 100
	home := []string{"/", "/index.html", s.Start}
	if target := s.Page(s.Start).Location; target != "" {
		home = append(home, target)
	}
	reachable := s.reach(home, -1, follow)
	var truth Truth
	for i := range s.Listed {
		path := s.ListedPath(i)
		page := s.Page(path)
		if !reachable[path] {
			truth.Unreachable++
		}
		if page.Location != "" {
			truth.Redirected++
		}
		if s.endsBroken(path) {
			truth.Broken++
		}
		near := s.reach([]string{path}, trapSize, follow)
		trapped := page.Outcome == crawl.HTML && len(near) <= trapSize
		for _, alias := range home {
			trapped = trapped && !near[alias]
		}
		if trapped {
			truth.Trapped++
		}
	}
	return truth
}

// Targets returns the paths that a path links or redirects to.
func (s *Site) Targets(path string) []string {
	page := s.Page(path)
	var targets []string
	if page.Location != "" {
		targets = append(targets, page.Location)
	}
	for _, link := range page.Links {
		if link.Element != crawl.ElementLink {
			targets = append(targets, link.URL)
		}
	}
	return targets
}

// reach returns what from leads to, or, if limit is not negative, more than limit of it.
func (s *Site) reach(from []string, limit int, follow func(string) bool) map[string]bool {
	seen := map[string]bool{}
	for _, path := range from {
		seen[path] = true
	}
	for queue := slices.Clone(from); len(queue) > 0 && (limit < 0 || len(seen) <= limit); queue = queue[1:] {
		if !follow(queue[0]) {
			continue
		}
		for _, to := range s.Targets(queue[0]) {
			if !seen[to] {
				seen[to] = true
				queue = append(queue, to)
			}
		}
	}
	return seen
}

func (s *Site) endsBroken(path string) bool {
	for seen := map[string]bool{}; !seen[path]; {
		seen[path] = true
		page := s.Page(path)
		if page.Location == "" {
			return page.Outcome == crawl.Broken
		}
		path = page.Location
	}
	return true
}
