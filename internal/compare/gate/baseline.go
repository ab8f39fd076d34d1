package gate

import (
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Baseline is the faults of one run, and how much that run saw.
type Baseline struct {
	// Links is the view of the links that the run had.
	Links string
	lines []line
	coverage
}

// A line is one fault that is known.
type line struct {
	rule string
	// target is what is referred to. It is empty for a fault of the page itself.
	target string
	// where is a page, a pattern of pages, or inTemplate.
	where string
	// except has the pages and patterns under where that lacked the fault, parted by spaces.
	except string
}

// inTemplate stands for any page's nav, header, footer or aside.
const inTemplate = "template"

func (l line) String() string {
	words := []string{l.rule}
	if l.target != "" {
		words = append(words, l.target, "in")
	}
	if words = append(words, l.where); l.except != "" {
		words = append(words, "except", l.except)
	}
	return strings.Join(words, " ")
}

// Len is the number of faults, each of which is a line of the file.
func (b *Baseline) Len() int { return len(b.lines) }

// Partial reports whether the baseline's run left a part of the site unread.
func (b *Baseline) Partial() bool { return b.extent != wholeSite }

// Record returns the baseline of a run.
func Record(run *findings.Run) *Baseline {
	b := &Baseline{Links: strings.Join(strings.Fields(run.Links), " "), coverage: coverageOf(run)}
	pages := newPageIndex(run)
	byText := map[string]line{}
	for _, t := range recorded(run) {
		for _, l := range linesOf(t, pages) {
			byText[l.String()] = l
		}
	}
	for _, text := range slices.Sorted(maps.Keys(byText)) {
		b.lines = append(b.lines, byText[text])
	}
	return b
}

// recorded leaves out the rules that only count the pages with another's faults.
func recorded(run *findings.Run) []*findings.Check {
	return slices.DeleteFunc(slices.Clone(run.Checks), func(c *findings.Check) bool { return c.Rule.Carries != nil })
}

// An occurrence is one fault in one page.
type occurrence struct {
	fault *rules.Fault
	// page is None for a fault that no page carries.
	page sitegraph.Vertex
	// target and where are as in its line.
	target, where string
	// sheetPages is the number of pages that have the fault only through a style sheet.
	// One occurrence stands for them all, and naming then has the other pages.
	sheetPages int
	naming     map[sitegraph.Vertex]bool
}

// occurrencesOf returns those of one rule, in order of the faults' URLs.
func occurrencesOf(run *findings.Run, t *findings.Check) []occurrence {
	var all []occurrence
	names, faults := namesOf(run), run.Faults(t)
	naming := pagesNaming(run, t)
	for i := range faults {
		f, target := &faults[i], ""
		if len(f.Pages) == 0 {
			all = append(all, occurrence{fault: f, page: sitegraph.None, where: names.name(f.URL)})
		}
		if t.Rule.Targets != nil {
			target = names.name(f.URL)
		}
		pages := f.Pages
		if loadsThroughSheets(t.Rule) {
			own := naming[run.Scope.Key(f.URL)]
			pages = slices.Sorted(maps.Keys(own))
			if i := slices.IndexFunc(f.Pages, func(v sitegraph.Vertex) bool { return !own[v] }); i >= 0 {
				all = append(all, occurrence{f, f.Pages[i], target, names.name(run.Graph.URL(f.Pages[i])), len(f.Pages) - len(own), own})
			}
		}
		for _, page := range pages {
			o := occurrence{fault: f, page: page, target: target, where: names.name(run.Graph.URL(page))}
			if fragment, ok := strings.CutPrefix(target, o.where+"#"); ok {
				o.target = ownFragment + fragment
			}
			all = append(all, o)
		}
	}
	return all
}

func loadsThroughSheets(rule *rules.Rule) bool {
	return rule == rules.BrokenAssets || rule == rules.BrokenExternal
}

// pagesNaming returns, for each fault of such a rule, the pages that name it themselves.
func pagesNaming(run *findings.Run, t *findings.Check) map[string]map[sitegraph.Vertex]bool {
	if !loadsThroughSheets(t.Rule) || len(t.Targets) == 0 {
		return nil
	}
	s, naming := sourceOf(run), map[string]map[sitegraph.Vertex]bool{}
	for _, f := range t.Targets {
		naming[run.Scope.Key(f.URL)] = map[sitegraph.Vertex]bool{}
	}
	for _, p := range run.Graph.Pages() {
		if p.Outcome != crawl.HTML && !p.Moved {
			continue
		}
		for _, ref := range s.references(run.Details.Page(p.Vertex)) {
			if pages := naming[run.Scope.Key(ref.URL)]; pages != nil && ref.Rule == t.Rule {
				pages[p.Vertex] = true
			}
		}
	}
	return naming
}

func (o occurrence) evidence(run *findings.Run, rule *rules.Rule) []rules.Evidence {
	if o.page == sitegraph.None {
		return nil
	}
	return run.Details.Evidence(rule, *o.fault, o.page)
}

// templateTarget names what a piece of evidence refers to, if it lies outside the content or in a style sheet.
// A page's own fragment is no such target: the same link may be sound in other pages, until they lose the id.
func (o occurrence) templateTarget(names namer, e rules.Evidence) string {
	switch {
	case !findings.InTemplate(e), o.target == "" && e.Target == "", strings.HasPrefix(o.target, ownFragment):
		return ""
	case o.target != "":
		return o.target
	}
	return names.name(e.Target)
}
