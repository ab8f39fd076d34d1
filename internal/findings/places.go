package findings

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/input/sourcetree"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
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
	for _, f := range prose.First(r.Faults(c), most) {
		placed = append(placed, r.Place(c.Rule, f, nil))
	}
	return placed
}

// Place looks up where the pages of a fault have it. If skip is not nil, it says
// which evidence to leave out.
func (r *Run) Place(rule *rules.Rule, f rules.Fault, skip func(page Vertex, e rules.Evidence) bool) result.Fault {
	placed := result.Fault{Rule: rule.Name, Severity: rule.Severity, URL: f.URL, Detail: f.Detail, Pages: max(1, len(f.Pages))}
	if len(f.Pages) == 0 {
		placed.Places = r.PlacesIn(sitegraph.None, f, nil)
		return placed
	}
	seen := map[result.Place]bool{} // many pages may share one style sheet
	for _, page := range slices.SortedFunc(slices.Values(prose.First(f.Pages, maxPagesPlaced)), r.ByPath) {
		evidence := r.Details.Evidence(rule, f, page)
		for i, place := range r.PlacesIn(page, f, evidence) {
			if !seen[place] && (skip == nil || i >= len(evidence) || !skip(page, evidence[i])) {
				placed.Places, seen[place] = append(placed.Places, place), true
			}
		}
	}
	if len(placed.Places) == 0 {
		placed.Places = r.PlacesIn(f.Pages[0], f, nil)
	}
	slices.SortStableFunc(placed.Places, func(a, b result.Place) int {
		return cmp.Or(strings.Compare(a.Page, b.Page), a.Line-b.Line, a.Column-b.Column)
	})
	return placed
}

// PlacesIn turns each piece of evidence in a page into a place. With no evidence, the
// place is the page as a whole. Texts are copied, as they would keep the whole page in memory.
func (r *Run) PlacesIn(page Vertex, f rules.Fault, evidence []rules.Evidence) []result.Place {
	url := f.URL
	if page != sitegraph.None {
		url = r.Graph.URL(page)
	}
	if len(evidence) == 0 {
		place := result.Place{Page: url, File: r.File(url)}
		if page != sitegraph.None && place.File != "" {
			place.Source = r.SourceTree.SourceOf(place.File)
		}
		return []result.Place{place}
	}
	places := make([]result.Place, len(evidence))
	for i, e := range evidence {
		holder := strings.Clone(cmp.Or(e.Sheet, url))
		places[i] = result.Place{
			Page: holder, File: r.File(holder), Line: int(e.Position.Line), Column: int(e.Position.Column),
			Detail: strings.Clone(e.Detail), Target: strings.Clone(e.Target), Anchor: strings.Clone(e.Anchor), Sheet: strings.Clone(e.Sheet),
		}
	}
	if r.SourceTree != nil {
		r.findSources(places, evidence)
	}
	return places
}

// findSources looks for the references of one page in the files that it was built from.
func (r *Run) findSources(places []result.Place, evidence []rules.Evidence) {
	type reference struct {
		file, target string
		shared       bool
	}
	alike := map[reference][]int{}
	for i, place := range places {
		if place.File != "" && place.Target != "" && place.Sheet == "" && place.Line > 0 {
			key := reference{place.File, place.Target, InTemplate(evidence[i])}
			alike[key] = append(alike[key], i)
		}
	}
	for key, at := range alike {
		slices.SortFunc(at, func(a, b int) int { return cmp.Or(places[a].Line-places[b].Line, places[a].Column-places[b].Column) })
		wanted := sourcetree.Reference{Page: key.file, Target: r.Short(key.target), Base: r.Short(r.Root), InTemplate: key.shared}
		for _, i := range at {
			wanted.Anchors = append(wanted.Anchors, places[i].Anchor)
		}
		for n, found := range r.SourceTree.Locate(wanted) {
			places[at[n]].Source, places[at[n]].SourceLine = found.File, found.Line
		}
	}
}

// ByPath orders vertices by their paths.
func (r *Run) ByPath(a, b Vertex) int { return strings.Compare(r.Graph.Path(a), r.Graph.Path(b)) }

// PlacesOf returns the first few places of a fix. They come from as many pages as it takes.
func (r *Run) PlacesOf(fix *Fix, most int) (places []result.Place) {
	lead := fix.Clears[0]
	for _, f := range slices.Concat(r.OwnFaults(prose.First(lead.Pages, most)), prose.First(lead.Targets, most)) {
		if len(places) >= most {
			break
		}
		// A page near home is the best example.
		if len(f.Pages) > most {
			f.Pages = prose.First(slices.SortedFunc(slices.Values(prose.First(f.Pages, maxPagesPlaced)), r.ByDepth), most)
		}
		places = append(places, r.Place(lead.Rule, f, nil).Places...)
	}
	return prose.First(places, most)
}

// ByDepth orders vertices by their depth, and then by path. Those with no known path come last.
func (r *Run) ByDepth(a, b Vertex) int {
	depth := r.Graph.Depths().Depth
	return cmp.Or(cmp.Compare(uint32(depth[a]), uint32(depth[b])), r.ByPath(a, b))
}
