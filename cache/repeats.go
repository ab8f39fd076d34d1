package cache

import "github.com/linksonde/linksonde/crawl"

// The first byte of a stored occurrence holds its region in three bits, and these flags.
const (
	hasLink = 8 << iota
	hasFragment
	hasAsset
	// atFirst is set if it lies where its fragment link, or else its link or its asset, is said to.
	atFirst
	// sameText is set if its text is that of its link.
	sameText
)

// repeats codes a page's occurrences. Most agree with the first of their kind in place or in text, and take three bytes.
func (c *coder) repeats(links []crawl.Link, d *crawl.Details) {
	var last crawl.Occurrence // the latest of each index, and the latest position
	for i := range count(c, &d.Repeats) {
		o := &d.Repeats[i]
		var flags byte
		if !c.reading {
			first, text := firstOf(o, links, d)
			flags = byte(o.Region)&threeBits | bit(o.Link >= 0, hasLink) | bit(o.Fragment >= 0, hasFragment) | bit(o.Asset >= 0, hasAsset) |
				bit(o.Position == first, atFirst) | bit(o.Anchor == text, sameText)
		}
		c.byte(&flags)
		c.index(&o.Link, &last.Link, flags&hasLink != 0)
		c.index(&o.Fragment, &last.Fragment, flags&hasFragment != 0)
		c.index(&o.Asset, &last.Asset, flags&hasAsset != 0)
		if c.reading {
			o.Region = crawl.Region(flags & threeBits)
			o.Position, o.Anchor = firstOf(o, links, d)
		}
		if flags&atFirst == 0 {
			c.step(&o.Position.Line, last.Position.Line)
			c.step(&o.Position.Column, 0)
		}
		if flags&sameText == 0 {
			c.anchor(o, d)
		}
		last.Position = o.Position
	}
}

// anchor front-codes a text against its fragment, which in a manual it often starts like.
func (c *coder) anchor(o *crawl.Occurrence, d *crawl.Details) {
	fragment := ""
	if holds(d.FragmentLinks, o.Fragment) {
		fragment = d.FragmentLinks[o.Fragment].Fragment
	}
	c.strings(1, fragment, func(int) *string { return &o.Anchor })
}

func (c *coder) index(n, last *int32, present bool) {
	if present {
		c.step(n, *last)
		*last = *n
	} else if c.reading {
		*n = -1
	}
}

// firstOf returns the position and the text that the page's lists give for an occurrence.
func firstOf(o *crawl.Occurrence, links []crawl.Link, d *crawl.Details) (at crawl.Position, text string) {
	if holds(links, o.Link) && holds(d.LinkPositions, o.Link) {
		at, text = d.LinkPositions[o.Link], links[o.Link].Anchor
	}
	if holds(d.FragmentLinks, o.Fragment) {
		at = d.FragmentLinks[o.Fragment].Position
	}
	if holds(d.Assets, o.Asset) {
		at = d.Assets[o.Asset].Position
	}
	return at, text
}

func holds[T any](list []T, i int32) bool { return i >= 0 && int(i) < len(list) }
