package crawl

import (
	"cmp"
	"slices"
)

// An Occurrence is one place where a page has a link or an asset.
type Occurrence struct {
	// Link, Fragment and Asset are indexes in the page's Links, FragmentLinks and
	// Assets, or -1. A link to a fragment of another page has the first two.
	Link, Fragment, Asset int32
	Region                Region
	Position              Position
	// Anchor is the text of this very link, as in [Link].
	Anchor string `json:",omitempty"`
}

// Occurrences returns every place where p has a link, a fragment link or an asset, in
// document order. A page from cache format 1 or 2 has only the first place of each.
func (p Page) Occurrences() []Occurrence {
	d := cmp.Or(p.Details, &Details{})
	all := slices.Clone(d.Repeats)
	links, fragments, assets := make([]bool, len(p.Links)), make([]bool, len(d.FragmentLinks)), make([]bool, len(d.Assets))
	for _, o := range d.Repeats {
		mark(links, o.Link)
		mark(fragments, o.Fragment)
		mark(assets, o.Asset)
	}
	for i := range p.Links {
		if !links[i] {
			all = append(all, p.firstOccurrence(i))
		}
	}
	for i, link := range d.FragmentLinks {
		if !fragments[i] {
			all = append(all, Occurrence{Link: -1, Fragment: int32(i), Asset: -1, Region: link.Region, Position: link.Position})
		}
	}
	for i, asset := range d.Assets {
		if !assets[i] {
			all = append(all, Occurrence{Link: -1, Fragment: -1, Asset: int32(i), Region: asset.Region, Position: asset.Position})
		}
	}
	slices.SortStableFunc(all, func(a, b Occurrence) int {
		return cmp.Or(cmp.Compare(a.Position.Line, b.Position.Line), cmp.Compare(a.Position.Column, b.Position.Column))
	})
	return all
}

func mark(set []bool, i int32) {
	if i >= 0 {
		set[i] = true
	}
}

func (p Page) firstOccurrence(link int) Occurrence {
	l := &p.Links[link]
	return Occurrence{Link: int32(link), Fragment: -1, Asset: -1, Region: l.Region, Position: p.LinkPosition(link), Anchor: l.Anchor}
}

// repeatsAfterMerge returns the Repeats for a list of so many links, in which link i is now moved[i], or is gone.
func (p Page) repeatsAfterMerge(moved []int32, links int) []Occurrence {
	sources, repeated := make([]int, links), make([]bool, len(moved))
	for _, to := range moved {
		if to >= 0 {
			sources[to]++
		}
	}
	var repeats []Occurrence
	for _, o := range p.Details.Repeats {
		if o.Link >= 0 {
			repeated[o.Link], o.Link = true, moved[o.Link]
		}
		if max(o.Link, o.Fragment, o.Asset) >= 0 {
			repeats = append(repeats, o)
		}
	}
	for i, to := range moved {
		if to >= 0 && sources[to] > 1 && !repeated[i] {
			o := p.firstOccurrence(i)
			o.Link = to
			repeats = append(repeats, o)
		}
	}
	return repeats
}
