package cache

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/linksonde/linksonde/crawl"
)

// A coder either appends the details of a page or reads them, so that one
// function gives their layout for both.
type coder struct {
	reading bool
	in      textDecoder
	out     []byte
	text    int // the length of the strings written
}

// appendDetails appends the length of the details' strings in four bytes, and the details.
func appendDetails(b []byte, p *crawl.Page) (_ []byte, text int) {
	c := coder{out: append(b, 0, 0, 0, 0)}
	c.details(p.URL, p.Details)
	c.thirdFormat(p.URL, p.Links, p.Details)
	binary.LittleEndian.PutUint32(c.out[len(b):], uint32(c.text))
	return c.out, c.text
}

func decodeDetails(b []byte, p *crawl.Page) (*crawl.Details, error) {
	if len(b) < 4 || binary.LittleEndian.Uint32(b) > maxPageText {
		return nil, errMalformed
	}
	c := coder{reading: true, in: newTextDecoder(b[4:], int(binary.LittleEndian.Uint32(b)))}
	d := new(crawl.Details)
	c.details(p.URL, d)
	if c.in.more() {
		c.thirdFormat(p.URL, p.Links, d)
	}
	return d, c.in.endText()
}

func (c *coder) details(url string, d *crawl.Details) {
	c.flags(&d.HasScript, &d.UpgradesHTTP, &d.HasH1)
	for _, digest := range [...]*uint64{&d.Digests.Title, &d.Digests.Description, &d.Digests.Content} {
		c.digest(digest)
	}
	for _, s := range [...]*string{&d.Lang, &d.Description, &d.Published} {
		c.string(s)
	}

	// A list is stored field by field, as like compresses best beside like.
	c.positions(count(c, &d.LinkPositions), func(i int) *crawl.Position { return &d.LinkPositions[i] })
	c.strings(count(c, &d.Targets), "", func(i int) *string { return &d.Targets[i] })
	c.strings(count(c, &d.Breadcrumbs), url, func(i int) *string { return &d.Breadcrumbs[i] })
	c.strings(count(c, &d.Generators), "", func(i int) *string { return &d.Generators[i] })

	c.assets(&d.Assets, url)

	n := count(c, &d.FragmentLinks)
	c.strings(n, url, func(i int) *string { return &d.FragmentLinks[i].URL })
	c.strings(n, "", func(i int) *string { return &d.FragmentLinks[i].Fragment })
	c.positions(n, func(i int) *crawl.Position { return &d.FragmentLinks[i].Position })
	for i := range d.FragmentLinks {
		c.byte((*uint8)(&d.FragmentLinks[i].Region))
	}

	for _, list := range [...]*[]crawl.Relation{&d.Canonicals, &d.Alternates, &d.Related} {
		c.relations(list, url)
	}
	for _, list := range [...]*[]crawl.Mark{&d.NoIndex, &d.ImagesWithoutAlt, &d.UnnamedLinks, &d.InvalidJSONLD} {
		c.marks(list, url)
	}

	c.positions(count(c, &d.Matches), func(i int) *crawl.Position { return &d.Matches[i].Position })
	for i := range d.Matches {
		c.string(&d.Matches[i].Selector)
		c.number(&d.Matches[i].Count)
	}
	c.headers(&d.Headers)
}

// thirdFormat codes what format 3 has added. It follows the details of format 2.
func (c *coder) thirdFormat(url string, links []crawl.Link, d *crawl.Details) {
	c.byte(&d.Revision)
	c.flags(&d.ReplacesFragment, &d.OnlyXMLLang)
	c.string(&d.Base)
	c.string(&d.ScriptRedirect)
	c.repeats(links, d)
	for _, list := range [...]*[]string{&d.ShadowTargets, &d.Options, &d.RedLinks, &d.UsedVariables} {
		c.strings(count(c, list), url, func(i int) *string { return &(*list)[i] })
	}
	c.assets(&d.SharingImages, url)
	for _, list := range [...]*[]crawl.Mark{&d.LocalAddresses, &d.BadAddresses, &d.Expired} {
		c.marks(list, url)
	}
	c.positions(count(c, &d.Variables), func(i int) *crawl.Position { return &d.Variables[i].Position })
	for i := range d.Variables {
		c.string(&d.Variables[i].Name)
		c.string(&d.Variables[i].Ref)
	}
	for _, assets := range [...][]crawl.Asset{d.Assets, d.SharingImages} {
		for i := range assets {
			c.byte(&assets[i].Since)
		}
	}
	for _, marks := range [...][]crawl.Mark{d.NoIndex, d.ImagesWithoutAlt, d.UnnamedLinks, d.InvalidJSONLD, d.LocalAddresses, d.BadAddresses, d.Expired} {
		for i := range marks {
			c.byte(&marks[i].Since)
		}
	}
}

