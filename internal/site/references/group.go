package references

import (
	"fmt"
	"iter"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Group is the site's own assets, the URLs on other sites, or the sharing images.
type Group struct {
	*Resources
	external, sharing bool
}

// OnSite returns the site's own assets.
func (x *Resources) OnSite() Group { return Group{Resources: x} }

// OffSite returns the URLs on other sites.
func (x *Resources) OffSite() Group { return Group{Resources: x, external: true} }

// SharingImages returns the images that pages offer to those who share them.
func (x *Resources) SharingImages() Group { return Group{Resources: x, sharing: true} }

func (g Group) holds(r id) bool {
	if g.sharing {
		return g.all[r].sharers > 0
	}
	return g.all[r].external == g.external && g.all[r].referrers > 0
}

// state is that of a resource as the group uses it.
func (g Group) state(r id) (_ State, reason string) {
	if end := g.end(r); g.sharing && end != noResource && g.all[end].isPage {
		return Broken, answersWithPage
	}
	return g.Resources.state(r)
}

// Count is the number that are broken. settled reports whether, of all that the
// consulted pages lead to, no others can be but those that are [Group.Unknown].
func (g Group) Count() (count int, settled bool) {
	settled = len(g.blind) == 0
	for i := range g.all {
		r := id(i)
		if g.all[r].referrers == 0 && !g.holds(r) {
			continue
		}
		state, _ := g.state(r)
		hidesMore := !g.sharing && g.all[r].isSheet && !g.all[r].external && (state == Open || state == Unknown)
		settled = settled && !hidesMore && (!g.holds(r) || state != Open)
		if g.holds(r) && state == Broken {
			count++
		}
	}
	return count, settled
}

// Unknown returns those that gave no clear answer, with the reasons.
func (g Group) Unknown() (unknown result.Examples) {
	for r := range id(len(g.all)) {
		if g.holds(r) {
			if state, reason := g.state(r); state == Unknown {
				unknown.AddWithReason(g.all[r].url, reason)
			}
		}
	}
	return unknown
}

// State is that of a URL, which may come from another run. named is false if nothing consulted names it.
func (g Group) State(written string) (state State, named bool) {
	url, _, external, checked := g.spell(written)
	if !checked || external != g.external && !g.sharing {
		if g.Allow != nil && g.Allow(url) {
			return Good, true
		}
		return Unknown, true
	}
	if r := g.find(g.Scope.Key(url)); r != noResource && g.holds(r) {
		state, _ = g.state(r)
		return state, true
	}
	return Open, false
}

// Faults returns those that are broken. A page refers to all that its style sheets
// do. Faults that have the same pages may share that list.
func (g Group) Faults() []Fault {
	var faults []Fault
	faultOf := map[id]int{}
	for r := range id(len(g.all)) {
		if state, reason := g.state(r); g.holds(r) && state == Broken {
			faultOf[r] = len(faults)
			faults = append(faults, Fault{URL: g.all[r].url, Reason: reason})
		}
	}
	if len(faults) == 0 {
		return nil
	}
	pagesOf, ways := g.waysTo(faultOf)
	merged := map[string][]sitegraph.Vertex{}
	for i, roots := range ways {
		key := fmt.Sprint(roots)
		if merged[key] == nil {
			var pages []sitegraph.Vertex
			for _, r := range roots {
				pages = append(pages, pagesOf[r]...)
			}
			slices.SortFunc(pages, func(a, b sitegraph.Vertex) int { return g.Graph.Turn(a) - g.Graph.Turn(b) })
			merged[key] = slices.Clip(slices.Compact(pages))
		}
		faults[i].Pages = merged[key]
	}
	return faults
}

// waysTo returns for each fault the resources that lead to it and that pages name, and those pages.
func (g Group) waysTo(faultOf map[id]int) (pagesOf map[id][]sitegraph.Vertex, ways [][]id) {
	pagesOf, ways = map[id][]sitegraph.Vertex{}, make([][]id, len(faultOf))
	seen, leads := make([]bool, len(g.all)), make([]bool, len(g.all))
	for turn, page := range g.Graph.Pages() {
		for _, r := range g.namedBy(turn) {
			if !seen[r] {
				seen[r] = true
				for _, loaded := range g.withLoads(r) {
					if i, ok := faultOf[loaded]; ok {
						ways[i], leads[r] = append(ways[i], r), true
					}
				}
			}
			if leads[r] {
				pagesOf[r] = append(pagesOf[r], page.Vertex)
			}
		}
	}
	return pagesOf, ways
}

// namedBy returns what the page of a turn refers to, other than through its style sheets.
func (g Group) namedBy(turn int) []id {
	if g.sharing {
		return g.shared.of(turn)
	}
	if bundle, ok := g.variables.bundleOf[turn]; ok {
		return append(slices.Clip(g.ofPage.of(turn)), bundle)
	}
	return g.ofPage.of(turn)
}

// withLoads returns some resources with all that they load, through any number of imports.
func (x *Resources) withLoads(from ...id) []id {
	found := slices.Clone(from)
	var seen map[id]bool // the style sheets that have been opened
	for i := 0; i < len(found); i++ {
		if end := x.end(found[i]); end != noResource && len(x.all[end].loads) > 0 && !seen[end] {
			if seen == nil {
				seen = map[id]bool{}
			}
			seen[end], found = true, append(found, x.all[end].loads...)
		}
	}
	return found
}

// Places returns each place where a consulted page, or else one of its style sheets, names a URL.
func (g Group) Places(url string, v sitegraph.Vertex) (places []Place) {
	want, turn := g.find(url), g.Graph.Turn(v)
	if want == noResource {
		return nil
	}
	if g.sharing {
		for _, image := range g.Read(g.Graph.URL(v)).Details.SharingImages {
			if g.find(image.URL) == want {
				places = append(places, Place{Position: image.Position})
			}
		}
		return places
	}
	if _, found := slices.BinarySearch(g.ofPage.of(turn), want); found {
		places = g.placesIn(g.Graph.URL(v))[want]
		if len(places) == 0 { // it redirects there
			return []Place{{Since: secondRevision}}
		}
		return places
	}
	sheets, _ := g.sheetsOf(turn)
	for _, sheet := range sheets {
		if _, found := slices.BinarySearch(g.all[sheet].loads, want); found {
			places = slices.Clone(g.placesIn(g.all[sheet].url)[want])
			for i := range places {
				places[i].Sheet = g.all[sheet].url
			}
			return places
		}
	}
	if bundle, ok := g.variables.bundleOf[turn]; ok {
		return g.variables.places[[2]id{bundle, want}]
	}
	return nil
}

// placesIn returns where a page or a style sheet names the resources that are broken.
func (x *Resources) placesIn(url string) map[id][]Place {
	return x.places.of(url, x.Read, func(p *crawl.Page, o crawl.Occurrence) (id, bool) {
		r := noResource
		if o.Asset >= 0 {
			r = x.find(p.Details.Assets[o.Asset].URL)
		} else if o.Link >= 0 && x.External {
			r = x.find(p.Links[o.Link].URL)
		}
		if r == noResource || o.Asset < 0 && !x.all[r].external {
			return r, false
		}
		state, _ := x.state(r)
		return r, state == Broken
	})
}

// BrokenIn returns each place where a page names a broken asset of the site's own.
func (x *Resources) BrokenIn(p *crawl.Page) (broken []Mention) {
	for _, o := range p.Occurrences() {
		if o.Asset < 0 {
			continue
		}
		if r := x.find(p.Details.Assets[o.Asset].URL); r != noResource && !x.all[r].external {
			if state, reason := x.state(r); state == Broken {
				broken = append(broken, Mention{x.all[r].url, reason, placeOf(p, o)})
			}
		}
	}
	return broken
}

// Unsettled yields those that are named, and neither good nor broken for sure.
func (g Group) Unsettled() iter.Seq[string] {
	return func(yield func(string) bool) {
		for r := range id(len(g.all)) {
			if state, _ := g.state(r); g.holds(r) && (state == Open || state == Unknown) && !yield(g.all[r].url) {
				return
			}
		}
	}
}
