package report

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A tag marks the pages that have one fault. The picture, the sections and the table
// of pages all count from the tags, and call each by its rule's title.
type tag struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// Class is a severity, or "suspect".
	Class string `json:"class"`

	// rule is nil for suspects.
	rule  *rules.Rule
	pages []findings.Vertex
}

func (t tag) gravity() int { return findings.Gravity(result.Severity(t.Class)) }

// isFault reports whether the tag is of an error or a warning.
func (t tag) isFault() bool { return t.gravity() > findings.Gravity(result.Notice) }

// tagsOf returns the tags that some page has, the gravest first. A fault in a link marks the page that has the link.
func tagsOf(r *findings.Run) (tags []tag) {
	for _, c := range r.Checks {
		if slices.ContainsFunc(r.Checks, func(other *findings.Check) bool { return other.Rule.Carries == c.Rule }) {
			continue // the other rule counts its pages
		}
		if pages := markedPages(c); len(pages) > 0 {
			tags = append(tags, tag{c.Rule.Name, c.Rule.Title, string(c.Rule.Severity), c.Rule, pages})
		}
	}
	slices.SortStableFunc(tags, func(a, b tag) int { return cmp.Or(b.gravity()-a.gravity(), len(b.pages)-len(a.pages)) })
	if len(r.Suspects) > 0 {
		tags = append(tags, tag{Name: "suspects", Title: "Suspects", Class: "suspect", pages: slices.Sorted(slices.Values(r.Suspects))})
	}
	return tags
}

// markedPages returns the pages that have a check's faults, in order and each once.
func markedPages(c *findings.Check) []findings.Vertex {
	pages := slices.Concat(c.Pages, c.Unlisted)
	for _, fault := range c.Targets {
		pages = append(pages, pagesWith(fault)...)
	}
	slices.Sort(pages)
	return slices.Compact(pages)
}

// pagesWith returns the pages that carry a fault, or else its own.
func pagesWith(fault rules.Fault) []findings.Vertex {
	if len(fault.Pages) == 0 && fault.Vertex != sitegraph.None {
		return []findings.Vertex{fault.Vertex}
	}
	return fault.Pages
}

func (t tag) has(v findings.Vertex) bool {
	_, found := slices.BinarySearch(t.pages, v)
	return found
}
