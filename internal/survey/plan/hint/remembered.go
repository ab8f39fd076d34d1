package hint

import (
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// The chances of the next page on a remembered path, and of a neighbour of a list page that has lost the item.
const rememberedChance, slidChance = 0.9, 0.65

// longestWay is the most fetches that a remembered path may take.
const longestWay = 30

// slides are how many pages an item may have moved along its list, the likeliest first.
var slides = [...]int{0, 1, -1, 2}

// rememberedLead returns the next page on the path that earlier runs saw to v, if there is one.
func (h *Guide) rememberedLead(v sitegraph.Vertex) Lead {
	if h.Memory == nil {
		return Lead{}
	}
	g := h.graph
	way, links := h.Memory.Way(g.URL(v))
	switch {
	case way == sitegraph.None || g.TooDeep(way) || links > longestWay:
		return Lead{}
	case g.Page(way) == nil:
		return Lead{Vertex: way, Chance: rememberedChance, Remembered: true}
	}
	return h.leadAlongList(v, way)
}

// leadAlongList mends a path that breaks at a page of a list. The list's own links
// change as it grows, and its items slide from page to page.
func (h *Guide) leadAlongList(v, way sitegraph.Vertex) Lead {
	pager := h.pagers.Of(way)
	holder, ok := h.Memory.Holder(v)
	if pager == nil || !ok {
		return Lead{}
	}
	number := urlshape.Number(holder).Number
	if pager.URL(number) != holder {
		if holder != h.graph.URL(way) {
			return Lead{}
		}
		number = pager.Opening()
	}
	for _, slide := range slides {
		near := number + slide*pager.Step()
		if near <= pager.Opening() || near > pager.End() || pager.Has(near) && pager.Walked(near) {
			continue
		}
		if next, fetches := pager.Toward(near); next != sitegraph.None && fetches <= longestWay && !h.graph.TooDeep(next) {
			return Lead{Vertex: next, Chance: slidChance}
		}
	}
	return Lead{}
}
