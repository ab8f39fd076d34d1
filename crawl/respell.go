package crawl

import "slices"

// respelled returns p with each of its URLs as spell gives it, and merges the
// links that then agree. It changes nothing that p shares with another Page.
func (p Page) respelled(spell func(url string) string) Page {
	p.Canonical = spell(p.Canonical)
	if p.Location = spell(p.Location); p.Location == p.URL {
		p.Location = ""
	}
	if p.Details != nil {
		d := *p.Details
		d.Assets, _ = respell(d.Assets, func(a *Asset) *string { return &a.URL }, spell)
		d.FragmentLinks, _ = respell(d.FragmentLinks, func(l *FragmentLink) *string { return &l.URL }, spell)
		d.SharingImages, _ = respell(d.SharingImages, func(a *Asset) *string { return &a.URL }, spell)
		for _, urls := range []*[]string{&d.Breadcrumbs, &d.Options, &d.RedLinks} {
			*urls, _ = respell(*urls, func(url *string) *string { return url }, spell)
		}
		for _, relations := range []*[]Relation{&d.Canonicals, &d.Alternates, &d.Related} {
			*relations, _ = respell(*relations, func(r *Relation) *string { return &r.URL }, spell)
		}
		p.Details = &d
	}
	var changed bool
	if p.Links, changed = respell(p.Links, func(l *Link) *string { return &l.URL }, spell); changed {
		return p.withLinksMerged()
	}
	return p
}

// respell copies items if any of their URLs changes, and reports whether one did.
func respell[T any](items []T, url func(*T) *string, spell func(string) string) (_ []T, changed bool) {
	var from, to string // neighbours often have one URL
	for i := range items {
		if next := *url(&items[i]); next != from {
			from, to = next, spell(next)
		}
		if to == from {
			continue
		}
		if !changed {
			items, changed = slices.Clone(items), true
		}
		*url(&items[i]) = to
	}
	return items, changed
}

// withLinksMerged restores what Page promises of its Links, and keeps their positions and occurrences in step.
func (p Page) withLinksMerged() Page {
	var merged []Link
	var positions []Position
	seen := make(map[Link]int32, len(p.Links))
	moved := make([]int32, len(p.Links))
	for i, link := range p.Links {
		key := link
		key.Anchor = ""
		first, known := seen[key]
		switch {
		case link.URL == p.URL:
			first = -1
		case !known:
			first = int32(len(merged))
			seen[key] = first
			merged, positions = append(merged, link), append(positions, p.LinkPosition(i))
		case merged[first].Anchor == "":
			merged[first].Anchor = link.Anchor
		}
		moved[i] = first
	}
	if p.Details != nil && len(merged) < len(p.Links) {
		d := *p.Details
		d.LinkPositions, d.Repeats = positions, p.repeatsAfterMerge(moved, len(merged))
		p.Details = &d
	}
	p.Links = merged
	return p
}
