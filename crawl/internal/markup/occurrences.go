package markup

import "slices"

// none is the index in an Occurrence of what it is not.
const none = -1

// uses counts, up to two, the occurrences of each link and asset of a page.
type uses struct{ links, assets []uint8 }

// dropSingleOccurrences keeps only the occurrences that the links and the assets do not tell by themselves.
func (b *builder) dropSingleOccurrences() {
	u := &b.uses
	u.links = append(u.links[:0], make([]uint8, len(b.links))...)
	u.assets = append(u.assets[:0], make([]uint8, b.assets)...)
	for i := range b.occurrences {
		o := &b.occurrences[i]
		switch {
		case o.Asset != none:
			u.assets[o.Asset] = min(2, u.assets[o.Asset]+1)
		case o.Link != none && o.Fragment != none: // a fragment link has no text of its own
			u.links[o.Link] = 2
		case o.Link != none:
			u.links[o.Link] = min(2, u.links[o.Link]+1)
		}
	}
	b.occurrences = slices.DeleteFunc(b.occurrences, func(o Occurrence) bool {
		return o.Asset != none && u.assets[o.Asset] == 1 || o.Link != none && u.links[o.Link] == 1
	})
}
