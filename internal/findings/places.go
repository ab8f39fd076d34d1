package findings

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// maxPagesPlaced is the most pages of one fault whose places are looked up. A
// fault on more pages than that comes from a template.
const maxPagesPlaced = 100

// Gravity orders severities: a graver one has a greater number.
func Gravity(s result.Severity) int {
	return slices.Index([]result.Severity{result.Notice, result.Warning, result.Error}, s)
}

// A Part is a part of a page that many pages share, in an owner's words.
type Part string

var parts = map[crawl.Region]Part{
	crawl.RegionNav: "navigation", crawl.RegionHeader: "header", crawl.RegionFooter: "footer", crawl.RegionAside: "sidebar",
}

// PartOf returns the shared part of a page that holds a piece of evidence. It is
// empty if the evidence lies in the page's own content.
func PartOf(e rules.Evidence) Part { return parts[e.Region] }

// InTemplate reports whether a piece of evidence lies in something that pages
// share: one of their parts, or a style sheet.
func InTemplate(e rules.Evidence) bool { return PartOf(e) != "" || e.Sheet != "" }

// Placed returns the first faults of a check, each with its places.
func (r *Run) Placed(c *Check, most int) []result.Fault {
	var placed []result.Fault
	for _, f := range first(r.Faults(c), most) {
		placed = append(placed, r.Place(c.Rule, f, nil))
	}
	return placed
}

// Place looks up where the pages of a fault have it. If skip is not nil, it says
// which evidence to leave out.
func (r *Run) Place(rule *rules.Rule, f rules.Fault, skip func(page Vertex, e rules.Evidence) bool) result.Fault {
	placed := result.Fault{Rule: rule.Name, Severity: rule.Severity, URL: f.URL, Detail: f.Detail, Pages: max(1, len(f.Pages))}
	if len(f.Pages) == 0 {
		placed.Places = r.placesIn(sitegraph.None, f, nil)
		return placed
	}
	seen := map[result.Place]bool{} // many pages may share one style sheet
	for _, page := range first(slices.SortedFunc(slices.Values(f.Pages), r.ByPath), maxPagesPlaced) {
		evidence := r.Details.Evidence(rule, f, page)
		if skip != nil {
			evidence = slices.DeleteFunc(slices.Clone(evidence), func(e rules.Evidence) bool { return skip(page, e) })
		}
		for _, place := range r.placesIn(page, f, evidence) {
			if !seen[place] {
				placed.Places, seen[place] = append(placed.Places, place), true
			}
		}
	}
	return placed
}

// placesIn turns the evidence in one page into places, from top to bottom. With
// no evidence, the place is the page as a whole.
func (r *Run) placesIn(page Vertex, f rules.Fault, evidence []rules.Evidence) []result.Place {
	url := f.URL
	if page != sitegraph.None {
		url = r.Graph.URL(page)
	}
	if len(evidence) == 0 {
		return []result.Place{{Page: url, File: r.File(url)}}
	}
	places := make([]result.Place, len(evidence))
	for i, e := range evidence {
		holder := cmp.Or(e.Sheet, url)
		places[i] = result.Place{Page: holder, File: r.File(holder), Line: int(e.Position.Line), Column: int(e.Position.Column), Detail: e.Detail}
		if e.Target != f.URL && !strings.Contains(e.Detail, e.Target) {
			places[i].Detail = strings.TrimSuffix(e.Target+": "+e.Detail, ": ")
		}
	}
	slices.SortStableFunc(places, func(a, b result.Place) int {
		return cmp.Or(strings.Compare(a.Page, b.Page), a.Line-b.Line, a.Column-b.Column)
	})
	return places
}

// ByPath orders vertices by their paths.
func (r *Run) ByPath(a, b Vertex) int { return strings.Compare(r.Graph.Path(a), r.Graph.Path(b)) }

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }
