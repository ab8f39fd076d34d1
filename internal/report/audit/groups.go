package audit

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const maxExamples = 3

// A Group is the cases of a finding that one change is likely to mend.
type Group struct {
	// Pattern is empty if their URLs have none in common. A star in it stands for any text.
	Pattern string `json:"pattern,omitempty"`
	// Count and Pages are as in a [Finding].
	Count    int      `json:"count"`
	Pages    int      `json:"pages"`
	Examples []string `json:"examples"`
	// Source is where the first example is at fault.
	Source *Source `json:"source,omitempty"`
	// Answer is that of the first example, as in a [Case].
	Answer string `json:"-"`
	// Chain is where that example redirects, hop by hop.
	Chain []string `json:"-"`
	// Section is set if the group is that of a section of the list.
	Section *result.Section `json:"-"`

	faults []rules.Fault
	part   Part
}

// A Source is a place in one page, and what it suggests of the other pages.
type Source struct {
	// Part is the part of the site's templates that likely holds the fault.
	Part Part   `json:"part,omitempty"`
	Page string `json:"page"`
	Place
}

// Groups returns the first so many groups of a finding, and all else as one
// more. They are in order of pages affected, but suspects keep their order.
func (r *Run) Groups(f *Finding, most int) (groups []Group, rest Group) {
	if f.ByLink {
		groups = r.bySource(f)
	} else {
		groups = r.bySection(f)
	}
	for i := range groups {
		groups[i].count()
	}
	if f.Kind != Suspects {
		slices.SortStableFunc(groups, func(a, b Group) int { return cmp.Or(cmp.Compare(b.Pages, a.Pages), cmp.Compare(b.Count, a.Count)) })
	}
	for _, g := range groups[min(most, len(groups)):] {
		rest.faults = append(rest.faults, g.faults...)
	}
	rest.count()
	groups = first(groups, most)
	for i := range groups {
		r.explain(f, &groups[i])
	}
	return groups, rest
}

// Preview is like Groups, for a reader who will see no more than that. While there
// is room, it names singly the pages of a group that no pattern describes.
func (r *Run) Preview(f *Finding, most int) (groups []Group, rest Group) {
	groups, rest = r.Groups(f, most)
	return r.PreviewOf(f, groups, rest, most)
}

// PreviewOf is Preview for what Groups has already returned, which it leaves as it is.
// If those groups are more than most, its rest leaves them out.
func (r *Run) PreviewOf(f *Finding, groups []Group, rest Group, most int) ([]Group, Group) {
	i := slices.IndexFunc(groups, func(g Group) bool { return g.Count > 1 && !g.HasPattern() })
	if f.ByLink || i < 0 || len(groups) >= most {
		return first(groups, most), rest
	}
	faults := groups[i].faults
	singles := make([]Group, min(len(faults), most-len(groups)+1))
	for j := range singles {
		singles[j].faults = faults[j : j+1]
		singles[j].count()
		r.explain(f, &singles[j])
	}
	rest.faults = faults[len(singles):]
	rest.count()
	return slices.Concat(groups[:i], singles, groups[i+1:]), rest
}

// HasPattern reports whether a pattern tells more of the group than an example does.
func (g Group) HasPattern() bool { return g.Pattern != "" && g.Pattern != "/*" && g.Count > 1 }

func (r *Run) explain(f *Finding, g *Group) {
	g.Source, g.Answer = r.sourceOf(f, *g), r.answer(g.faults[0])
	if v := g.faults[0].Vertex; v != sitegraph.None {
		g.Chain = r.urls(r.Graph.RedirectChain(v)[1:])
	}
}

// All returns the whole of a finding as one group.
func (f *Finding) All() Group {
	g := Group{faults: f.faults}
	g.count()
	return g
}

func (g *Group) count() {
	g.Count, g.Pages = len(g.faults), pagesOf(g.faults)
	for _, f := range first(g.faults, maxExamples) {
		g.Examples = append(g.Examples, f.URL)
	}
}

// sourceOf reads one page.
func (r *Run) sourceOf(f *Finding, g Group) *Source {
	fault := g.faults[0]
	if f.evidence == nil || len(fault.Pages) == 0 {
		return nil
	}
	page := slices.MinFunc(fault.Pages, r.byPath)
	if !f.ByLink {
		page = fault.Pages[0]
	}
	evidence := f.evidence(fault, page)
	if len(evidence) == 0 && !f.ByLink {
		return nil
	}
	return &Source{Part: g.part, Page: r.Graph.URL(page), Place: r.firstPlace(page, evidence)}
}

// bySection groups faulty pages by the section of the list, or by pattern if
// they are in none. A few make no pattern.
func (r *Run) bySection(f *Finding) []Group {
	var patterns []string
	return groupBy(f.faults, func(i int) (string, Group) {
		if f.Count <= maxExamples {
			return f.faults[i].URL, Group{}
		}
		if section := r.sectionOf(f.faults[i].Vertex); section != nil {
			return "section " + section.Pattern, Group{Pattern: section.Pattern, Section: section}
		}
		if patterns == nil {
			patterns = r.patternsOf(f.faults)
		}
		return patterns[i], Group{Pattern: patterns[i]}
	})
}

// groupBy keeps the order of faults. key also returns the group, empty, that a fault would start.
func groupBy(faults []rules.Fault, key func(i int) (string, Group)) []Group {
	var groups []Group
	place := map[string]int{}
	for i, f := range faults {
		name, empty := key(i)
		at, ok := place[name]
		if !ok {
			at, place[name], groups = len(groups), len(groups), append(groups, empty)
		}
		groups[at].faults = append(groups[at].faults, f)
	}
	return groups
}

// ExamplesBySection returns the first few faulty pages of each section.
func (r *Run) ExamplesBySection(f *Finding, most int) map[*result.Section][]string {
	examples := map[*result.Section][]string{}
	for _, fault := range f.faults {
		for _, v := range fault.Pages {
			if section := r.sectionOf(v); section != nil && len(examples[section]) < most {
				examples[section] = append(examples[section], r.Graph.URL(v))
			}
		}
	}
	return examples
}
