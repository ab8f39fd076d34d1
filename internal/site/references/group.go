package references

import (
	"iter"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Group is either the site's own assets or the URLs on other sites.
type Group struct {
	*Resources
	external bool
}

// OnSite returns the site's own assets.
func (x *Resources) OnSite() Group { return Group{x, false} }

// OffSite returns the URLs on other sites.
func (x *Resources) OffSite() Group { return Group{x, true} }

func (g Group) holds(r id) bool { return g.all[r].external == g.external && g.all[r].referrers > 0 }

// Count is the number that are broken. settled reports whether, of all that the
// consulted pages lead to, no others can be but those that are [Group.Unknown].
func (g Group) Count() (count int, settled bool) {
	settled = len(g.blind) == 0
	for i := range g.all {
		r := id(i)
		if g.all[r].referrers == 0 {
			continue
		}
		state, _ := g.state(r)
		hidesMore := g.all[r].isSheet && !g.all[r].external && (state == Open || state == Unknown)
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
	if !checked || external != g.external {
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

// Faults returns those that are broken. A page refers to all that its style sheets do.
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
	leadsTo := make([][]int, len(g.all)) // the faults of each resource, once it has been looked at
	for turn, page := range g.Graph.Pages() {
		for _, r := range g.ofPage.of(turn) {
			if leadsTo[r] == nil {
				leadsTo[r] = []int{}
				for _, loaded := range g.withLoads(r) {
					if i, ok := faultOf[loaded]; ok {
						leadsTo[r] = append(leadsTo[r], i)
					}
				}
			}
			for _, i := range leadsTo[r] {
				if pages := faults[i].Pages; len(pages) == 0 || pages[len(pages)-1] != page.Vertex {
					faults[i].Pages = append(faults[i].Pages, page.Vertex)
				}
			}
		}
	}
	return faults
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

// Places returns where a consulted page, or else one of its style sheets, names a URL.
func (x *Resources) Places(url string, v sitegraph.Vertex, page *crawl.Page) []Place {
	want := x.find(url)
	if want == noResource {
		return nil
	}
	named := x.ofPage.of(x.Graph.Turn(v))
	if _, found := slices.BinarySearch(named, want); found {
		return x.placesIn(page, want)
	}
	for _, r := range x.withLoads(named...) {
		if end := x.end(r); end != noResource && slices.Contains(x.all[end].loads, want) {
			places := x.placesIn(x.Read(x.all[end].url), want)
			for i := range places {
				places[i].Sheet = x.all[end].url
			}
			return places
		}
	}
	return nil
}

func (x *Resources) placesIn(p *crawl.Page, want id) (places []Place) {
	if p.Details != nil {
		for _, asset := range p.Details.Assets {
			if x.find(asset.URL) == want {
				places = append(places, Place{Region: asset.Region, Position: asset.Position})
			}
		}
	}
	for i, link := range p.Links {
		if x.all[want].external && x.find(link.URL) == want {
			places = append(places, Place{Anchor: strings.Clone(link.Anchor), Region: link.Region, Position: p.LinkPosition(i)})
		}
	}
	return places
}

// BrokenIn returns the broken assets of the site's own that a page names.
func (x *Resources) BrokenIn(p *crawl.Page) (broken []Mention) {
	for _, asset := range p.Details.Assets {
		if r := x.find(asset.URL); r != noResource && !x.all[r].external {
			if state, reason := x.state(r); state == Broken {
				broken = append(broken, Mention{x.all[r].url, reason, Place{Region: asset.Region, Position: asset.Position}})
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
