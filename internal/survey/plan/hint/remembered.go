package hint

import (
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// The chances of the next page on a remembered path, and of a neighbour of a list page that has lost the item.
const rememberedChance, slidChance = 0.9, 0.65

// slides are how many pages an item may have moved along its list, the likeliest first.
var slides = [...]int{1, -1, 2, 3}

// rememberedLead returns the next page on the path that earlier runs saw to v, if there is one.
func (h *Guide) rememberedLead(v sitegraph.Vertex) Lead {
	if h.Memory == nil {
		return Lead{}
	}
	g := h.graph
	way := h.Memory.Way(g.URL(v))
	switch {
	case way == sitegraph.None || g.TooDeep(way):
		return Lead{}
	case g.Page(way) == nil:
		return Lead{Vertex: way, Chance: rememberedChance, Remembered: true}
	}
	pager := h.pagers.Of(way)
	if pager == nil || !g.IsListed(v) {
		return Lead{}
	}
	number := pager.Opening()
	if page := h.pagers.Page(way); page != nil {
		number = page.Number
	}
	i := slices.IndexFunc(slides[:], func(slide int) bool {
		near := g.Find(pager.URL(number + slide*pager.Step()))
		return near != sitegraph.None && g.Reached(near) && g.Page(near) == nil && !g.TooDeep(near)
	})
	if i < 0 {
		return Lead{}
	}
	return Lead{Vertex: g.Find(pager.URL(number + slides[i]*pager.Step())), Chance: slidChance}
}
