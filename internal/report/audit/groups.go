package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const maxExamples = 3

// A Group is the cases of a finding that one fix clears.
type Group struct {
	// Pattern is empty if their URLs have none in common. A star in it stands for any text.
	Pattern string `json:"pattern,omitempty"`
	// Count and Pages are as in a [Finding].
	Count    int      `json:"count"`
	Pages    int      `json:"pages"`
	Examples []string `json:"examples"`
	// Source is where the first example is at fault.
	Source *Source `json:"source,omitempty"`

	faults []rules.Fault
	part   findings.Part
}

// A Source is a place in one page, and what it suggests of the other pages.
type Source struct {
	// Part is the part of the site's templates that likely holds the fault.
	Part findings.Part `json:"part,omitempty"`
	Page string        `json:"page"`
	Place
}

// Groups parts a finding by the fixes that clear it. Suspects, and pages that only carry another
// rule's faults, have no fix, and go by section. Groups are in order of pages affected, but suspects keep their order.
func (r *Run) Groups(f *Finding) []Group {
	type key struct {
		fix     *findings.Fix
		section *urlshape.Section
	}
	var groups []Group
	fixes, place := r.fixesOf(f.Rule), map[key]int{}
	for _, fault := range f.faults {
		k, empty := key{fix: fixes[fault.URL]}, Group{}
		if k.fix == nil {
			k.section = r.SectionOf(fault.Vertex)
		} else {
			empty.part = partOf(k.fix)
		}
		at, ok := place[k]
		if !ok {
			at, place[k], groups = len(groups), len(groups), append(groups, empty)
		}
		groups[at].faults = append(groups[at].faults, fault)
	}
	for i := range groups {
		g := &groups[i]
		g.count()
		g.Pattern, g.Source = r.patternOf(f, g.faults), r.sourceOf(f, *g)
	}
	if f.Kind != Suspects {
		slices.SortStableFunc(groups, func(a, b Group) int { return cmp.Or(cmp.Compare(b.Pages, a.Pages), cmp.Compare(b.Count, a.Count)) })
	}
	return groups
}

// partOf calls a style sheet a template, as the place names the sheet itself.
func partOf(fix *findings.Fix) findings.Part {
	if fix.Part == "style sheet" {
		return "template"
	}
	return fix.Part
}

// fixesOf returns the fix for each URL that breaks a rule.
func (r *Run) fixesOf(rule *rules.Rule) map[string]*findings.Fix {
	fixes := map[string]*findings.Fix{}
	for _, fix := range r.Result.Fixes {
		for _, c := range fix.Clears {
			if c.Rule != rule {
				continue
			}
			for _, v := range c.Pages {
				fixes[r.Graph.URL(v)] = fix
			}
			for _, fault := range c.Targets {
				fixes[fault.URL] = fix
			}
		}
	}
	return fixes
}

// All returns the whole of a finding as one group.
func (f *Finding) All() Group {
	g := Group{faults: f.faults}
	g.count()
	return g
}

func (g *Group) count() {
	g.Count, g.Pages = len(g.faults), pagesOf(g.faults)
	for _, f := range prose.First(g.faults, maxExamples) {
		g.Examples = append(g.Examples, f.URL)
	}
}

// sourceOf reads one page.
func (r *Run) sourceOf(f *Finding, g Group) *Source {
	fault := g.faults[0]
	if f.evidence == nil || len(fault.Pages) == 0 {
		return nil
	}
	page := slices.MinFunc(fault.Pages, r.Result.ByPath)
	if !f.ByLink {
		page = fault.Pages[0]
	}
	evidence := f.evidence(fault, page)
	if len(evidence) == 0 && !f.ByLink {
		return nil
	}
	return &Source{Part: g.part, Page: r.Graph.URL(page), Place: r.firstPlace(page, evidence)}
}

// SectionOf returns the section of a listed vertex, and nil for any other.
func (r *Run) SectionOf(v Vertex) *urlshape.Section {
	if r.Result.Kinds == nil || v == sitegraph.None || !r.Graph.IsListed(v) {
		return nil
	}
	return r.Result.Kinds.Of(v)
}

// patternOf is the section that all of some faulty pages are in, or else the end or the beginning that their URLs share.
func (r *Run) patternOf(f *Finding, faults []rules.Fault) string {
	section := r.SectionOf(faults[0].Vertex)
	isOutside := func(fault rules.Fault) bool { return r.SectionOf(fault.Vertex) != section }
	if !f.ByLink && section != nil && f.Count > maxExamples && !slices.ContainsFunc(faults, isOutside) {
		return section.Pattern
	}
	if len(faults) == 1 {
		return ""
	}
	example := r.Result.Short(faults[0].URL)
	start, end := example, example[max(0, strings.LastIndexAny(strings.TrimSuffix(example, "/"), "/#")):]
	for _, fault := range faults[1:] {
		url := r.Result.Short(fault.URL)
		for !strings.HasPrefix(url, start) {
			start = start[:len(start)-1]
		}
		if !strings.HasSuffix(url, end) {
			end = ""
		}
	}
	start = start[:strings.LastIndexAny(start, "/?#")+1]
	switch {
	case end != "" && !strings.HasPrefix(end, "/index."):
		return "*" + end
	case len(start) > 1 && !strings.HasSuffix(start, "://"):
		return start + "*"
	}
	return ""
}