func (c *coder) assets(list *[]crawl.Asset, url string) {
	n := count(c, list)
	c.strings(n, url, func(i int) *string { return &(*list)[i].URL })
	c.positions(n, func(i int) *crawl.Position { return &(*list)[i].Position })
	for i := range n {
		c.byte((*uint8)(&(*list)[i].Kind))
		c.byte((*uint8)(&(*list)[i].Region))
	}
}

func (c *coder) marks(list *[]crawl.Mark, url string) {
	n := count(c, list)
	c.strings(n, url, func(i int) *string { return &(*list)[i].Text })
	c.positions(n, func(i int) *crawl.Position { return &(*list)[i].Position })
}

func (c *coder) relations(list *[]crawl.Relation, url string) {
	n := count(c, list)
	c.strings(n, url, func(i int) *string { return &(*list)[i].URL })
	c.positions(n, func(i int) *crawl.Position { return &(*list)[i].Position })
	for i := range n {
		r := &(*list)[i]
		c.string(&r.Rel)
		c.string(&r.Lang)
		c.flags(&r.Relative, &r.InBody)
	}
}

// headers go in the order of their names, so that an unchanged page has an unchanged record.
func (c *coder) headers(headers *map[string]string) {
	names := slices.Sorted(maps.Keys(*headers))
	c.strings(count(c, &names), "", func(i int) *string { return &names[i] })
	if c.reading && len(names) > 0 {
		*headers = make(map[string]string, len(names))
	}
	for _, name := range names {
		value := (*headers)[name]
		if c.string(&value); c.reading {
			(*headers)[name] = value
		}
	}
}

// count codes the length of a list, and makes the list if it is being read.
func count[T any](c *coder, list *[]T) int {
	if !c.reading {
		c.out = appendInts(c.out, len(*list))
	} else if n := c.in.int(); n > len(c.in.data)-c.in.at { // no item takes less than a byte
		c.in.fail()
	} else if n > 0 {
		*list = make([]T, n)
	}
	return len(*list)
}

// strings front-codes each string against the one before.
func (c *coder) strings(n int, previous string, item func(int) *string) {
	for i := range n {
		s := item(i)
		if c.reading {
			*s = c.in.stringAfter(previous)
		} else {
			c.out, c.text = appendAfter(c.out, previous, *s), c.text+len(*s)
		}
		previous = *s
	}
}

// positions codes each line as the step from the one before, and so the column if the line is the same.
func (c *coder) positions(n int, item func(int) *crawl.Position) {
	var previous crawl.Position
	for i := range n {
		p := item(i)
		if c.step(&p.Line, previous.Line); p.Line != previous.Line {
			previous.Column = 0
		}
		c.step(&p.Column, previous.Column)
		previous = *p
	}
}

func (c *coder) step(n *int32, from int32) {
	if c.reading {
		*n = from + int32(c.in.int64())
	} else {
		c.out = binary.AppendVarint(c.out, int64(*n-from))
	}
}

func (c *coder) number(n *int) {
	if c.reading {
		*n = int(c.in.int64())
	} else {
		c.out = binary.AppendVarint(c.out, int64(*n))
	}
}

func (c *coder) string(s *string) {
	if c.reading {
		*s = c.in.string("")
	} else {
		c.out, c.text = appendString(c.out, *s), c.text+len(*s)
	}
}

func (c *coder) byte(b *uint8) {
	if c.reading {
		*b = c.in.byte()
	} else {
		c.out = append(c.out, *b)
	}
}

func (c *coder) digest(sum *uint64) {
	if c.reading {
		*sum = c.in.uint64()
	} else {
		c.out = binary.AppendUvarint(c.out, *sum)
	}
}

// flags codes up to eight flags in a byte, the first in its lowest bit.
func (c *coder) flags(flags ...*bool) {
	var b byte
	for i, flag := range flags {
		b |= bit(*flag, 1<<i)
	}
	if c.byte(&b); c.reading {
		for i, flag := range flags {
			*flag = b&(1<<i) != 0
		}
	}
}
